package tui

import (
	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
)

// point handles a click or a drag on a tab, a slider, the fold, a burst or the tail plot, and the
// wheel over a knob, a table or a dialog.
func (e *explorer) point(msg tea.MouseMsg) tea.Cmd {
	mouse := msg.Mouse()
	_, released := msg.(tea.MouseReleaseMsg)
	_, clicked := msg.(tea.MouseClickMsg)
	wheel := map[tea.MouseButton]int{tea.MouseWheelUp: 1, tea.MouseWheelDown: -1}[mouse.Button]
	if e.dialog != nil {
		scroll(e.dialog.menu(), map[int]string{1: "up", -1: "down"}[wheel])
	}
	if released || e.prompt != nil || e.dialog != nil || e.result == nil {
		return nil
	}
	knobs, _ := e.knobs()
	for _, spot := range e.frame.Spots {
		if !spot.Area.Contains(mouse.X, mouse.Y) {
			continue
		}
		e.notice = ""
		if spot.Kind == views.KnobSpot || spot.Kind == views.SliderSpot {
			e.knob = knobs[spot.Index].Name
			if wheel != 0 {
				return e.turn(e.knob, wheel)
			}
		}
		switch {
		case wheel != 0 && (spot.Kind == views.TableSpot || spot.Kind == views.BurstSpot):
			return e.scrollTables(-wheel)
		case mouse.Button != tea.MouseLeft:
		case spot.Kind == views.FoldSpot && clicked:
			return e.toggleFold()
		case spot.Kind == views.TabSpot:
			return e.switchView(analysis.Views[spot.Index])
		case spot.Kind == views.SliderSpot:
			return e.adjust(e.knob, knobs[spot.Index].Slide(spot.Along(mouse.X)))
		case spot.Kind == views.BurstSpot && views.NoBursts(e.result) == "" && spot.Index <= len(e.result.Bursts.Value.List):
			return e.showBurst(spot.Index)
		case spot.Kind == views.CursorSpot:
			return e.adjust("buffer", e.scenario.WithBufferAt(spot.Buffer(mouse.X), e.result))
		}
		return nil
	}
	return nil
}
