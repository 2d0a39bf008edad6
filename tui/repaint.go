package tui

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
)

// repaintPauses come before each of a few redraws. After the last, an idle screen costs nothing.
var repaintPauses = []time.Duration{300 * time.Millisecond, time.Second, 3 * time.Second, 10 * time.Second}

// repaintSoon redraws the whole screen a few times, if sc reads a pipe. The program that feeds it may write
// to the terminal as it starts and as it ends, and there is no way to see that it has.
func (e *explorer) repaintSoon(sc analysis.Scenario) tea.Cmd {
	if !isPiped(sc) {
		return nil
	}
	e.repaints++
	return e.repaintAfter(repaintPauses, e.repaints)
}

func (e *explorer) repaintAfter(pauses []time.Duration, round int) tea.Cmd {
	if len(pauses) == 0 {
		return nil
	}
	return e.after(pauses[0], func() tea.Cmd {
		if e.repaints != round {
			return nil
		}
		return tea.Batch(tea.ClearScreen, e.repaintAfter(pauses[1:], round))
	})
}
