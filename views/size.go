package views

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/views/canvas"
	"mfq/views/plot"
)

var _ = declare(panel{name: "size", summary: "capacity against buffer", figure: sizeFigure, wants: analysis.Wants{Size: true},
	places: []place{{view: "size", rank: 1, row: 1, column: 1}}})

func sizeFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Capacity needed", X: s.workAxis("buffer", plot.Log)}
	if !s.Size.OK() {
		f.Empty = s.Size.Err.Error()
		return f
	}
	var factor float64
	f.Y, factor = s.rateAxis(plot.Linear)
	if s.Target.Loss || cmp.Or(s.Scenario.Method, "auto") != "auto" {
		f.X.Name += " (the curves are for overflow, by the auto method)"
	}
	var capacities [][]float64
	for i, c := range s.Size.Value.Curves {
		look := seriesLooks[i]
		look.Name = "P=" + analysis.Probability(c.Prob)
		f.Curves = append(f.Curves, through(look, c.Buffers, times(c.Capacities, factor)))
		capacities = append(capacities, f.Curves[i].Y)
	}
	f.X, f.Y = s.frame("size", f.X.Spanning(f.Curves[0].X), f.Y.Spanning(append(capacities, []float64{0})...), nil, slices.Concat(capacities...))
	mark := func(name string, marker rune, ink canvas.Ink, buffer, service float64) {
		f.Curves = append(f.Curves, plot.Curve{Name: name, Ink: ink, Marker: marker, Shape: plot.Points, Measured: true,
			X: []float64{buffer}, Y: []float64{service * factor}})
	}
	mark("now", 'N', canvas.Orange, s.Target.Work, s.Service)
	if s.Need.OK() {
		mark("needed", '@', canvas.Strong, s.Need.Value.Buffer, s.Need.Value.Service)
	}
	f.Guides = []plot.Guide{{Horizontal: true, At: s.Load * s.Service * factor, Label: "mean", Ink: canvas.Muted}}
	return f
}

// minorMethods are the first to leave the advice table where rows are short.
var minorMethods = []string{"fbm", "cdtsq-mwm", "msq-wig", "cdtsq-wig", "ctsq", "power-law"}

var _ = declare(panel{name: "advice", table: adviceTable, wants: analysis.Wants{Size: true},
	places: []place{{view: "size", rank: 2, row: 2, column: 1}}})

func adviceTable(s Scene) table {
	t := table{title: "What each method advises", header: []string{"method", "capacity", "against the answer"}}
	if !s.Size.OK() {
		return table{title: t.title, note: s.Size.Err.Error()}
	}
	for _, a := range s.Size.Value.Advice {
		r := row{cells: []string{a.Method}, mark: s.Need.OK() && a.Method == s.Need.Value.Method}
		r.spare = !r.mark && (!a.OK() || slices.Contains(minorMethods, a.Method))
		if !a.OK() {
			r.reason = cmp.Or(errors.Unwrap(a.Err), a.Err).Error() // the wrapping names the method, as the row does
		} else if r.cells = append(r.cells, s.Units.Rate(a.Value)); s.Need.OK() {
			r.cells = append(r.cells, gapText(a.Value/s.Need.Value.Service))
		}
		t.rows = append(t.rows, r)
	}
	return t
}

func gapText(ratio float64) string {
	switch percent := math.Round(100 * (ratio - 1)); {
	case ratio >= 3:
		return analysis.Number(ratio) + " times as much"
	case percent > 0:
		return fmt.Sprintf("%.0f%% too much", percent)
	case percent < 0:
		return fmt.Sprintf("%.0f%% too little", -percent)
	}
	return "the same"
}

