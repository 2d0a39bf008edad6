package views

import (
	"math"
	"slices"

	"mfq/analysis"
	"mfq/views/plot"
)

var _ = declare(panel{name: "best-q", summary: "the curve over q that the multifractal formula minimises", figure: bestQFigure, bears: showsEq4,
	places: []place{{view: "tails", rank: 3, row: 2, column: 2}}})

func showsEq4(s Scene) bool {
	return s.discusses("multifractal") && slices.ContainsFunc(s.shownCurves(), func(c *analysis.Curve) bool { return c.Eq4 != nil })
}

func bestQFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Best q", X: plot.Axis{Name: "order q, at b = " + s.Target.Buffer.Describe(s.Units), Scale: plot.Log, Min: 0.5, Max: 20},
		Y: plot.Axis{Name: "bound on P", Scale: plot.Log, Notation: plot.Power}}
	least := 0.1
	for _, c := range s.Curves() {
		if c.Method != "multifractal" || c.Eq4 == nil || c.Eq4.Q == nil {
			continue
		}
		look := curveLook(c)
		if c.Key != c.Method {
			look.Name, look.Role, look.Ink = modelLook.Name, plot.Model, modelLook.Ink
		} else if !c.OfModel {
			look.Name = traceLook.Name
		}
		look.Name += ": q = " + analysis.Number(c.Eq4.Best.Q)
		if c.Eq4.Best.AtEdge {
			look.Name += " (edge)"
		}
		f.Curves = append(f.Curves, through(look, c.Eq4.Q, mapped(c.Eq4.LogP, math.Exp)))
		f.Guides = append(f.Guides, plot.Guide{At: c.Eq4.Best.Q, Ink: look.Ink})
		least = min(least, max(1e-30, c.AtTarget/2))
		if c.Eq4.Best.Q > 15 && !c.Eq4.Best.AtEdge {
			f.X.Max = 500
		}
	}
	if f.Curves == nil {
		f.Empty = "the multifractal formula does not apply here"
		if c := s.Curve("multifractal"); c != nil && c.Err != nil {
			f.Empty = "multifractal: " + c.Err.Error()
		}
	}
	_, f.Y = s.frame("best-q", f.X, f.Y.Spanning([]float64{least, 10}), nil, nil)
	return f
}

// eq4Curve is the multifractal curve on show, or else a trace's; nil if there is none.
func (s Scene) eq4Curve() *analysis.Curve {
	for _, key := range append(s.ShownCurves(), "multifractal") {
		if c := s.Curve(key); c != nil && c.Eq4 != nil && (!c.OfModel || slices.Contains(s.ShownCurves(), key)) {
			return c
		}
	}
	return nil
}
