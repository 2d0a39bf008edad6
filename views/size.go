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
	scale, floor := plot.Linear, 0.0
	if s.Target.PerArrival && s.Target.Noun != "" {
		scale, floor = plot.Log, s.Load*s.Service // a buffer of a few arrivals needs many times the mean rate
	}
	f.Y, factor = s.rateAxis(scale)
	if s.Target.Loss || cmp.Or(s.Scenario.Method, "auto") != "auto" {
		f.X.Name += " (the curves are for overflow, by the auto method)"
	}
	var buffers, capacities [][]float64
	for i, c := range s.Size.Value.Curves {
		look := seriesLooks[i]
		look.Name = "P=" + analysis.Probability(c.Prob)
		if len(c.Buffers) == 0 {
			look.Absent = "no rate is enough"
		}
		f.Curves = append(f.Curves, through(look, c.Buffers, times(c.Capacities, factor)))
		buffers, capacities = append(buffers, c.Buffers), append(capacities, f.Curves[i].Y)
	}
	if len(slices.Concat(buffers...)) == 0 {
		f.Empty = "no rate is enough for buffers of these sizes"
		return f
	}
	f.X, f.Y = s.frame("size", f.X.Spanning(buffers...), f.Y.Spanning(append(capacities, []float64{floor * factor})...), nil, slices.Concat(capacities...))
	mark := func(name string, marker rune, ink canvas.Ink, buffer, service float64) {
		f.Curves = append(f.Curves, plot.Curve{Name: name, Ink: ink, Marker: marker, Shape: plot.Points, Measured: true,
			X: []float64{buffer}, Y: []float64{service * factor}})
	}
	mark("now", 'N', canvas.Orange, s.Target.Work, s.Service)
	if s.Lead().OK() {
		mark("needed", '@', canvas.Strong, s.Lead().Value.Buffer, s.Lead().Value.Service)
	}
	f.Guides = []plot.Guide{{Horizontal: true, At: s.Load * s.Service * factor, Label: "mean", Ink: canvas.Muted}}
	return f
}

// minorMethods are the first to leave the advice table where rows are short.
var minorMethods = []string{"fbm", "cdtsq-mwm", "msq-wig", "cdtsq-wig", "ctsq", "power-law"}

var _ = declare(panel{name: "advice", table: adviceTable, wants: analysis.Wants{Size: true},
	places: []place{{view: "size", rank: 3, row: 2, column: 2}}})

