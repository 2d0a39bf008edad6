package views

import (
	"fmt"
	"slices"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/views/canvas"
	"mfq/views/plot"
)

var _ = declare(panel{name: "bound", summary: "a cascade's H against its multiplier's second moment", figure: boundFigure, wants: analysis.Wants{Bound: true}, unpinned: true,
	places: []place{{view: "scaling", rank: 9, row: 9, column: 2, extra: true}}})

func boundFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Bound on a cascade's H", X: plot.Axis{Name: "second moment of the multiplier, E r²"}, Y: plot.Axis{Name: "H by variance-time"}}
	if !s.Bound.OK() {
		return empty(f, s.Bound.Err.Error())
	}
	b := s.Bound.Value
	f.Curves = []plot.Curve{{Name: "bound, −½ log₂ E r²", ShortName: "bound", Ink: canvas.Sky, X: b.Bound.SecondMoment, Y: b.Bound.H,
		About: "the H that an endless cascade would have. A wider multiplier makes traffic burstier, and yet lowers H."}}
	for i, family := range b.Families {
		look := seriesLooks[i]
		look.Name, look.Shape, look.Measured, look.About = family.Model, plot.Points, true, "each point is one run of 18 levels, whatever the trace and the model."
		f.Curves = append(f.Curves, through(look, family.SecondMoment, family.H))
	}
	return s.fitted("bound", f)
}

var _ = declare(panel{name: "multipliers", summary: "the multipliers' densities by scale, with the fitted beta laws", figure: multipliersFigure, wants: analysis.Wants{Multipliers: true}, unpinned: true,
	places: []place{{view: "scaling", rank: 9, row: 9, column: 1, extra: true}}})

// multipliersFigure shows the finest scale, the coarsest and one between.
func multipliersFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Multipliers", X: plot.Axis{Name: "A = (left − right) / (left + right)"}, Y: plot.Axis{Name: "density"}}
	if !s.Multipliers.OK() {
		return empty(f, s.Multipliers.Err.Error())
	}
	all := s.Multipliers.Value
	for i, at := range slices.Compact([]int{0, (len(all) - 1) / 2, len(all) - 1}) {
		m, measured := all[at], seriesLooks[i]
		middles := mapped(m.Edges[1:], func(edge float64) float64 { return edge - (m.Edges[1]-m.Edges[0])/2 })
		measured.Name, measured.Shape, measured.Measured = s.Units.Time(float64(m.Scale)), plot.Points, true
		measured.About = "how unevenly two neighbouring blocks of this length share their work. At ±1, one of them is empty."
		f.Curves = append(f.Curves, through(measured, middles, m.Density), plot.Curve{Name: fmt.Sprintf("beta, p = %.3g", m.Shape), ShortName: fmt.Sprintf("p=%.2g", m.Shape),
			Ink: measured.Ink, X: middles, Y: m.Beta, About: "the law that mwm would use at this scale, averaged over each bin."})
	}
	f = s.fitted("multipliers", f)
	f.X.Min, f.X.Max = -1, 1
	return f
}

var _ = declare(panel{name: "wavelets", summary: "the trace beside wig and mwm fitted to it", figure: waveletsFigure, wants: analysis.Wants{Wavelets: true}, unpinned: true,
	places: []place{{view: "fit", rank: 9, row: 9, column: 1, extra: true}}})

// waveletsFigure lays a stretch of each end to end, so that they share the rate's axis.
func waveletsFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Trace, WIG and MWM"}
	if !s.Wavelets.OK() {
		return empty(f, s.Wavelets.Err.Error())
	}
	var perSlot, toRate float64
	f.X, perSlot = s.timeAxis("a typical stretch of each, end to end", plot.Linear)
	f.Y, toRate = s.rateAxis(plot.Linear)
	f.Guides = []plot.Guide{{Horizontal: true, Ink: canvas.Frame}}
	start := 0
	for i, stretch := range s.Wavelets.Value {
		c := []plot.Curve{sourceLook(s.Subject()), {Name: stretch.Name, Ink: methodLooks["msq-wig"].Ink}, {Name: stretch.Name, Ink: methodLooks["msq-mwm"].Ink}}[i]
		c.Marker, c.Y = 0, times(stretch.Values, toRate)
		if stretch.Negative > 0 {
			c.Name, c.ShortName = c.Name+", "+notation.Percent(stretch.Negative)+" of slots negative", c.Name
		}
		for k := range stretch.Values {
			c.X = append(c.X, float64(start+k)*perSlot)
		}
		f.Curves = append(f.Curves, c)
		if i > 0 {
			f.Guides = append(f.Guides, plot.Guide{At: c.X[0], Label: stretch.Name, Ink: canvas.Muted})
		}
		start += len(c.X)
	}
	f = s.fitted("wavelets", f)
	f.X.Min, f.X.Max = 0, float64(start)*perSlot
	return f
}
