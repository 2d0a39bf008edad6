package tui

import (
	"context"
	"errors"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views"
)

// An analyser keeps the result on screen in step with the scenario.
type analyser struct {
	scheduler
	engine analysis.Engine
	// shown is the trace that the result on screen is of.
	shown *sample.Series
	refit bool // let go of the axes when the latest request is answered
}

// analyse asks for the current scenario, starting with the given effort, or with a Glance if it must wait.
func (e *explorer) analyse(effort analysis.Effort) tea.Cmd {
	if e.analyser.busy() {
		effort = analysis.Glance
	}
	return e.schedule(&e.analyser.scheduler, job{effort: effort, awaited: true, prepare: e.prepareAnalysis})
}

func (e *explorer) prepareAnalysis(effort analysis.Effort) work {
	enlarged, _ := views.FigureWants(e.scenario.Plot)
	request := analysis.Request{Scenario: e.scenario, Trace: e.source.series, Effort: effort, Wants: views.Wants(e.viewName()).And(enlarged)}
	request.Wants = request.Wants.And(views.LiveWants(e.scenario))
	return func(ctx context.Context, _ func(func())) func(bool) tea.Cmd {
		result, err := e.analyser.engine.Analyse(ctx, request)
		return func(current bool) tea.Cmd { return e.finishAnalysis(current, request, result, err) }
	}
}

func (e *explorer) finishAnalysis(current bool, request analysis.Request, result *analysis.Result, err error) tea.Cmd {
	a := &e.analyser
	if err == nil && (current || request.Effort == analysis.Glance && request.Trace == e.source.series) {
		if a.shown != request.Trace && e.source.live == nil && e.pinned == nil || a.refit {
			clear(e.frames)
		}
		e.result, a.shown, a.refit = result, request.Trace, a.refit && !current
		e.noteStepStart()
	}
	switch {
	case !current || err == nil && !result.Provisional:
		return nil
	case err != nil && !errors.Is(err, analysis.ErrPending) && e.source.reading != nil && (e.result == nil || !e.source.holds(e.result.Scenario)):
		return nil // the settings may suit a longer part
	case err != nil && !errors.Is(err, analysis.ErrPending):
		return e.revert(request.Trace.Explain(err))
	}
	return e.refine(&a.scheduler, request.Effort, min(request.Effort+1, analysis.Survey))
}

// revert goes back to the last scenario that could be shown.
func (e *explorer) revert(err error) tea.Cmd {
	cmd := e.fail(err)
	if e.result == nil || e.result.Scenario.Command() == e.scenario.Command() {
		return cmd
	}
	return e.show(e.result.Scenario)
}