func adviceTable(s Scene) table {
	t := table{title: "What each method advises", header: []string{"method", "capacity", "against the answer"}}
	if !s.Size.OK() {
		return table{title: t.title, note: s.Size.Err.Error()}
	}
	for _, a := range s.Size.Value.Advice {
		r := row{cells: []string{a.Method}, mark: s.Lead().OK() && a.Method == s.Lead().Value.Method}
		if !r.mark && !s.discusses(a.Method) {
			continue
		}
		r.spare = !r.mark && (!a.OK() || slices.Contains(minorMethods, a.Method))
		if !a.OK() {
			r.reason = cmp.Or(errors.Unwrap(a.Err), a.Err).Error() // the wrapping names the method, as the row does
		} else if r.cells = append(r.cells, s.Units.Rate(a.Value)); s.Lead().OK() {
			r.cells = append(r.cells, gapText(a.Value/s.Lead().Value.Service))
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
	whose := counted(r)
	switch {
	case r.Target.Loss:
		short = fmt.Sprintf("%s of %s lost at %s", share, whose, buffer)
		return fmt.Sprintf("to lose at most %s of %s with a buffer of %s", share, whose, buffer), short, fmt.Sprintf("%s lost at %s", share, buffer)
	case r.Target.IsDelay:
		long = fmt.Sprintf("to keep the delay under %s for all but %s of %s", buffer, share, whose)
	default:
		long = fmt.Sprintf("to keep the queue under %s for all but %s of %s", buffer, share, whose)
	}
	if r.Target.Prob < 1e-5 {
		return long, fmt.Sprintf("%s of %s over %s", share, whose, buffer), fmt.Sprintf("P[over %s] ≤ %s", buffer, share)
	}
	met := fmt.Sprintf("%.6g%%", 100*(1-r.Target.Prob))
	if short = met + " of " + whose; r.Target.PerArrival {
		met = short
	}
	return long, short + " within " + buffer, met + " ≤ " + buffer
}

type answer = sizing.Answer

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

// atLeast goes before the figure of an answer that is only a lower bound.
func atLeast(a sizing.Answer) string {
	if a.AtLeast == "" {
		return ""
	}
	return "at least "
}

// rangeStatement gives the span of an answer's range, which bounds nothing if the answer is "at least".
func rangeStatement(a sizing.Answer, span string) statement {
	if a.Method == analysis.Steady {
		if analysis.Number(a.Low) == analysis.Number(a.High) {
			return statement{label: "Range", long: "the sampling error is below the last digit"}
		}
		return statement{label: "Range", long: span + " from the sampling error alone", short: span + " (sampling error)"}
	}
	if a.AtLeast != "" {
		return statement{label: "Range", long: span + " (90%) on another stretch as short; a longer one may need far more", short: span + " (90%); more in the long run"}
	}
	return statement{label: "Range", long: span + " (90%) on another stretch of such traffic", short: span + " (90%) on another stretch", least: span + " (90%)"}
}

func basis(a sizing.Answer) string {
	switch {
	case a.Method == analysis.Steady:
		return "steady: the model's queue after running for ever"
	case a.Method != analysis.Replay && a.Method != analysis.Simulated:
		return "the " + a.Method + " formula"
	case a.Episodes == 0:
		return a.Method + ", which then never overflows"
	}
	return a.Method + ", overflowing in " + analysis.Counted(int64(a.Episodes), "busy periods")
}

// capacityAnswer is the capacity that meets the target, with its range and method.
func capacityAnswer(r *analysis.Result) []statement {
	if !r.Lead().OK() {
		return []statement{{label: "Needs", long: r.Lead().Err.Error(), wraps: true}}
	}
	a := r.Lead().Value
	long, short, least := goal(r)
	rate := atLeast(a) + r.Units.NamedRate(a.Service)
	return []statement{
		{label: "Needs", long: rate + " " + long, short: rate + " for " + short, least: rate + " for " + least, ink: canvas.Strong},
		rangeStatement(a, rateSpan(r.Units, a)),
		{label: "Method", long: basis(a)},
	}
}

// bufferEvent is the target, as said of a buffer.
func bufferEvent(r *analysis.Result) string {
	event := "is passed at most " + analysis.Percent(r.Target.Prob) + " of the time"
	if r.Target.PerArrival {
		event = "is passed for at most " + analysis.Percent(r.Target.Prob) + " of " + counted(r)
	}
	if r.Target.Loss {
		event = "loses at most " + analysis.Percent(r.Target.Prob) + " of " + counted(r)
	}
	return event
}

// bufferAnswer is the buffer that meets the target at the current rate.
func bufferAnswer(r *analysis.Result, a sizing.Answer) []statement {
	size := fmt.Sprintf("%s%s (%s)", atLeast(a), r.Units.Amount(a.Buffer), r.Units.Time(a.Buffer/a.Service))
	return []statement{
		{label: "Needs", long: fmt.Sprintf("a buffer of %s at %s; it %s", size, r.Units.Rate(a.Service), bufferEvent(r)),
			short: fmt.Sprintf("%s of buffer at %s", size, r.Units.Rate(a.Service)), ink: canvas.Strong},
		rangeStatement(a, amountSpan(r.Units, a)),
		{label: "Method", long: basis(a)},
	}
}

// asAlso labels the answer from slots, for where it does not stand right below the leading one.
func asAlso(statements []statement) []statement {
	for i := range statements {
		statements[i].label = cmp.Or(statements[i].label, "Also")
	}
	return statements
}

func sizeHeadline(s Scene) []statement {
	statements := append(capacityAnswer(s.Result), asAlso(otherNeeds(s.Result, false))...)
	other, warnings := statement{label: "Or", long: analysis.ErrPending.Error()}, s.NeedWarnings()
	if s.Size.Value != nil {
		if buffer := s.Size.Value.Buffer; buffer.OK() {
			other = bufferAnswer(s.Result, buffer.Value)[0]
			other.label, other.ink = "Or", canvas.Plain
			if reason := buffer.Value.AtLeast; reason == "" {
				other.long += " (90%: " + amountSpan(s.Units, buffer.Value) + ")"
			} else if !slices.Contains(warnings, reason) {
				warnings = append([]string{reason}, warnings...)
			}
		} else {
			other.long = buffer.Err.Error()
		}
	}
	if len(statements) > 4 {
		statements[2].spare = true // the method gives way to the directions
	}
	bucket := bucketDepth(s.Result)
	bucket.spare = true
	return append(append(statements, other, bucket), doubt(warnings)...)
}
