package tui

import (
	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/views"
)

// point handles a click or a drag on a tab, a slider, a burst or the tail plot, and the wheel
// over a knob.
func (e *explorer) point(msg tea.MouseMsg) tea.Cmd {
	mouse := msg.Mouse()
	_, released := msg.(tea.MouseReleaseMsg)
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
			if steps, ok := map[tea.MouseButton]int{tea.MouseWheelUp: 1, tea.MouseWheelDown: -1}[mouse.Button]; ok {
				return e.turn(e.knob, steps)
			}
		}
		switch {
		case mouse.Button != tea.MouseLeft:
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
