package tui

import (
	"slices"
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/model"
	"mfq/views"
)

// withCause makes the action of a key that needs the cause of the selected burst, or else of the worst.
func withCause(act func(*explorer, analysis.Contributor) tea.Cmd) func(*explorer, int) tea.Cmd {
	return withBursts(func(e *explorer, _ int) tea.Cmd {
		rank := e.selectedOrWorst()
		cause := e.result.Bursts.Value.List[rank-1].Cause
		switch {
		case e.scenario.Burst > 0 && e.selectedBurst() == 0:
			return e.say("none of the worst bursts is in view; b goes to the worst")
		case cause == nil:
			return e.complain(views.NoCause(e.result, rank))
		}
		return act(e, *cause)
	})
}

func (e *explorer) removeCause(cause analysis.Contributor) tea.Cmd {
	sc := e.scenario
	sc.Input.Without = append(slices.Clip(sc.Input.Without), cause.Flag)
	return e.cure(sc, "removed (u undoes it): "+cause.Words)
}

func (e *explorer) paceCause(cause analysis.Contributor) tea.Cmd {
	sc := e.scenario
	if at := slices.IndexFunc(sc.Input.Pace, func(pace string) bool { return strings.HasPrefix(pace, cause.Flag+"@") }); at >= 0 {
		e.knob = "pace-" + strconv.Itoa(at+1)
		return e.say("that is paced already; ← slows it further")
	}
	sc.Input.Pace = append(slices.Clip(sc.Input.Pace), cause.PaceFlag)
	e.knob = "pace-" + strconv.Itoa(len(sc.Input.Pace))
	return e.cure(sc, "paced at "+e.result.Units.Rate(cause.Pace)+" (←→ tune it, u undoes it): "+cause.Words)
}

// cure shows changed traffic on the same link and over the same times, with the old curves pinned.
func (e *explorer) cure(sc analysis.Scenario, notice string) tea.Cmd {
	if sc.ZoomTo == 0 && sc.ZoomEnd == 0 {
		sc = sc.AtBurst(sc.Burst, e.result)
	}
	if !sc.Rate.IsSet() { // or it would fall with the mean
		factor, unit := e.result.Units.RateScale()
		if unit == "bit/s" {
			factor, unit = factor/1e6, "Mbit/s"
		}
		if err := sc.Set("rate", strconv.FormatFloat(model.Round(e.result.Service*factor, 6), 'f', -1, 64)+unit); err != nil {
			return e.fail(err)
		}
	}
	before := e.newPin()
	e.say(notice)
	cmd := e.change(sc)
	before.changes, before.replaced, e.pinned = len(e.history), e.pinned, before
	return cmd
}
