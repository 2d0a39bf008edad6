package views

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"mfq/analysis"
	"mfq/internal/station"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

var _ = declare(panel{name: "size", summary: "capacity against buffer", figure: sizeFigure, wants: analysis.Wants{Size: true},
	places: []place{{view: "size", rank: 1, row: 1, column: 1}}})

func sizeFigure(s Scene) plot.Figure {
	need := s.Verdict.OfQueue()
	if need.Goal.Kind == analysis.SlowdownGoal {
		return slowdownFigure(s)
	}
	f := plot.Figure{Title: "Capacity needed", X: s.workAxis("buffer", plot.Log)}
	if !s.Size.OK() {
		return empty(f, s.Size.Err.Error())
	}
	var factor float64
	scale, floor := plot.Linear, 0.0
	if s.Target.PerArrival && s.Target.Noun != "" {
		scale, floor = plot.Log, s.Load*s.Service // a buffer of a few arrivals needs many times the mean rate
	}
	f.Y, factor = s.rateAxis(scale)
	place := func(buffer, _ float64) float64 { return buffer }
	if each := s.Station.Each; each > 0 {
		var inTime float64
		f.X, inTime = s.timeAxis("wait", plot.Log)
		f.Title, f.Y, factor, floor = "Servers needed", plot.Axis{}, 1/each, 0
		place = func(buffer, service float64) float64 { return station.Delay(buffer, service) * inTime }
	}
	if need.Goal.Kind == analysis.LossGoal || s.Station.Finite || cmp.Or(s.Scenario.Method, "auto") != "auto" {
		f.X.Name += " (the curves are for overflow, by the auto method)"
	}
	var buffers, capacities [][]float64
	for i, c := range s.Size.Value.Curves {
		look := seriesLooks[i]
		look.Name = "P=" + analysis.Probability(c.Prob)
		if len(c.Buffers) == 0 {
			look.Absent = "no rate is enough"
		}
		for k, buffer := range c.Buffers {
			look.X = append(look.X, place(buffer, c.Capacities[k]))
		}
		f.Curves = append(f.Curves, through(look, look.X, times(c.Capacities, factor)))
		buffers, capacities = append(buffers, look.X), append(capacities, f.Curves[i].Y)
	}
	if len(slices.Concat(buffers...)) == 0 {
		return empty(f, "no rate is enough for buffers of these sizes")
	}
	f.X, f.Y = s.frame("size", f.X.Spanning(buffers...), f.Y.Spanning(append(capacities, []float64{floor * factor})...), nil, slices.Concat(capacities...))
	mark := func(name string, marker rune, ink canvas.Ink, buffer, service float64) {
		f.Curves = append(f.Curves, plot.Curve{Name: name, Ink: ink, Marker: marker, Shape: plot.Points, Measured: true,
			X: []float64{place(buffer, service)}, Y: []float64{service * factor}})
	}
	mark("now", 'N', canvas.Orange, s.Target.Work, s.Service)
	if need.OK() && !need.Goal.Counted && !need.Goal.Unlimited() {
		mark("needed", '@', canvas.Strong, need.Value.Buffer, need.Value.Service)
	}
	f.Guides = []plot.Guide{{Horizontal: true, At: s.Load * s.Service * factor, Label: "mean", Ink: canvas.Muted}}
	return f
}

// minorMethods are the first to leave the advice table where rows are short.
var minorMethods = []string{"fbm", "cdtsq-mwm", "msq-wig", "cdtsq-wig", "ctsq", "power-law"}

var _ = declare(panel{name: "advice", table: adviceTable, wants: analysis.Wants{Size: true},
	places: []place{{view: "size", rank: 3, row: 2, column: 2}}})

func adviceTable(s Scene) document.Table {
	if t := partsTable(s); t.Header != nil {
		return t
	}
	t := document.Table{Title: "What each method advises", Header: []string{"method", "capacity", "against the answer"}}
	if !s.Size.OK() {
		return document.Table{Title: t.Title, Note: s.Size.Err.Error()}
	}
	if s.Size.Value.Advice == nil {
		return document.Table{Title: t.Title, Note: "only replay can size this queue: the formulas are for one FIFO server with no limit"}
	}
	need := s.Verdict.OfQueue()
	if s.Verdict.Replayed != nil { // the headline is for another goal
		_, goal, _ := wording.Goal(s.Result, need.Goal)
		t.Title, t.Header[2] = "For "+goal, "against the replay"
	}
	for _, a := range s.Size.Value.Advice {
		r := document.Row{Cells: []string{a.Method}, Mark: need.OK() && a.Method == need.Value.Method}
		if !r.Mark && !s.discusses(a.Method) {
			continue
		}
		r.Minor = !r.Mark && (!a.OK() || slices.Contains(minorMethods, a.Method))
		switch {
		case !a.OK():
			r.Reason = cmp.Or(errors.Unwrap(a.Err), a.Err).Error() // the wrapping names the method, as the row does
		case need.OK():
			r.Cells = append(r.Cells, s.Units.Rate(wording.RateUp(s.Units, a.Value)), gapText(a.Value/need.Value.Service))
		default:
			r.Cells = append(r.Cells, s.Units.Rate(wording.RateUp(s.Units, a.Value)))
		}
		t.Rows = append(t.Rows, r)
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
