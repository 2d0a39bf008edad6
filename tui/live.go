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
		live = sample.Follow(ctx, e.stdin.fromStart(), sc.ReadOptions())
	} else {
		var err error
		if live, err = sc.Watch(ctx); err != nil {
			stop()
			return e.fail(err)
		}
	}
	open := e.opener(sc)
	return e.begin("waiting for "+cmp.Or(sample.Printable(sc.Iface), "standard input"), func(t *task) continuation {
		series, ended, err := nextSnapshot(t.ctx, live)
		var chosen *opening
		if err != nil {
			stop()
		} else if ended {
			sc, chosen = open(t.ctx, series)
		}
		return func() tea.Cmd {
			if err != nil {
				return e.askOrFail(sc, err)
			}
			if ended {
				return e.arrive(sc, source{read: series, readFor: sc, stop: stop}, chosen)
			}
			return tea.Batch(e.arrive(sc, source{read: series, readFor: sc, live: live, stop: stop}, nil), e.refresh(ctx, live))
		}
	})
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
		asked := e.scenario
		newer := source{readFor: e.source.readFor, cutFor: asked.ReadOptions()}
		return func() tea.Msg {
			series, ended, err := nextSnapshot(ctx, live)
			newer.read = series
			if err == nil {
				// If this fails, advance goes back to the series as it was read.
				newer.series, _ = series.Rebuild(ctx, newer.readFor.ReadOptions(), newer.cutFor)
			}
			opened, chosen := asked, &opening{}
			if ended && newer.series != nil {
				opened, chosen = chooseOpening(ctx, asked, newer.series)
			}
			return continuation(func() tea.Cmd {
				switch {
				case e.source.live != live:
					return nil
				case err != nil:
					e.source.stop()
					e.source.live = nil
					return e.askOrFail(asked, err)
				}
				next := func() tea.Cmd {
					if ended {
						e.openLate(asked, opened, *chosen)
					}
					return e.advance(newer, ended, e.refresh(ctx, live))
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

// advance shows a newer snapshot, whole, so that nothing blinks out while it is worked on.
func (e *explorer) advance(newer source, ended bool, more tea.Cmd) tea.Cmd {
	s := &e.source
	s.read = newer.read
	if ended {
		s.live, more = nil, e.say("the input has ended: "+e.opening.reason+s.read.How)
	}
	if !newer.recut(e.scenario) {
		if !newer.cutFor.Equal(e.scenario.ReadOptions()) && newer.mayRebuild(e.scenario) { // a setting changed meanwhile
			return tea.Batch(e.rebuild(e.scenario, newer), more)
		}
		e.scenario.Input, e.scenario.Direction = s.readFor.Input, s.readFor.Direction
		newer.recut(e.scenario)
	}
	s.series, s.cutFor = newer.series, newer.cutFor
	return tea.Batch(e.analyse(analysis.Complete), more)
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
