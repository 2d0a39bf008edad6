package tui

import (
	"errors"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
)

const (
	maxHistory = 500
	// Turns closer together than this come from a held key.
	repeatGap = 60 * time.Millisecond
	bigStep   = 5
	// scrollStep is the rows that the lowest table shows, so that none is skipped.
	scrollStep = 3
)

// change makes an edit that u can undo.
func (e *explorer) change(sc analysis.Scenario) tea.Cmd {
	if sc.Command() == e.intended().Command() {
		return nil
	}
	e.history = append(e.history[max(0, len(e.history)-maxHistory):], e.intended())
	e.turned.knob = ""
	return e.show(sc)
}

// intended is the scenario that edits start from: the one being prepared, if there is one.
func (e *explorer) intended() analysis.Scenario {
	if e.task != nil && e.task.prepares != nil {
		return *e.task.prepares
	}
	return e.scenario
}

// edit changes one setting from its text, without a place in the history.
func (e *explorer) edit(name, text string) tea.Cmd {
	sc := e.intended()
	if err := sc.Set(name, text); err != nil {
		return e.fail(err)
	}
	return e.show(sc)
}

// sameScreen is sc, seen through the view and style now in use.
func (e *explorer) sameScreen(sc analysis.Scenario) analysis.Scenario {
	sc.View, sc.Plot, sc.Style = e.scenario.View, e.scenario.Plot, e.scenario.Style
	return sc
}

func (e *explorer) undo() tea.Cmd {
	if len(e.history) == 0 {
		return e.say("nothing to undo")
	}
	return e.show(e.sameScreen(e.takeBack()))
}

// takeBack drops the last change from the history, and returns the scenario before it.
func (e *explorer) takeBack() analysis.Scenario {
	if e.pinned != nil && e.pinned.changes == len(e.history) {
		e.pinned = e.pinned.replaced
	}
	last := e.history[len(e.history)-1]
	e.history, e.turned.knob = e.history[:len(e.history)-1], ""
	return last
}

// dropFailedChange keeps a change that never took effect out of the history.
func (e *explorer) dropFailedChange() {
	if n := len(e.history); n > 0 && e.history[n-1].Command() == e.scenario.Command() {
		e.takeBack()
	}
}

func (e *explorer) reset() tea.Cmd {
	e.say("settings reset; u brings them back")
	clear(e.remembered)
	e.analyser.refit = true
	return e.change(e.sameScreen(e.home))
}

func (e *explorer) scrollTables(lines int) tea.Cmd {
	inRange := func(scroll int) int { return max(e.frame.LeastScroll, min(e.frame.MostScroll, scroll)) }
	e.scroll = inRange(inRange(e.scroll) + lines)
	return nil
}

// turn moves a knob by name. A model's knobs wait for that model's first result.
func (e *explorer) turn(name string, steps int) tea.Cmd {
	k, ok := e.knobNamed(name)
	if !ok {
		return nil
	}
	return e.adjust(name, e.recalled(k.Turn(steps)))
}

func (e *explorer) turnSelected(steps int) tea.Cmd {
	knobs, at := e.knobs()
	return e.turn(knobs[at].Name, steps)
}

// adjust applies what a knob proposes.
func (e *explorer) adjust(knob string, sc analysis.Scenario) tea.Cmd {
	if old, next := e.scenario.Spec(), sc.Spec(); old.Model != next.Model {
		e.remembered[old.Model] = old
		e.analyser.refit = e.source.series == nil && e.pinned == nil
	}
	if sc.Input.Slot != e.intended().Input.Slot && e.source.series != nil {
		sc = sc.Reslotted(e.result)
		clear(e.remembered)
	}
	sc = e.recentreFan(knob, sc)
	held := e.turned.knob == knob && time.Since(e.turned.at) < repeatGap
	var cmd tea.Cmd
	if held {
		cmd = e.show(sc)
	} else {
		cmd = e.change(sc)
	}
	e.turned.knob, e.turned.at = knob, time.Now()
	return cmd
}

