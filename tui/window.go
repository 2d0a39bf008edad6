package tui

import (
	"math"

	tea "charm.land/bubbletea/v2"
)

// window is the slots in view, and how many there are in all.
func (e *explorer) window() (from, to, slots float64) {
	from, to = e.intended().InView(e.result)
	return from, to, float64(len(e.result.Subject().Series.Values))
}

func (e *explorer) zoom(in bool) tea.Cmd {
	from, to, _ := e.window()
	centre, width := (from+to)/2, 2*(to-from)
	if in {
		width = (to - from) / 2
		// The peak of the selected burst stays in view.
		if rank := e.selectedBurst(); rank > 0 {
			if peak := e.result.Bursts.Value.List[rank-1].Peak; peak >= from && peak <= to {
				centre = max(peak-width/3, min(peak+width/3, centre))
			}
		}
	}
	return e.show(e.intended().Showing(centre, width, e.result))
}

func (e *explorer) pan(quarters int) tea.Cmd {
	from, to, slots := e.window()
	if to-from == slots {
		return e.say("the whole trace is in view; zoom in with +")
	}
	return e.show(e.intended().Showing((from+to)/2+float64(quarters)*(to-from)/4, to-from, e.result))
}

// analyseWindow cuts the trace to the slots in view, or with no zoom restores it.
func (e *explorer) analyseWindow() tea.Cmd {
	from, to, slots := e.window()
	switch whole := e.scenario.Uncut(); {
	case e.source.series == nil:
		return e.complain("only a trace can be cut; a model's length is its slots setting")
	case e.source.isLive() && !e.source.paused:
		return e.complain("pause the live input with Space first")
	case to-from < slots:
		e.say("analysing only this window; w again restores the whole trace")
		sc := e.scenario
		sc.Input, _ = e.result.Input.InOffsets(sc.Input) // it was read with them
		return e.change(sc.Cut(int(from), int(math.Ceil(to)), e.result.Units))
	case whole.Command() != e.scenario.Command():
		e.say("analysing the whole trace")
		return e.change(whole)
	}
	return e.say("zoom in with + or b, then press w to analyse only that window")
}
