package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
	if sc := s.Scenario; sc.Burst > 0 && sc.ZoomTo == 0 && sc.ZoomEnd == 0 && s.Timeline.Burst == 0 {
		f.Empty = cmp.Or(NoBursts(s.Result), fmt.Sprintf("there is no burst %d at this rate; give --burst a lower number", sc.Burst))
		return f, nil
	}
	var factor float64
	f.X, factor = s.timeAxis("time", plot.Linear)
	f.X.Zero = s.axisZero()
	f.X.Min, f.X.Max = s.Timeline.Start*factor, s.Timeline.End*factor
	return f, times(s.Timeline.Edges, factor)
}

var _ = declare(panel{name: "trace", summary: "the rate over time", figure: traceFigure, wants: analysis.Wants{Timeline: true}, pinned: pinnedOverTime,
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
	f.Guides = []plot.Guide{{Horizontal: true, At: s.Service * factor, Name: "service rate", Ink: canvas.Orange}}
	if line.Burst > 0 {
		f.Title = fmt.Sprintf("Burst %d", line.Burst)
	}
	if line.Closeup != nil {
		return s.closeupFigure(f, y, factor)
	}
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
	return f
}

// longestLayerName fits in the legend on 80 columns. The first layer is never left unnamed.
const longestLayerName = 46

// layerLooks are those of a burst's cause and of the contributors after it.
var layerLooks = []plot.Curve{
	{Ink: canvas.Red, Marker: plot.Solid}, {ShortName: "2nd", Ink: canvas.Violet, Marker: plot.Hatched},
	{ShortName: "3rd", Ink: canvas.Gold, Marker: plot.Ruled}, {ShortName: "4th", Ink: canvas.Sky, Marker: plot.Crossed},
}

// closeupFigure adds the rate from single arrivals, stacked by contributor where there are any.
func (s Scene) closeupFigure(f plot.Figure, y plot.Axis, factor float64) plot.Figure {
	near := s.Timeline.Closeup
	edges, total := times(near.Edges, s.Units.Slot.Seconds()), times(near.Total, factor)
	f.Title += " · " + analysis.Counted(int64(near.Count), s.Subject().Noun)
	_, f.Y = s.frame("closeup", f.X, y.Spanning(total, []float64{0, 1.1 * s.Service * factor}), nil, total)
	if near.Layers == nil {
		f.Curves = []plot.Curve{{Name: "rate in each " + s.Units.Time(near.Step), Ink: canvas.Blue, Shape: plot.Area, X: edges, Y: total}}
	}
	for i, layer := range near.Layers {
		c := plot.Curve{Name: "the rest", ShortName: "rest", Ink: canvas.Blue, Marker: plot.Pale}
		if layer.Of != nil {
			c = layerLooks[i]
			c.Name = layer.Of.Words
			if i == 0 && near.HasCause && layer.Of.Broad && len(near.Layers) > 2 {
				c.Name = "other " + c.Name
			}
			if i == 0 && layer.Of.Least != "" {
				c.ShortName = strings.TrimSuffix(c.Name, layer.Of.Words) + layer.Of.Least
			} else if letters := []rune(c.Name); i == 0 && len(letters) > longestLayerName {
				c.ShortName = string(letters[:longestLayerName]) + "…"
			}
		}
		c.Shape = plot.Stacked
		f.Curves = append(f.Curves, through(c, edges, times(layer.Rate, factor)))
	}
	return f
}

var _ = declare(panel{name: "queue", summary: "the queue's length over time", figure: queueFigure, wants: analysis.Wants{Timeline: true, Backlog: true}, pinned: pinnedOverTime,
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
	name, lengths := "longest queue", s.Timeline.Queue
	if s.Timeline.OfArrivals {
		name += " of " + s.Subject().Noun
	}
	if near := s.Timeline.Closeup; near != nil && near.Queue != nil {
		edges, lengths = times(near.QueueEdges, s.Units.Slot.Seconds()), near.Queue
	}
	longest := slices.Max(lengths)
	_, f.Y = s.frame("queue", f.X, s.workAxis("length", plot.Linear).Spanning([]float64{0, 1.2 * longest}), nil, []float64{longest})
	f.Curves = []plot.Curve{{Name: name, ShortName: "longest", Ink: canvas.Green, Shape: plot.Area, Peaks: true, X: edges, Y: lengths}}
	f.Guides = []plot.Guide{{Horizontal: true, At: s.Target.Work, Name: "buffer", Ink: canvas.Pink}}
	if s.Station.Finite {
		f.Guides[0].At, f.Guides[0].Name = s.Target.Limit, "limit"
	}
	return f
}

// pinnedOverTime outlines a pinned trace or its queue, if it was pinned with the same times in view.
func pinnedOverTime(s Scene, f *plot.Figure, old plot.Figure) []plot.Curve {
	if s.Scenario.Input.Pace != nil {
		old.X.Max = max(old.X.Max, f.X.Max) // a shaper can make the trace longer
	}
	old.X.Zero = f.X.Zero // another day's traffic is compared from its start
	if s.Trace == nil || old.Empty != "" || old.X != f.X {
		return nil
	}
	outline := old.Curves[0]
	if outline.Shape == plot.Stacked {
		outline = old.Total()
	}
	if slices.ContainsFunc(append(slices.Clip(f.Curves), f.Total()), func(c plot.Curve) bool { return slices.Equal(c.Y, outline.Y) }) {
		return nil
	}
	if highest := slices.Max(outline.Y); highest > f.Y.Max {
		f.Y = f.Y.Spanning([]float64{f.Y.Min, highest})
	}
	outline.Shape = plot.Envelope
	return []plot.Curve{outline}
}

var _ = declare(panel{name: "histogram", summary: "a slot's work, trace against model", figure: histogramFigure, wants: analysis.Wants{Histogram: true},
	places: []place{{view: "trace", rank: 4, row: 3, column: 2}}})

func histogramFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Histogram"}
	if !s.Histogram.OK() {
		return empty(f, s.Histogram.Err.Error())
	}
	h := s.Histogram.Value
	x := s.workAxis("work in a slot", plot.Linear)
	x.Min, x.Max = h.Edges[0], h.Edges[len(h.Edges)-1]
	y := plot.Axis{Name: "share of slots", Scale: plot.Log, Notation: plot.Power}
	f.X, f.Y = s.frame("histogram", x, y.Spanning([]float64{max(1e-5, 2/float64(len(s.Subject().Series.Values))), 1}), h.Edges, nil)
	for _, c := range []plot.Curve{through(traceLook, h.Edges, h.Trace), through(modelLook, h.Edges, h.Model)} {
		if first := slices.IndexFunc(c.Y, func(share float64) bool { return share > 0 }); first >= 0 {
			c.Shape, c.X, c.Y = plot.Steps, c.X[first:], c.Y[first:]
			f.Curves = append(f.Curves, c)
		}
	}
	return f
}