// goal is the target in words: at length, in brief, and where room is shortest.
func goal(r *analysis.Result) (long, short, least string) {
	buffer, share := r.Target.Buffer.Describe(r.Units), analysis.Percent(r.Target.Prob)
	switch {
	case r.Target.Loss:
		short = fmt.Sprintf("%s lost at %s", share, buffer)
		return fmt.Sprintf("to lose at most %s of the work with a buffer of %s", share, buffer), short, short
	case r.Target.IsDelay:
		long = fmt.Sprintf("to keep the delay under %s for all but %s of the time", buffer, share)
	default:
		long = fmt.Sprintf("to keep the queue under %s for all but %s of the time", buffer, share)
	}
	if r.Target.Prob < 1e-5 {
		short = fmt.Sprintf("P[over %s] ≤ %s", buffer, share)
		return long, short, short
	}
	met := fmt.Sprintf("%.6g%%", 100*(1-r.Target.Prob))
	return long, met + " within " + buffer, met + " ≤ " + buffer
}

// rateSpan writes the range of an answer that is a capacity.
func rateSpan(u analysis.Units, a sizing.Answer) string {
	factor, unit := u.RateScale()
	return notation.Span(a.Low*factor, a.High*factor, unit)
}

// amountSpan writes the range of an answer that is a buffer.
func amountSpan(u analysis.Units, a sizing.Answer) string {
	if symbol := u.WorkSymbol(); symbol != "" {
		return notation.Span(a.Low, a.High, symbol)
	}
	return notation.Span(a.Low, a.High, "") + " " + u.Work
}

func basis(a sizing.Answer) string {
	switch {
	case a.Method != analysis.Replay && a.Method != analysis.Simulated:
		return "the " + a.Method + " formula"
	case a.Episodes == 0:
		return a.Method + ", which then never overflows"
	}
	return a.Method + ", overflowing in " + analysis.Counted(int64(a.Episodes), "busy periods")
}

// capacityAnswer is the capacity that meets the target, with its range and method.
func capacityAnswer(r *analysis.Result) []statement {
	if !r.Need.OK() {
		return []statement{{label: "Needs", long: r.Need.Err.Error(), wraps: true}}
	}
	a := r.Need.Value
	long, short, _ := goal(r)
	rate, span := r.Units.NamedRate(a.Service), rateSpan(r.Units, a)
	return []statement{
		{label: "Needs", long: rate + " " + long, short: rate + " for " + short, ink: canvas.Strong},
		{label: "Range", long: span + " (90%) on another stretch of such traffic", short: span + " (90% range)"},
		{label: "Method", long: basis(a)},
	}
}

// bufferAnswer is the buffer that meets the target at the current rate.
func bufferAnswer(r *analysis.Result, a sizing.Answer) []statement {
	event := "is passed at most " + analysis.Percent(r.Target.Prob) + " of the time"
	if r.Target.Loss {
		event = "loses at most " + analysis.Percent(r.Target.Prob) + " of the work"
	}
	size := fmt.Sprintf("%s (%s)", r.Units.Amount(a.Buffer), r.Units.Time(a.Buffer/a.Service))
	return []statement{
		{label: "Needs", long: fmt.Sprintf("a buffer of %s at %s; it %s", size, r.Units.Rate(a.Service), event),
			short: fmt.Sprintf("%s of buffer at %s", size, r.Units.Rate(a.Service)), ink: canvas.Strong},
		{label: "Range", long: amountSpan(r.Units, a) + " (90%) on another stretch of such traffic"},
		{label: "Method", long: basis(a)},
	}
}

func sizeHeadline(s Scene) []statement {
	statements := capacityAnswer(s.Result)
	other := statement{label: "Or", long: analysis.ErrPending.Error()}
	if s.Size.Value != nil {
		if buffer := s.Size.Value.Buffer; buffer.OK() {
			other = bufferAnswer(s.Result, buffer.Value)[0]
			other.label, other.ink = "Or", canvas.Plain
			other.long += " (90%: " + amountSpan(s.Units, buffer.Value) + ")"
		} else {
			other.long = buffer.Err.Error()
		}
	}
	return append(append(statements, other), doubt(s.NeedWarnings())...)
}
