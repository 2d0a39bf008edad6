package views

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"mfq/analysis"
	"mfq/analysis/scaling"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

var shownOrders = []float64{1, 2, 3, 5}

var _ = declare(panel{name: "moments", summary: "moments against time scale, with the fitted lines", figure: momentsFigure, unpinned: true,
	places: []place{{view: "moments", rank: 1, row: 1, column: 1}, {view: "overview", rank: 4, row: 1, column: 2}}})

// momentsFigure counts K in mean slots, so that the fan opens from one corner
// whatever the unit. Each line's slope is τ₀(q).
func momentsFigure(s Scene) plot.Figure {
	src := s.Subject()
	f := plot.Figure{Title: "Moments", Y: plot.Axis{Name: "E|K|^q, " + wording.Convention(src) + ", K in mean slots", Scale: plot.Log, Notation: plot.Power}}
	if !src.Moments.OK() {
		return empty(f, src.Moments.Err.Error())
	}
	var factor float64
	f.X, factor = s.timeAxis("time scale t", plot.Log)
	m, fit := src.Moments.Value, src.Measured.Value
	logUnit := math.Log(max(math.Abs(src.Mean), math.Sqrt(src.Variance)/1e6))
	for n, q := range shownOrders {
		i := slices.Index(m.Q, q)
		look := seriesLooks[n]
		look.Name, look.Measured = fmt.Sprintf("q=%g", q), true
		moment := func(logMoment float64) float64 { return math.Exp(logMoment - q*logUnit) }
		if src.Measured.OK() {
			look.About = aboutOrder(q, fit.Support[i])
			look.Name, look.ShortName = fmt.Sprintf("q=%g, slope %.2f", q, fit.Tau0[i]), look.Name
		}
		f.Curves = append(f.Curves, through(look, times(m.Scales, factor), mapped(m.Log[i], moment)))
		if src.Measured.OK() {
			ends := []int{fit.Lo, fit.Hi}
			line := mapped(ends, func(t float64) float64 { return moment(fit.LogC[i] + fit.Tau0[i]*math.Log(t)) })
			f.Curves = append(f.Curves, plot.Curve{Role: plot.Aid, Ink: canvas.Muted, Faint: true, X: times(ends, factor), Y: line})
		}
	}
	if src.Measured.OK() {
		f.Guides = fitRange(src, factor)
	}
	if !src.IsModel && s.Model != nil && s.Model.Moments.OK() && !s.inFamily {
		addModelMoments(&f, m, s.Model.Moments.Value, factor, logUnit)
	}
	f = s.fitted("moments", f)
	f.X.Min, f.X.Max = factor/1.4, float64(slices.Max(m.Scales))*factor*1.4
	return f
}

// addModelMoments draws the model's moments under the trace's, in the same units, and says how near they are.
func addModelMoments(f *plot.Figure, trace, model *scaling.Moments, factor, logUnit float64) {
	f.Legend = slices.DeleteFunc(slices.Clone(f.Curves), func(c plot.Curve) bool { return c.Name == "" })
	f.Legend = append(f.Legend, plot.Curve{Name: "model", Role: plot.Model, Ink: modelLook.Ink})
	var gaps []float64
	for n, q := range shownOrders {
		i := slices.Index(trace.Q, q)
		moment := func(logMoment float64) float64 { return math.Exp(logMoment - q*logUnit) }
		line := modelLook
		line.Name, line.Marker, line.Unlabelled = fmt.Sprintf("model, q=%g", q), secondMarker(seriesLooks[n].Marker), true
		line = through(line, times(model.Scales, factor), mapped(model.Log[i], moment))
		for k, t := range trace.Scales[:min(len(trace.Scales), len(model.Scales))] {
			line.Base = append(line.Base, moment(trace.Log[i][k]))
			if q > 1 && t*fewestBlocks <= slices.Max(trace.Scales) { // every model has the first moment right
				gaps = append(gaps, math.Abs(model.Log[i][k]-trace.Log[i][k])/q)
			}
		}
		f.Curves = append(f.Curves, line)
	}
	f.Gap = "model ÷ trace"
	if gaps != nil {
		f.Note = nearness("model", math.Exp(stat.Mean(gaps, nil)), "trace")
	}
}

