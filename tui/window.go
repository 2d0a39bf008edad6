package tui

import (
	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
)

// window is the slots in view, and how many there are in all.
func (e *explorer) window() (from, to, slots int) {
	slots = len(e.result.Subject().Series.Values)
	from, to = e.scenario.Window(slots)
	return from, to, slots
}

func (e *explorer) zoom(in bool) tea.Cmd {
	from, to, slots := e.window()
	width := 2 * (to - from)
	if in {
		width = (to - from) / 2
	}
	return e.show(e.scenario.Zoomed((from+to)/2, width, slots))
}

func (e *explorer) pan(quarters int) tea.Cmd {
	from, to, slots := e.window()
	if to-from == slots {
		return e.say("the whole trace is in view; zoom in with +")
	}
	return e.show(e.scenario.Zoomed((from+to)/2+quarters*(to-from)/4, to-from, slots))
}

func (e *explorer) jumpToBusyPeriod() tea.Cmd {
	line := e.result.Timeline
	if line == nil || len(line.Busy) == 0 {
		return e.say("the queue is never busy at this rate")
	}
	rank := e.busy % len(line.Busy)
	p := line.Busy[rank]
	e.busy++
	_, _, slots := e.window()
	e.say("busy period " + analysis.Count(int64(rank+1)) + " lasts " + e.result.Units.Time(float64(p.End-p.Start)) +
		" and peaks at " + e.result.Units.Amount(p.Peak))
	return e.show(e.scenario.Zoomed((p.Start+p.End)/2, 2*(p.End-p.Start), slots))
}

// analyseWindow cuts the trace to the slots in view, or with no zoom restores it.
func (e *explorer) analyseWindow() tea.Cmd {
	from, to, slots := e.window()
	switch whole := e.scenario.Uncut(); {
	case e.source.series == nil:
		return e.complain("only a trace can be cut; a model's length is its slots setting")
	case e.source.live != nil && !e.source.paused:
		return e.complain("pause the live input with Space first")
	case to-from < slots:
		e.say("analysing only this window; w again restores the whole trace")
		return e.change(e.scenario.Cut(from, to, e.result.Units))
	case whole.Command() != e.scenario.Command():
		e.say("analysing the whole trace")
		return e.change(whole)
	}
	return e.say("zoom in with + or b, then press w to analyse only that window")
}
