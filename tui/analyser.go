package tui

import (
	"context"
	"errors"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views"
)

// An analyser runs one analysis at a time, always of the latest scenario. Requests
// are numbered, so that a held key builds no backlog and the last value wins.
type analyser struct {
	engine analysis.Engine
	latest int
	// cancel is set while a job runs. A Glance is let finish, so that curves keep
	// moving under a held key; anything longer gives way to new input.
	cancel context.CancelFunc
	effort analysis.Effort
	// While a quick answer is awaited the screen is not redrawn, so that the sidebar and
	// the curves change in one frame: two would cost more bytes, and a frame's delay.
	awaited     bool
	awaitedFrom int
	// shown is the trace that the result on screen is of.
	shown *sample.Series
	refit bool // let go of the axes when the latest request is answered
}

const (
	// settleTime is longer than a key's repeat, so that refining waits for the key to lift.
	settleTime = 45 * time.Millisecond
	// patience is how long the screen waits for an answer before showing the key's effect alone.
	patience = 40 * time.Millisecond
)

// analyse asks for the current scenario, starting with the given effort.
func (e *explorer) analyse(effort analysis.Effort) tea.Cmd {
	a := &e.analyser
	a.latest++
	if a.cancel == nil {
		number := a.latest
		a.awaited, a.awaitedFrom = true, number
		return tea.Batch(e.startAnalysis(effort), e.after(patience, func() tea.Cmd {
			a.awaited = a.awaited && a.awaitedFrom != number
			return nil
		}))
	}
	if a.effort > analysis.Glance {
		a.cancel()
	}
	return nil
}

func (e *explorer) startAnalysis(effort analysis.Effort) tea.Cmd {
	a := &e.analyser
	ctx, cancel := context.WithCancel(e.ctx)
	a.cancel, a.effort = cancel, effort
	number := a.latest
	enlarged, _ := views.FigureWants(e.scenario.Plot)
	request := analysis.Request{Scenario: e.scenario, Trace: e.source.series, Effort: effort, Wants: views.Wants(e.viewName()).And(enlarged)}
	return func() tea.Msg {
		defer cancel()
		result, err := a.engine.Analyse(ctx, request)
		return continuation(func() tea.Cmd { return e.finishAnalysis(number, request, result, err) })
	}
}

func (e *explorer) finishAnalysis(number int, request analysis.Request, result *analysis.Result, err error) tea.Cmd {
	a := &e.analyser
	a.cancel, a.awaited = nil, false
	current := number == a.latest
	if err == nil && (current || request.Effort == analysis.Glance && request.Trace == e.source.series) {
		if a.shown != request.Trace && e.source.live == nil && e.pinned == nil || a.refit {
			clear(e.frames)
		}
		e.result, a.shown, a.refit = result, request.Trace, a.refit && !current
		e.noteStepStart()
	}
	switch {
	case !current:
		return e.startAnalysis(analysis.Glance)
	case err != nil && !errors.Is(err, analysis.ErrPending):
		return e.retreat(err)
	case err == nil && !result.Provisional:
		return nil
	}
	refine := func() tea.Cmd {
		if number != a.latest || a.cancel != nil {
			return nil
		}
		return e.startAnalysis(min(request.Effort+1, analysis.Survey))
	}
	if request.Effort == analysis.Glance {
		return e.after(settleTime, refine)
	}
	return refine()
}

// retreat goes back to the last scenario that could be shown.
func (e *explorer) retreat(err error) tea.Cmd {
	cmd := e.fail(err)
	if e.result == nil || e.result.Scenario.Command() == e.scenario.Command() {
		return cmd
	}
	return e.show(e.result.Scenario)
}
