package tui

import (
	"time"

	"mfq/analysis"
)

func isStream(sc analysis.Scenario) bool { return isPiped(sc) || sc.Iface != "" }

// opensOverTime holds for a pipe or an interface, unless a flag asks for a view, a model or their curves.
func opensOverTime(sc analysis.Scenario) bool {
	choseFigure := sc.Plot != "" || sc.Axes != "" || sc.Vary != "" || len(sc.Curves)+len(sc.Pin)+len(sc.Hold) > 0
	return isStream(sc) && sc.View == "" && sc.Model.Model == nil && !choseFigure
}

// zoomedByTime restates a stream's zoom as times, since its slots get longer as it grows.
func (e *explorer) zoomedByTime(sc analysis.Scenario) analysis.Scenario {
	if !isStream(sc) || sc.ZoomTo == 0 || e.result == nil || e.result.Units.Slot == 0 {
		return sc
	}
	sc.ZoomStart = time.Duration(sc.ZoomFrom) * e.result.Units.Slot
	sc.ZoomEnd = time.Duration(sc.ZoomTo) * e.result.Units.Slot
	sc.ZoomFrom = 0
	sc.ZoomTo = 0
	return sc
}
