package views

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis"
	"mfq/analysis/scaling"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

// perSource draws one curve for the trace and one for the model. If the subject has
// none, the figure gives the reason; if only the model has none, the legend does.
func (s Scene) perSource(f plot.Figure, curve func(*analysis.Source, plot.Curve) (plot.Curve, error)) plot.Figure {
	for _, src := range s.Sources() {
		c, err := curve(src, sourceLook(src))
		if err != nil {
			c = sourceLook(src)
			c.Absent = err.Error()
			if src == s.Subject() {
				f.Empty = c.Absent
			}
		}
		f.Curves = append(f.Curves, c)
	}
	return f
}

// overOrders draws one part of the scaling function, dashed where it rests on a few blocks.
func (s Scene) overOrders(f plot.Figure, part func(scaling.Function) []float64) plot.Figure {
	f.X = plot.Axis{Name: "order q"}
	f = s.perSource(f, func(src *analysis.Source, look plot.Curve) (plot.Curve, error) {
		if src.Theory.OK() {
			look.Name, look.ShortName, look.Series = "model, predicted", "model", "model, theory"
			return through(look, src.Theory.Value.Q, part(src.Theory.Value)), nil
		}
		look.Name, look.ShortName, look.Series = look.Name+", "+howKnown(src), look.Name, look.Name
		return measuredOrders(src, look, part), src.Measured.Err
	})
	if src := s.Subject(); src.Theory.OK() && src.Measured.OK() {
		f.Curves = append(f.Curves, measuredOrders(src, plot.Curve{Name: "model, simulated", ShortName: "simulated", Series: "one run", Ink: canvas.Strong, Marker: '●', Measured: true}, part))
	}
	for _, key := range s.Scenario.Curves {
		if c := s.Curve(key); c != nil && (c.Variant != nil || c.Err != nil) {
			f.Curves = append(f.Curves, s.variantOrders(c, part))
		}
	}
	return f
}

// variantOrders draws what a variant of eq. 4 has in place of the source's own function.
func (s Scene) variantOrders(c *analysis.Curve, part func(scaling.Function) []float64) plot.Curve {
	look := curveLook(c)
	if c.Err != nil {
		return look
	}
	if c.Variant.Centred != s.Subject().Centred {
		look.Absent = "needs --moments " + wording.Convention(&analysis.Source{Centred: c.Variant.Centred})
		return look
	}
	look.About = aboutTail(c)
	if c.Variant.Fitted != "" {
		look.Name, look.ShortName = look.Name+", "+c.Variant.Fitted, look.Name
	}
	return through(look, c.Variant.Q, part(c.Variant.Function))
}

func measuredOrders(src *analysis.Source, look plot.Curve, part func(scaling.Function) []float64) plot.Curve {
	f := src.Measured.Value
	trusted, _ := slices.BinarySearch(f.Q, f.TrustedQ()+1e-9)
	look.Tentative = len(f.Q) - trusted
	return through(look, f.Q, part(f))
}

var _ = declare(panel{name: "scaling", summary: "the scaling function τ₀(q)", figure: scalingFigure,
	places: []place{{view: "scaling", rank: 1, row: 1, column: 1}, {view: "overview", rank: 3, row: 2, column: 1}}})

func scalingFigure(s Scene) plot.Figure {
	f := s.overOrders(plot.Figure{Title: "Scaling", Y: plot.Axis{Name: "τ₀(q), " + wording.Convention(s.Subject())}},
		func(f scaling.Function) []float64 { return f.Tau0 })
	compareTau0(&f)
	if fit := s.Subject().Scaling(); fit.OK() {
		slope, meaning := monofractalSlope(fit.Value), "With raw moments the mean steepens it, so its slope is not H."
		if s.Subject().Centred {
			meaning = "τ₀ would follow it with one Hurst parameter."
		}
		f.Curves = slices.Insert(f.Curves, 0, plot.Curve{Name: "monofractal", Role: plot.Aid, Ink: canvas.Sky, Marker: '×',
			About: fmt.Sprintf("%.2fq, the straight line through τ₀(2). %s", slope, meaning), X: []float64{0, 20}, Y: []float64{0, 20 * slope}})
	}
	return s.fitted("scaling", f)
}

