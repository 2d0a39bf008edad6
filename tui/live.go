package tui

import (
	"cmp"
	"context"
	"errors"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/sample"
)

// refreshTime is the least time between two looks at live input.
const refreshTime = 250 * time.Millisecond

// follow starts reading a pipe or an interface, and waits for its first slots.
func (e *explorer) follow(sc analysis.Scenario) tea.Cmd {
	ctx, stop := context.WithCancel(e.ctx)
	var live *sample.Live
	if isPiped(sc) {
		options := sc.ReadOptions()
		options.Headers = true
		live = sample.Follow(ctx, e.stdin.fromStart(), options)
	} else {
		var err error
		if live, err = sc.Watch(ctx); err != nil {
			stop()
			return e.fail(err)
		}
	}
	open := e.opener(sc)
	wait := e.begin("waiting for "+cmp.Or(sample.Printable(sc.Iface), "standard input"), func(t *task) continuation {
		series, ended, err := nextSnapshot(t.ctx, live)
		var chosen *opening
		if err != nil {
			stop()
		} else if ended {
			sc, chosen = open(t.ctx, series)
		}
		show := func() tea.Cmd {
			if err != nil {
				return e.askOrFail(sc, err)
			}
			if ended {
				return e.arrive(sc, source{read: series, readFor: sc, stop: stop}, chosen)
			}
			return tea.Batch(e.arrive(sc, source{read: series, readFor: sc, live: live, stop: stop}, nil), e.refresh(ctx, live))
		}
		return func() tea.Cmd { return tea.Batch(show(), e.repaintSoon(sc)) }
	})
	return tea.Batch(wait, e.repaintSoon(sc))
}

// nextSnapshot waits until there is something new.
func nextSnapshot(ctx context.Context, live *sample.Live) (series *sample.Series, ended bool, err error) {
	for series == nil && err == nil && !ended {
		select {
		case <-ctx.Done():
			return nil, false, ctx.Err()
		case <-live.Done():
			ended = true
		case <-live.Changed():
		}
		series, err = live.Snapshot()
	}
	if series == nil && err == nil {
		err = errors.New("the input ended before any traffic arrived")
	}
	return series, ended, err
}

// refresh takes the next snapshot when the screen is ready for it: not paused, and
// done with the last one.
func (e *explorer) refresh(ctx context.Context, live *sample.Live) tea.Cmd {
	return e.after(refreshTime, func() tea.Cmd {
		switch {
		case e.source.live != live:
			return nil
		case e.source.paused:
			e.source.resume = func() tea.Cmd { return e.refresh(ctx, live) }
			return nil
		case e.analyser.busy():
			return e.refresh(ctx, live)
		}
		asked, newer := e.scenario, source{readFor: e.source.readFor}
		return func() tea.Msg {
			series, ended, err := nextSnapshot(ctx, live)
			var opened analysis.Scenario
			var chosen opening
			if err == nil {
				opened, chosen = newer.take(ctx, series, asked, ended)
			}
			return continuation(func() tea.Cmd {
				switch {
				case e.source.live != live:
					return nil
				case err != nil:
					e.source.stop()
					e.source.live = nil
					return tea.Batch(e.askOrFail(asked, err), e.repaintSoon(asked))
				}
				next := func() tea.Cmd {
					if !ended {
						return tea.Batch(e.advance(newer, analysis.Complete), e.refresh(ctx, live))
					}
					e.openLate(asked, opened, chosen)
					e.source.live = nil
					e.say("the input has ended: " + e.opening.reason + series.How)
					return tea.Batch(e.advance(newer, analysis.Complete), e.repaintSoon(asked))
				}
				if e.source.paused {
					e.source.resume = next
					return nil
				}
				return next()
			})
		}
	})
}

// cut makes series suit sc, in the background. If it cannot, advance goes back to the series as it was read.
func (s *source) cut(ctx context.Context, sc analysis.Scenario) {
	s.cutFor = sc.ReadOptions()
	s.series, _ = s.read.Rebuild(ctx, s.readFor.ReadOptions(), s.cutFor)
}

// take cuts a snapshot for sc, and chooses where the last one opens.
func (s *source) take(ctx context.Context, snapshot *sample.Series, sc analysis.Scenario, isLast bool) (analysis.Scenario, opening) {
	s.read = snapshot
	s.cut(ctx, sc)
	if !isLast || s.series == nil {
		return sc, opening{}
	}
	opened, chosen := chooseOpening(ctx, sc, s.series)
	if opened.Direction != sc.Direction {
		s.cut(ctx, opened)
	}
	return opened, *chosen
}

// advance shows a newer snapshot. At the effort Complete, nothing blinks out while it is worked on.
func (e *explorer) advance(newer source, effort analysis.Effort) tea.Cmd {
	s := &e.source
	s.read = newer.read
	if !newer.recut(e.scenario) {
		if !newer.cutFor.Equal(e.scenario.ReadOptions()) && newer.mayRebuild(e.scenario) { // a setting changed meanwhile
			s.outdated = true
			return e.rebuild(e.scenario, newer)
		}
		e.scenario.Input, e.scenario.Direction = s.readFor.Input, s.readFor.Direction
		newer.recut(e.scenario)
	}
	s.series, s.cutFor, s.outdated = newer.series, newer.cutFor, false
	return e.analyse(effort)
}

func (e *explorer) togglePause() tea.Cmd {
	s := &e.source
	s.paused = !s.paused
	if s.paused {
		return e.say("paused: the input is still being read; e saves this series")
	}
	resume := s.resume
	s.resume = nil
	if resume != nil {
		return resume()
	}
	return nil
}