func (e *explorer) typeValue() tea.Cmd {
	knobs, at := e.knobs()
	k := knobs[at]
	if k.Enter == nil {
		return e.turn(k.Name, 1)
	}
	e.ask(k.Label+" (now "+k.Text+"):", "", func(text string) (tea.Cmd, error) {
		if text == "" {
			return nil, nil
		}
		return e.enter(k, text)
	})
	return nil
}

// enter gives a knob a typed value.
func (e *explorer) enter(k analysis.Knob, text string) (tea.Cmd, error) {
	sc, err := k.Enter(text)
	if err == nil && !strings.Contains(text, ":") { // a model's bare name
		sc = e.recalled(sc)
	}
	if err == nil {
		err = sc.Check(e.result.Units)
	}
	if family, ok := e.typedFamily(k, text); ok && (err != nil || len(sc.Buffers) > 1) {
		return e.change(family), nil
	}
	if err != nil {
		return nil, err
	}
	e.turned.knob = "" // a typed value is a change of its own, however soon it comes
	return e.adjust(k.Name, sc), nil
}

func (e *explorer) switchView(name string) tea.Cmd {
	sc := e.intended()
	if sc.IsKendall() && !slices.Contains([]string{"overview", "watch", "learn"}, name) {
		return e.complain("That view is of traffic, which a textbook queue lacks; m chooses a model, and o opens a trace.")
	}
	e.scroll = 0
	sc.View, sc.Plot = name, ""
	if name == "learn" && e.course.page != nil {
		sc.Plot = e.course.page.Step().Scenario.Plot
	}
	return e.show(sc)
}

func (e *explorer) fit() tea.Cmd {
	trace, given := e.source.series, e.scenario.Spec()
	if trace == nil || e.result == nil {
		return e.complain("a fit needs a trace; press o to open one")
	}
	fresh, load, part := given.Unset(), e.result.Load, ""
	if e.source.isPart {
		part = "on the " + trace.Name + ", "
	}
	return e.begin("fitting "+given.Model.Name, func(t *task) continuation {
		fit, err := analysis.FitModelAt(t.ctx, fresh, trace, load, t.report)
		return func() tea.Cmd {
			if err != nil {
				return e.fail(err)
			}
			sc := e.scenario
			sc.Model = analysis.Tuned(fit.Spec, fresh)
			e.say(part + views.FitNotice(fit))
			return e.change(sc)
		}
	})
}

func (e *explorer) chooseCurves() tea.Cmd {
	spare := e.frame.SpareCurve
	drawn := func() analysis.Scenario { // the ticks start from what this screen has room for
		sc := e.scenario
		if sc.Curves == nil && spare != "" {
			sc.Curves = e.result.ToggleCurve(nil, spare)
		}
		return sc
	}
	e.dialog = &dialog{Menu: views.Menu{Title: "Curves", Dialog: true},
		items: func() []views.MenuItem { return views.CurveMenu(e.result, drawn()) },
		choose: func(key string) tea.Cmd {
			sc := drawn()
			sc.Curves = e.result.ToggleCurve(sc.Curves, key)
			return e.change(sc)
		}, stays: true}
	return nil
}

// toggleBound switches the curve of eq. 4 on or off.
func (e *explorer) toggleBound() tea.Cmd {
	sc := e.intended()
	bound := e.result.Curve("model.multifractal")
	switch {
	case bound == nil:
		return e.say("The bound does not apply to this model and queue.")
	case slices.Contains(e.result.CurveKeys(sc.Curves), bound.Key):
		if len(e.result.CurveKeys(sc.Curves)) == 1 {
			return e.say("The bound is the only curve, so it stays. Press c for others.")
		}
		e.say("The bound is hidden, and b brings it back.")
	case bound.Err != nil && !errors.Is(bound.Err, analysis.ErrPending):
		return e.say("There is no bound here: " + bound.Err.Error() + ".")
	default:
		e.say("Eq. 4 of Dang, Molnár and Maricza is an upper bound, above the simulation.")
	}
	sc.Curves = e.result.ToggleCurve(sc.Curves, bound.Key)
	return e.change(sc)
}