// fewestBlocks leaves the longest scales out of a comparison, as their moments rest on a few blocks.
const fewestBlocks = 8

func aboutOrder(q, blocks float64) string {
	return fmt.Sprintf("the moment of order %g. It rests on about %s blocks; with only a few, it describes single bursts.", q, analysis.SI(blocks, ""))
}

var _ = declare(panel{name: "residuals", summary: "the moments with their fitted lines divided out", figure: residualsFigure, unpinned: true,
	places: []place{{view: "moments", rank: 2, row: 1, column: 2}}})

// residualsFigure is (E|K|^q / c(q) t^τ₀(q))^(1/q). The root puts all orders on one scale.
func residualsFigure(s Scene) plot.Figure {
	src := s.Subject()
	f := plot.Figure{Title: "Residuals", Y: plot.Axis{Name: "(moment / line)^(1/q)"}}
	if !src.Measured.OK() {
		return empty(f, src.Measured.Err.Error())
	}
	var factor float64
	f.X, factor = s.timeAxis("time scale t", plot.Log)
	m, fit := src.Moments.Value, src.Measured.Value
	inView := []float64{0.95, 1.05}
	for n, q := range shownOrders {
		i, look := slices.Index(m.Q, q), seriesLooks[n]
		look.Name, look.About = fmt.Sprintf("q=%g", q), aboutOrder(q, fit.Support[i])
		left := make([]float64, len(m.Scales))
		for k, t := range m.Scales {
			left[k] = math.Exp((m.Log[i][k] - fit.LogC[i] - fit.Tau0[i]*math.Log(float64(t))) / q)
			// Far from the fit range the curves may leave the plot, so that a bend inside it stays large.
			if t >= fit.Lo/4 && t <= 4*fit.Hi {
				inView = append(inView, left[k])
			}
		}
		f.Curves = append(f.Curves, through(look, times(m.Scales, factor), left))
	}
	f.Guides = append([]plot.Guide{{Horizontal: true, At: 1, Ink: canvas.Frame}}, fitRange(src, factor)...)
	f.X.Min, f.X.Max = factor/1.4, float64(slices.Max(m.Scales))*factor*1.4
	_, f.Y = s.frame("residuals", f.X, f.Y.Spanning(inView), nil, inView)
	return f
}

func fitRange(src *analysis.Source, factor float64) []plot.Guide {
	fit := src.Measured.Value
	return []plot.Guide{{At: float64(fit.Lo) * factor, Label: "fit range", Ink: canvas.Muted}, {At: float64(fit.Hi) * factor, Ink: canvas.Muted}}
}

var _ = declare(panel{name: "fits", table: fitsTable,
	places: []place{{view: "moments", rank: 3, row: 2, column: 1}}})

func fitsTable(s Scene) document.Table {
	src := s.Subject()
	t := document.Table{Title: "Fitted lines", Header: []string{"q", "τ₀(q)", "ln c(q)", "R²", "blocks"}}
	if !src.Measured.OK() {
		return document.Table{Title: t.Title, Note: src.Measured.Err.Error()}
	}
	f := src.Measured.Value
	theory := s.Model != nil && s.Model.Scaling().OK()
	if theory {
		t.Header = append(t.Header, "model τ₀")
	}
	for _, q := range []float64{0.5, 1, 2, 3, 5, 10, 20} {
		i := slices.Index(f.Q, q)
		cells := []string{analysis.Number(q), fmt.Sprintf("%.3f", f.Tau0[i]), fmt.Sprintf("%.2f", f.LogC[i]),
			fmt.Sprintf("%.4f", f.R2[i]), analysis.SI(f.Support[i], "")}
		if theory {
			cells = append(cells, fmt.Sprintf("%.3f", s.Model.Scaling().Value.Tau0[i]))
		}
		t.Add(cells...)
	}
	t.Note = fmt.Sprintf("%s moments, fitted from %s to %s. Blocks: how many a moment rests on.",
		wording.Convention(src), s.Units.Time(float64(f.Lo)), s.Units.Time(float64(f.Hi)))
	return t
}
