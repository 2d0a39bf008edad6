package views

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/views/canvas"
	"mfq/views/plot"
)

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

func adviceTable(s Scene) table {
	t := table{title: "What each method advises", header: []string{"method", "capacity", "against the answer"}}
	if !s.Size.OK() {
		return table{title: t.title, note: s.Size.Err.Error()}
	}
	for _, a := range s.Size.Value.Advice {
		r := row{cells: []string{a.Method}, mark: s.Need.OK() && a.Method == s.Need.Value.Method}
		r.spare = !r.mark && (!a.OK() || a.Method == "fbm" || strings.HasPrefix(a.Method, "c") || a.Method == "power-law" || a.Method == "msq-wig")
		if !a.OK() {
			r.reason = strings.TrimPrefix(a.Err.Error(), a.Method+": ")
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

// goal is the target in words, at length and in brief.
func goal(r *analysis.Result) (long, short string) {
	buffer, share := r.Target.Buffer.Describe(r.Units), analysis.Percent(r.Target.Prob)
	switch {
	case r.Target.Loss:
		return fmt.Sprintf("to lose at most %s of the work with a buffer of %s", share, buffer), fmt.Sprintf("for %s lost at %s", share, buffer)
	case r.Target.IsDelay:
		long = fmt.Sprintf("to keep the delay under %s for all but %s of the time", buffer, share)
	default:
		long = fmt.Sprintf("to keep the queue under %s for all but %s of the time", buffer, share)
	}
	if r.Target.Prob < 1e-5 {
		return long, fmt.Sprintf("for P[over %s] ≤ %s", buffer, share)
	}
	return long, fmt.Sprintf("for %.6g%% within %s", 100*(1-r.Target.Prob), buffer)
}

// spanText writes a range, with the unit once if both ends share it.
func spanText(a sizing.Answer, write func(float64) string) string {
	low, high := write(a.Low), write(a.High)
	number, unit, _ := strings.Cut(low, " ")
	if _, highUnit, _ := strings.Cut(high, " "); unit == highUnit {
		low = number
	}
	return low + " to " + high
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
	long, short := goal(r)
	rate, span := r.Units.NamedRate(a.Service), spanText(a, r.Units.Rate)
	return []statement{
		{label: "Needs", long: rate + " " + long, short: rate + " " + short, ink: canvas.Strong},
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
		{label: "Range", long: spanText(a, r.Units.Amount) + " (90%) on another stretch of such traffic"},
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
			other.long += " (90%: " + spanText(buffer.Value, s.Units.Amount) + ")"
		} else {
			other.long = buffer.Err.Error()
		}
	}
	return append(append(statements, other), doubt(s.NeedWarnings())...)
}
