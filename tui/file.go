package tui

import (
	"context"
	"path/filepath"
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views"
)

const (
	// A file's first part is shown only if the rest will take at least this long to read.
	longRead = 500 * time.Millisecond
	// A file of fewer bytes must also have taken that long already, since a slow start says little.
	largeFile = 500e6
	// The analysis of parts takes cores from the reading, so it rests this many times as long as it works.
	restPerWork = 3
)

// load reads files. Long ones are followed as a pipe is, so that their first plots come soon.
func (e *explorer) load(sc analysis.Scenario) tea.Cmd {
	ctx, stop := context.WithCancel(e.ctx)
	open, inParts := e.opener(sc), !e.keepsSettings(sc) && sc.Vary == ""
	return e.begin("reading "+sample.Printable(filepath.Base(sc.Traces[0])), func(t *task) continuation {
		var size atomic.Int64
		live := sample.FollowFiles(ctx, sc.Traces, sc.ReadOptions(), func(done, total int64) {
			size.Store(total)
			if total > 0 {
				t.report(float64(done) / float64(total))
			}
			if e.config.reported != nil {
				e.config.reported(t.share())
			}
		})
		series, ended, err := firstOfFile(t.ctx, live, func(spent time.Duration) bool {
			return inParts && isFarOff(spent, t.share(), size.Load())
		})
		if err != nil {
			stop()
			return func() tea.Cmd { return e.askOrFail(sc, err) }
		}
		next := source{read: series, readFor: sc, stop: stop}
		sc, chosen := open(t.ctx, series)
		if !ended {
			next.cut(t.ctx, sc)
		}
		if t.ctx.Err() != nil {
			stop()
		}
		return func() tea.Cmd {
			if ended {
				return e.arrive(sc, next, chosen)
			}
			next.live, next.reading, next.isPart = live, t, true
			return tea.Batch(e.arrive(sc, next, chosen), e.readOn(ctx, live, refreshTime, e.result == nil))
		}
	})
}

func hasEnded(live *sample.Live) bool {
	select {
	case <-live.Done():
		return true
	default:
		return false
	}
}

// isFarOff judges the end of a reading from the share of the file that has taken the time spent.
func isFarOff(spent time.Duration, share float64, size int64) bool {
	return (size >= largeFile || spent >= longRead) && spent.Seconds()*(1-share) > longRead.Seconds()*share
}

// firstOfFile waits for the whole file, or for a part once one is wanted.
func firstOfFile(ctx context.Context, live *sample.Live, wantsPart func(spent time.Duration) bool) (series *sample.Series, ended bool, err error) {
	for start := time.Now(); series == nil && !ended; {
		select {
		case <-ctx.Done():
			return nil, false, ctx.Err()
		case <-live.Done():
			ended = true
		case <-time.After(progressTime):
		}
		if ended || wantsPart(time.Since(start)) {
			series, err = live.Snapshot()
		}
	}
	return series, ended, err
}

// readOn shows a longer part once the analysis has rested, and the whole as soon as it is read.
// If the file proves faulty and is the first to be opened, the explorer ends.
func (e *explorer) readOn(ctx context.Context, live *sample.Live, rest time.Duration, isFirst bool) tea.Cmd {
	return e.after(progressTime, func() tea.Cmd {
		asked, ended := e.scenario, hasEnded(live)
		wanted := asked
		switch {
		case e.source.live != live:
			return nil
		case ended: // the whole file chooses afresh what its first part chose
			wanted = e.opening.without(asked)
			e.analyser.stop()
		case e.analyser.busy():
			return e.readOn(ctx, live, rest+restPerWork*progressTime, isFirst)
		case rest > 0:
			return e.readOn(ctx, live, rest-progressTime, isFirst)
		}
		newer := source{readFor: e.source.readFor}
		return func() tea.Msg {
			start := time.Now()
			series, err := live.Snapshot()
			var opened analysis.Scenario
			var chosen opening
			if series != nil {
				opened, chosen = newer.take(ctx, series, wanted, ended)
			}
			rest := refreshTime + restPerWork*time.Since(start)
			return continuation(func() tea.Cmd {
				switch {
				case e.source.live != live:
					return nil
				case err != nil && isFirst:
					e.failure = err
					return tea.Quit
				case err != nil:
					e.stopReading()
					return tea.Batch(e.fail(err), e.analyse(analysis.Glance))
				case ended:
					e.openLate(asked, opened, chosen)
					return e.finishReading(newer)
				case newer.series == nil:
					return e.readOn(ctx, live, rest, isFirst)
				}
				return tea.Batch(e.advance(newer, analysis.Complete), e.readOn(ctx, live, rest, isFirst))
			})
		}
	})
}

// finishReading puts the whole file in place of its part, in the pins too.
func (e *explorer) finishReading(whole source) tea.Cmd {
	e.stopReading()
	e.source.isPart = false
	for p := e.pinned; p != nil; p = p.replaced {
		if whole.holds(p.result.Scenario) {
			p.whole, p.asked = &whole, ""
		}
	}
	e.say(e.opening.reason + views.HowRead(whole.read))
	return e.advance(whole, analysis.Glance)
}

func (e *explorer) stopReading() {
	e.source.stop()
	e.source.live, e.source.reading = nil, nil
}

func (e *explorer) cancelReading() tea.Cmd {
	e.stopReading()
	if e.result == nil {
		return e.fail(ErrInterrupted)
	}
	e.say("cancelled reading: all figures are of the " + e.source.read.Name)
	return e.analyse(analysis.Glance)
}
