package views

import (
	"maps"

	"mfq/analysis"
	"mfq/views/plot"
)

// Frames remembers each figure's axes, so that they hold still.
type Frames map[string][2]plot.Axis

// frame holds a figure's axes, unless that would cut off the measured values given.
func (s Scene) frame(name string, x, y plot.Axis, measuredX, measuredY []float64) (plot.Axis, plot.Axis) {
	if s.imposed != nil {
		return s.imposed[0], s.imposed[1]
	}
	if held, ok := s.Frames[name]; ok {
		x, y = x.Holding(held[0], measuredX...), y.Holding(held[1], measuredY...)
	}
	if s.ends != nil {
		x, y = between(x, s.ends.X), between(y, s.ends.Y)
	}
	if s.Frames != nil {
		s.Frames[name] = [2]plot.Axis{x, y}
	}
	return x, y
}

// between gives an axis these ends, if its scale can show them.
func between(a plot.Axis, ends [2]float64) plot.Axis {
	if a.Scale == plot.Linear || ends[0] > 1e-300 && (a.Scale == plot.Log || ends[1] < 1) {
		a.Min, a.Max = ends[0], ends[1]
	}
	return a
}

func holdOf(name string, f plot.Figure) analysis.Hold {
	return analysis.Hold{Figure: name, X: [2]float64{f.X.Min, f.X.Max}, Y: [2]float64{f.Y.Min, f.Y.Max}}
}

// held builds a panel's figure, between the ends that Hold gives it.
func (s Scene) held(p panel) plot.Figure {
	for _, h := range s.Hold {
		if h.Figure == p.name {
			s.ends = &h
		}
	}
	f := s.build(p)
	if s.ends != nil && f.Empty == "" {
		f.X, f.Y = between(f.X, s.ends.X), between(f.Y, s.ends.Y)
		if holdOf(p.name, f) != *s.ends {
			f.Empty = "--hold does not suit these axes: a log axis starts above 0, and a Weibull one ends below 1"
		}
	}
	return f
}

// holds lists the axes of these panels that are not where they would be fitted afresh.
func (s Scene) holds(names ...string) (holds []analysis.Hold) {
	fresh := Scene{Result: s.Result, Pinned: s.Pinned, Family: s.Family}
	s.Frames = maps.Clone(s.Frames)
	for _, name := range names {
		if p, _ := findPanel(name); p.figure != nil {
			if f := s.held(p); f.Empty == "" && holdOf(name, f) != holdOf(name, fresh.build(p)) {
				holds = append(holds, holdOf(name, f))
			}
		}
	}
	return holds
}

// Restoring is sc with the pin and the held axes that bring back its view of this scene.
func (s Scene) Restoring(sc analysis.Scenario) analysis.Scenario {
	if sc.Plot != "" {
		return s.restoring(sc, sc.Plot)
	}
	return s.restoring(sc, namesOf(tilesOf(sc.ViewName()))...)
}

func (s Scene) restoring(sc analysis.Scenario, figures ...string) analysis.Scenario {
	sc.Pin, sc.Hold = nil, s.holds(figures...)
	if s.Pinned != nil {
		sc.Pin = sc.Changes(s.Pinned.Scenario)
	}
	return sc
}
