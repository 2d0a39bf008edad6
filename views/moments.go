package views

import (
	"fmt"
	"math"
	"slices"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/plot"
)

func convention(s *analysis.Source) string {
	if s.Centred {
		return "centred"
	}
	return "raw"
}

var _ = declare(panel{name: "moments", summary: "moments against time scale, with the fitted lines", figure: momentsFigure, unpinned: true,
	places: []place{{view: "moments", rank: 1, row: 1, column: 1}, {view: "overview", rank: 4, row: 1, column: 2}}})

// momentsFigure counts K in mean slots, so that the fan opens from one corner
// whatever the unit. Each line's slope is τ₀(q).
func momentsFigure(s Scene) plot.Figure {
	src := s.Subject()
	f := plot.Figure{Title: "Moments", Y: plot.Axis{Name: "E|K|^q, " + convention(src) + ", K in mean slots", Scale: plot.Log, Notation: plot.Power}}
	if !src.Moments.OK() {
		f.Empty = src.Moments.Err.Error()
		return f
	}
	var factor float64
	f.X, factor = s.timeAxis("time scale t", plot.Log)
	m, fit := src.Moments.Value, src.Measured.Value
	logUnit := math.Log(max(math.Abs(src.Mean), math.Sqrt(src.Variance)/1e6))
	for n, q := range []float64{1, 2, 3, 5} {
		i := slices.Index(m.Q, q)
		look := seriesLooks[n]
		look.Name, look.Shape, look.Measured = fmt.Sprintf("q=%g", q), plot.Points, true
		moment := func(logMoment float64) float64 { return math.Exp(logMoment - q*logUnit) }
		if src.Measured.OK() {
			look.Name, look.ShortName = fmt.Sprintf("q=%g, slope %.2f", q, fit.Tau0[i]), look.Name
		}
		f.Curves = append(f.Curves, through(look, times(m.Scales, factor), mapped(m.Log[i], moment)))
		if src.Measured.OK() {
			ends := []int{fit.Lo, fit.Hi}
			line := mapped(ends, func(t float64) float64 { return moment(fit.LogC[i] + fit.Tau0[i]*math.Log(t)) })
			f.Curves = append(f.Curves, plot.Curve{Ink: look.Ink, X: times(ends, factor), Y: line})
		}
	}
	if src.Measured.OK() {
		f.Guides = []plot.Guide{{At: float64(fit.Lo) * factor, Name: "fit range", Ink: canvas.Muted}, {At: float64(fit.Hi) * factor, Ink: canvas.Muted}}
	}
	f = s.fitted("moments", f)
	f.X.Min, f.X.Max = factor/1.4, float64(slices.Max(m.Scales))*factor*1.4
	return f
}

var _ = declare(panel{name: "fits", table: fitsTable,
	places: []place{{view: "moments", rank: 2, row: 2, column: 1}}})

func fitsTable(s Scene) table {
	src := s.Subject()
	t := table{title: "Fitted lines", header: []string{"q", "τ₀(q)", "ln c(q)", "R²", "blocks"}}
	if !src.Measured.OK() {
		return table{title: t.title, note: src.Measured.Err.Error()}
	}
	f := src.Measured.Value
	theory := s.Model != nil && s.Model.Scaling().OK()
	if theory {
		t.header = append(t.header, "model τ₀")
	}
	for _, q := range []float64{0.5, 1, 2, 3, 5, 10, 20} {
		i := slices.Index(f.Q, q)
		cells := []string{analysis.Number(q), fmt.Sprintf("%.3f", f.Tau0[i]), fmt.Sprintf("%.2f", f.LogC[i]),
			fmt.Sprintf("%.4f", f.R2[i]), analysis.SI(f.Support[i], "")}
		if theory {
			cells = append(cells, fmt.Sprintf("%.3f", s.Model.Scaling().Value.Tau0[i]))
		}
		t.add(cells...)
	}
	t.note = fmt.Sprintf("%s moments, fitted from %s to %s. Blocks: how many a moment rests on.",
		convention(src), s.Units.Time(float64(f.Lo)), s.Units.Time(float64(f.Hi)))
	return t
}
