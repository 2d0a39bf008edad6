package tui

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
)

// A task is a load, a fit or an export: one at a time, with progress, and Esc cancels it.
type task struct {
	label  string
	ctx    context.Context
	cancel context.CancelFunc
	done   atomic.Uint64 // the bits of the share done
	// prepares is the scenario whose series is being cut, if that is the task.
	prepares *analysis.Scenario
	// holdsKeys keeps what is typed meanwhile from the explorer.
	holdsKeys bool
}

const progressTime = 100 * time.Millisecond

func (t *task) report(share float64) { t.done.Store(math.Float64bits(share)) }

func (t *task) share() float64 { return math.Float64frombits(t.done.Load()) }

func (t *task) view() *views.Task { return &views.Task{Label: t.label, Done: t.share()} }

// begin runs work in the background in place of any other task. What it returns is
// run on the UI goroutine, unless the task has been cancelled or replaced by then.
func (e *explorer) begin(label string, work func(*task) continuation) tea.Cmd {
	if e.task != nil {
		e.task.cancel()
	}
	t := &task{label: label}
	t.ctx, t.cancel = context.WithCancel(e.ctx)
	t.report(-1)
	e.task = t

	var redraw continuation
	redraw = func() tea.Cmd {
		if e.task != t {
			return nil
		}
		return e.after(progressTime, redraw)
	}
	return tea.Batch(redraw(), func() tea.Msg {
		defer t.cancel()
		finish := work(t)
		return continuation(func() tea.Cmd {
			if e.task != t {
				return nil
			}
			e.task = nil
			return finish()
		})
	})
}

func (e *explorer) cancelTask() tea.Cmd {
	label := e.task.label
	e.task.cancel()
	e.task, e.typedAhead = nil, nil
	if e.result == nil {
		return e.fail(ErrInterrupted)
	}
	e.dropFailedChange()
	return e.say("cancelled " + label)
}