// compareTau0 sets the model's τ₀ against the trace's, as far as that rests on enough blocks.
func compareTau0(f *plot.Figure) {
	if len(f.Curves) < 2 || !isModel(f.Curves[1]) || len(f.Curves[1].Y) == 0 || len(f.Curves[0].Y) != len(f.Curves[1].Y) {
		return
	}
	trace, model := f.Curves[0], &f.Curves[1]
	trusted := max(1, len(trace.Y)-trace.Tentative)
	model.Base, f.Gap = trace.Y[:trusted], "model − trace"
	gap := floats.Distance(trace.Y[:trusted], model.Y[:trusted], 1) / float64(trusted)
	if !math.IsNaN(gap) && !math.IsInf(gap, 0) {
		f.Note = fmt.Sprintf("τ₀ is %.2f from trace to q=%g", gap, trace.X[trusted-1])
	}
}

// monofractalSlope is that of the straight line through the origin and τ₀(2).
func monofractalSlope(f scaling.Function) float64 { return f.Tau0[slices.Index(f.Q, 2)] / 2 }

var _ = declare(panel{name: "bend", summary: "τ₀(q) less its straight line", figure: bendFigure,
	places: []place{{view: "scaling", rank: 2, row: 1, column: 2}}})

// bendFigure takes from each τ₀ its own straight line, so that a monofractal lies along 0.
func bendFigure(s Scene) plot.Figure {
	f := s.overOrders(plot.Figure{Title: "Bend", Y: plot.Axis{Name: "τ₀(q) − q τ₀(2)/2"}}, func(f scaling.Function) []float64 {
		bend := make([]float64, len(f.Q))
		for i, q := range f.Q {
			bend[i] = f.Tau0[i] - q*monofractalSlope(f)
		}
		return bend
	})
	// Higher orders rest on single bursts, and would flatten the rest.
	const highestOrder = 10
	inView := []float64{-0.1, 0.1}
	for _, c := range f.Curves {
		n, _ := slices.BinarySearch(c.X, highestOrder+1e-9)
		inView = append(inView, c.Y[:n]...)
	}
	f.X.Max = highestOrder
	f.Guides = []plot.Guide{{Horizontal: true, Name: "monofractal", Ink: canvas.Sky}}
	_, f.Y = s.frame("bend", f.X, f.Y.Spanning(inView), nil, inView)
	return f
}

var _ = declare(panel{name: "factor", summary: "the moment factor ln c(q)", figure: factorFigure,
	places: []place{{view: "scaling", rank: 5, row: 1, column: 3}}})

func factorFigure(s Scene) plot.Figure {
	return s.fitted("factor", s.overOrders(plot.Figure{Title: "Moment factor", Y: plot.Axis{Name: "ln c(q)"}},
		func(f scaling.Function) []float64 { return f.LogC }))
}

var _ = declare(panel{name: "spectrum", summary: "the multifractal spectrum f(α)", figure: spectrumFigure, wants: analysis.Wants{Spectrum: true},
	places: []place{{view: "scaling", rank: 6, row: 2, column: 3}}})

func spectrumFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Spectrum", X: plot.Axis{Name: "Hölder exponent α"}, Y: plot.Axis{Name: "f(α)"}}
	f = s.perSource(f, func(src *analysis.Source, look plot.Curve) (plot.Curve, error) {
		spectrum := src.Spectrum.Value
		if len(spectrum.Alpha) == 1 {
			look.Shape = plot.Points
		}
		if src.Spectrum.OK() && len(spectrum.Alpha) == 0 {
			return look, errors.New(cmp.Or(spectrum.Withheld, "no order can be trusted"))
		}
		return through(look, spectrum.Alpha, spectrum.F), src.Spectrum.Err
	})
	if withheld := s.Subject().Spectrum.Value.Withheld; withheld != "" {
		f.Curves = append(f.Curves, plot.Curve{Name: "no q < 0", Role: plot.Remark, Ink: canvas.Muted, Absent: withheld})
	}
	if d := s.Subject().Diagnosis; d.OK() && d.Value.Leaders != nil {
		spectrum := scaling.Transform(d.Value.Leaders.Q, d.Value.Leaders.Zeta)
		f.Curves = append(f.Curves, plot.Curve{Name: "leaders", Ink: canvas.Green, Marker: '◆', X: spectrum.Alpha, Y: spectrum.F})
	}
	alphas := [][]float64{{0.5, 1.1}}
	for _, c := range f.Curves {
		alphas = append(alphas, c.X)
	}
	f.Y.Min, f.Y.Max = -0.25, 1.05
	f.X, f.Y = s.frame("spectrum", f.X.Spanning(alphas...), f.Y, nil, nil)
	return f
}

