package tui

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
)

// A scheduler runs one pass at a time of its latest job, so that a held key builds no backlog
// and the last value wins. The result on screen, a pin and a family have one each.
type scheduler struct {
	job    job
	latest int   // counts the requests
	pass   *pass // nil when none runs
	// While a quick answer is awaited the screen is not redrawn, so that the sidebar and
	// the curves change in one frame: two would cost more bytes, and a frame's delay.
	awaited bool
}

// A job is an analysis that can be done at any effort.
type job struct {
	effort  analysis.Effort // of its first pass
	awaited bool            // the screen waits a moment for that pass
	parts   int             // how often a pass may call report
	// prepare copies what a pass needs, on the UI goroutine.
	prepare func(analysis.Effort) work
}

// Work runs in the background. What it reports, and what it returns, are run on the UI goroutine;
// current is false if a newer job is waiting by then.
type work func(ctx context.Context, report func(func())) (finish func(current bool) tea.Cmd)

// A pass is a job under way at one effort.
type pass struct {
	effort analysis.Effort
	cancel context.CancelFunc
}

const (
	// settleTime is longer than a key's repeat, so that refining waits for the key to lift.
	settleTime = 45 * time.Millisecond
	// patience is how long the screen waits for an answer before showing the key's effect alone.
	patience = 40 * time.Millisecond
)

func (s *scheduler) busy() bool { return s.pass != nil }

// stop abandons the pass under way, and any refining.
func (s *scheduler) stop() {
	if s.busy() {
		s.pass.cancel()
	}
	s.pass, s.awaited = nil, false
	s.latest++
}

// schedule makes j the latest job. A Glance is let finish, so that curves keep moving
// under a held key; anything longer gives way.
func (e *explorer) schedule(s *scheduler, j job) tea.Cmd {
	s.job = j
	s.latest++
	if s.busy() {
		if s.pass.effort > analysis.Glance {
			s.pass.cancel()
		}
		return nil
	}
	cmd := e.startPass(s, j.effort)
	first := s.pass
	s.awaited = j.awaited
	return tea.Batch(cmd, e.after(patience, func() tea.Cmd {
		s.awaited = s.awaited && s.pass != first
		return nil
	}))
}

// refine follows a finished pass with one at the next effort, unless a newer job comes first.
func (e *explorer) refine(s *scheduler, done, next analysis.Effort) tea.Cmd {
	if done > analysis.Glance {
		return e.startPass(s, next)
	}
	number := s.latest
	return e.after(settleTime, func() tea.Cmd {
		if number != s.latest {
			return nil
		}
		return e.startPass(s, next)
	})
}

func (e *explorer) startPass(s *scheduler, effort analysis.Effort) tea.Cmd {
	ctx, cancel := context.WithCancel(e.ctx)
	p, number, run := &pass{effort, cancel}, s.latest, s.job.prepare(effort)
	s.pass = p

	// One channel keeps the reports and the end in order. It never fills, so the work never waits.
	news := make(chan continuation, s.job.parts+1)
	listen := func() tea.Msg { return <-news }
	send := func(do continuation) {
		news <- func() tea.Cmd {
			if s.pass != p {
				return nil
			}
			return do()
		}
	}
	return tea.Batch(listen, func() tea.Msg {
		defer cancel()
		finish := run(ctx, func(update func()) {
			send(func() tea.Cmd {
				update()
				return listen
			})
		})
		send(func() tea.Cmd {
			s.pass, s.awaited = nil, false
			if number == s.latest {
				return finish(true)
			}
			return tea.Batch(finish(false), e.startPass(s, s.job.effort))
		})
		return nil
	})
}
