package views

import (
	"slices"
	"strconv"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/plot"
)

func (s Scene) overTime(title string) (f plot.Figure, edges []float64) {
	f = plot.Figure{Title: title, Gutter: 6}
	if s.Timeline == nil {
		f.Empty = analysis.ErrPending.Error()
		return f, nil
	}
	var factor float64
	f.X, factor = s.timeAxis("time", plot.Linear)
	f.X.Min, f.X.Max = float64(s.Timeline.From)*factor, float64(s.Timeline.To)*factor
	return f, times(s.Timeline.Edges, factor)
}

var _ = declare(panel{name: "trace", summary: "the rate over time", figure: traceFigure, wants: analysis.Wants{Timeline: true}, unpinned: true,
	places: []place{{view: "trace", rank: 1, row: 1, column: 1, strip: true}, {view: "overview", rank: 2, row: 1, column: 1}}})

func traceFigure(s Scene) plot.Figure {
	f, edges := s.overTime("Trace")
	if f.Empty != "" {
		return f
	}
	if s.Trace == nil {
		f.Title = "One run of " + s.Spec.Model.Name
	}
	y, factor := s.rateAxis(plot.Linear)
	line := s.Timeline
	mean, peak := times(line.Mean, factor), times(line.Peak, factor)
	_, f.Y = s.frame("trace", f.X, y.Spanning(mean, peak, []float64{0}), nil, peak)
	if line.To-line.From > 64 { // more slots than a small plot has columns
		f.Curves = []plot.Curve{
			{Name: "busiest slot", Ink: canvas.Sky, Shape: plot.Envelope, X: edges, Y: peak},
			{Name: "mean", Ink: canvas.Blue, Shape: plot.Area, X: edges, Y: mean},
		}
	} else {
		f.Curves = []plot.Curve{{Name: "rate in each slot", Ink: canvas.Blue, Shape: plot.Area, X: edges, Y: mean}}
	}
	if f.Y.Min < 0 {
		f.Curves[len(f.Curves)-1].Shape = plot.Steps
	}
	f.Guides = []plot.Guide{{Horizontal: true, At: s.Service * factor, Name: "service rate", Ink: canvas.Orange}}
	return f
}

var _ = declare(panel{name: "queue", summary: "the queue's length over time", figure: queueFigure, wants: analysis.Wants{Timeline: true, Backlog: true}, unpinned: true,
	places: []place{{view: "trace", rank: 2, row: 2, column: 1, strip: true}}})

func queueFigure(s Scene) plot.Figure {
	f, edges := s.overTime("Queue")
	if q := s.Subject().Queue; !q.OK() {
		f.Empty = q.Err.Error()
	} else if f.Empty == "" && s.Timeline.Queue == nil {
		f.Empty = analysis.ErrPending.Error()
	}
	if f.Empty != "" {
		return f
	}
	longest := slices.Max(s.Timeline.Queue)
	_, f.Y = s.frame("queue", f.X, s.workAxis("length", plot.Linear).Spanning([]float64{0, 1.2 * longest}), nil, []float64{longest})
	f.Curves = []plot.Curve{{Name: "longest queue", Ink: canvas.Green, Shape: plot.Area, Peaks: true, X: edges, Y: s.Timeline.Queue}}
	f.Guides = []plot.Guide{{Horizontal: true, At: s.Target.Work, Name: "buffer", Ink: canvas.Pink}}
	return f
}

var _ = declare(panel{name: "histogram", summary: "a slot's work, trace against model", figure: histogramFigure, wants: analysis.Wants{Histogram: true},
	places: []place{{view: "trace", rank: 4, row: 3, column: 1}}})

func histogramFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Histogram"}
	if !s.Histogram.OK() {
		f.Empty = s.Histogram.Err.Error()
		return f
	}
	h := s.Histogram.Value
	x := s.workAxis("work in a slot", plot.Linear)
	x.Min, x.Max = h.Edges[0], h.Edges[len(h.Edges)-1]
	y := plot.Axis{Name: "share of slots", Scale: plot.Log, Notation: plot.Power}
	f.X, f.Y = s.frame("histogram", x, y.Spanning([]float64{max(1e-5, 2/float64(len(s.Subject().Series.Values))), 1}), h.Edges, nil)
	for _, c := range []plot.Curve{through(traceLook, h.Edges, h.Trace), through(modelLook, h.Edges, h.Model)} {
		if c.Shape = plot.Steps; c.Y != nil {
			f.Curves = append(f.Curves, c)
		}
	}
	return f
}

var _ = declare(panel{name: "busy", table: busyTable, leastWidth: 50, wants: analysis.Wants{Timeline: true, Backlog: true},
	places: []place{{view: "trace", rank: 3, row: 3, column: 2}}})

func busyTable(s Scene) table {
	t := table{title: "Longest busy periods", header: []string{"", "starts at", "lasts", "peak queue", "as a delay"}, note: "b jumps to the next"}
	if s.Timeline == nil || len(s.Timeline.Busy) == 0 {
		return table{title: t.title, note: "the queue is never busy at this rate"}
	}
	for i, p := range s.Timeline.Busy {
		t.add(strconv.Itoa(i+1), s.Units.Time(float64(p.Start)), s.Units.Time(float64(p.End-p.Start)),
			s.Units.Amount(p.Peak), s.Units.Time(p.Peak/s.Service))
		t.rows[i].mark = s.Scenario.ZoomTo > 0 && p.Start >= s.Timeline.From && p.End <= s.Timeline.To
	}
	return t
}