var _ = declare(panel{name: "variance", summary: "the variance-time plot", figure: varianceFigure,
	places: []place{{view: "scaling", rank: 4, row: 2, column: 1}}})

// varianceFigure is Var K_t / t², the variance of the mean rate, over the squared mean.
func varianceFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Variance-time", Y: plot.Axis{Name: "Var / mean²", Scale: plot.Log, Notation: plot.Power}}
	var factor float64
	f.X, factor = s.timeAxis("time scale t", plot.Log)
	f = s.perSource(f, func(src *analysis.Source, look plot.Curve) (plot.Curve, error) {
		v := src.Variances.Value
		relative := make([]float64, len(v.Var))
		for i, t := range v.Scales {
			relative[i] = v.Var[i] / math.Pow(float64(t)*src.Mean, 2)
		}
		return through(look, times(v.Scales, factor), relative), src.Variances.Err
	})
	if f.Empty != "" {
		return f
	}
	f = s.fitted("variance", f)
	first := f.Curves[0]
	f.X.Min, f.X.Max = first.X[0], max(2*first.X[0], slices.Max(first.X))
	f.Curves = append(f.Curves, noMemory(first, f.X))
	return f
}

var _ = declare(panel{name: "logscale", summary: "the wavelet logscale diagram", figure: logscaleFigure,
	places: []place{{view: "scaling", rank: 3, row: 2, column: 2}}})

func logscaleFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Wavelet logscale", Y: plot.Axis{Name: "log₂ energy"}}
	var factor float64
	f.X, factor = s.timeAxis("time scale", plot.Log)
	scales := func(octaves ...int) []float64 {
		return mapped(octaves, func(j float64) float64 { return math.Exp2(j) * factor })
	}
	f = s.perSource(f, func(src *analysis.Source, look plot.Curve) (plot.Curve, error) {
		if !src.Hurst.OK() {
			return look, src.Hurst.Err
		}
		d := src.Hurst.Value.Logscale
		if src == s.Subject() {
			look.Low, look.High = d.Low, d.High
		}
		return through(look, scales(d.Octaves...), d.Energy), nil
	})
	if f.Empty != "" {
		return f
	}
	h := s.Subject().Hurst.Value
	d := h.Logscale
	// The line runs past its fit range, since inside it the measured curve hides it.
	ends := []int{d.Octaves[0], slices.Max(d.Octaves)}
	f.Curves = append(f.Curves, plot.Curve{Name: "fit, " + wording.BriefHurst(h), ShortName: "fit", Role: plot.Aid, Ink: canvas.Sky, X: scales(ends...),
		Y: mapped(ends, func(j float64) float64 { return d.Intercept + d.Slope*j })})
	f.Guides = []plot.Guide{{At: scales(d.First)[0], Ink: canvas.Muted}, {At: scales(d.Last)[0], Ink: canvas.Muted}}
	f = s.fitted("logscale", f)
	f.X.Min, f.X.Max = scales(d.Octaves[0])[0]/1.4, scales(slices.Max(d.Octaves))[0]*1.4
	return f
}

func scalingHeadline(r *analysis.Result) document.Statements {
	src := r.Subject()
	if !src.Hurst.OK() || !src.Diagnosis.OK() {
		return wording.Diagnosis(src)
	}
	return append(wording.Diagnosis(src), wording.Doubt(src.Diagnosis.Value.Warnings)...)
}

// noMemory is the line of slope −1 from the start of a variance-time curve.
func noMemory(c plot.Curve, x plot.Axis) plot.Curve {
	return plot.Curve{Name: "no memory", Role: plot.Aid, Ink: canvas.Sky, Marker: '×', X: []float64{c.X[0], x.Max}, Y: []float64{c.Y[0], c.Y[0] * c.X[0] / x.Max}}
}
