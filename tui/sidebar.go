package tui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
)

func (e *explorer) allKnobs() []analysis.Knob {
	if e.result == nil {
		return nil
	}
	return analysis.Knobs(e.intended(), e.result)
}

func (e *explorer) knobNamed(name string) (analysis.Knob, bool) {
	for _, k := range e.allKnobs() {
		if k.Name == name {
			return k, true
		}
	}
	return analysis.Knob{}, false
}

// knobs is the sidebar and its selected line.
func (e *explorer) knobs() ([]analysis.Knob, int) {
	if e.result == nil {
		return nil, 0
	}
	knobs := e.allKnobs()
	if e.inStep() && !e.unfolded {
		knobs = e.course.page.Step().Knobs(knobs)
	}
	inSight := e.knobsInSight(knobs)
	at := slices.IndexFunc(inSight, func(i int) bool { return knobs[i].Name == e.knob })
	if at < 0 { // it is folded away, so the arrows go to a slider
		at = max(0, slices.IndexFunc(inSight, func(i int) bool { return knobs[i].Position >= 0 || knobs[i].Name == "servers" }))
	}
	return knobs, inSight[at]
}

// foldsNothing holds in a lesson too, whose step has chosen the knobs already.
func (e *explorer) foldsNothing() bool { return e.unfolded || e.inStep() }

func (e *explorer) knobsInSight(knobs []analysis.Knob) []int {
	return views.Screen{Scenario: e.scenario, Scene: views.Scene{Result: e.result}, Knobs: knobs, Unfolded: e.foldsNothing()}.KnobsInSight()
}

func (e *explorer) moveSelection(lines int) tea.Cmd {
	knobs, at := e.knobs()
	inSight := e.knobsInSight(knobs)
	e.knob = knobs[inSight[(slices.Index(inSight, at)+lines+len(inSight))%len(inSight)]].Name
	return nil
}

func (e *explorer) toggleFold() tea.Cmd {
	e.unfolded = !e.unfolded
	return nil
}

// reveal selects a knob, unfolds the sidebar if that hides it, and sets it if there is a value.
func (e *explorer) reveal(name, value string) tea.Cmd {
	k, ok := e.knobNamed(name)
	if !ok {
		return nil
	}
	var leaveList tea.Cmd
	if e.viewName() == "learn" { // there the arrows belong to the list of lessons
		leaveList = e.switchView(analysis.Views[0])
		k, _ = e.knobNamed(name)
	}
	e.knob = name
	if knobs, at := e.knobs(); knobs[at].Name != name {
		e.unfolded = true
	}
	if value == "" || k.Enter == nil {
		return leaveList
	}
	cmd, err := e.enter(k, value)
	if err != nil {
		cmd = e.fail(err)
	}
	return tea.Batch(leaveList, cmd)
}
