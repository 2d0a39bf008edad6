package views

import (
	"fmt"
	"math"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/views/canvas"
	"mfq/views/plot"
)

var _ = declare(panel{name: "connections", summary: "the tail of connection lengths, with its Pareto index α", figure: connectionsFigure, bears: hasArrivals, wants: analysis.Wants{Connections: true}, unpinned: true,
	places: []place{{view: "fit", rank: 9, row: 9, column: 2, extra: true}}})

func connectionsFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Connections", X: plot.Axis{Name: "length", Scale: plot.Log, Notation: plot.Time},
		Y: plot.Axis{Name: "share that last longer", Scale: plot.Log, Notation: plot.Power}}
	if !s.Connections.OK() {
		return empty(f, s.Connections.Err.Error())
	}
	c, measured := s.Connections.Value, traceLook
	measured.Name, measured.ShortName = notation.Counted(int64(c.Count), "connections"), "trace"
	if c.Cut > 0 {
		measured.Name += ", " + analysis.Count(int64(c.Cut)) + " cut by the end"
	}
	f.Curves = []plot.Curve{through(measured, c.Lengths, c.Longer)}
	f = s.fitted("connections", f)
	ends := []float64{c.From, max(f.X.Max, c.From)}
	f.Curves = append(f.Curves, plot.Curve{Name: fmt.Sprintf("Pareto, α = %.2f (95%%: %.2f to %.2f)", c.Alpha, c.Low, c.High), ShortName: fmt.Sprintf("α = %.2f", c.Alpha),
		Ink: canvas.Pink, Marker: '×', X: ends, Y: mapped(ends, func(length float64) float64 { return c.Above * math.Pow(length/c.From, -c.Alpha) }),
		About: "fitted to the longest connections. Trust it only where they follow the line; the queue's tail should then have slope 1 − α."})
	return f
}

func hasArrivals(s Scene) bool { return s.Trace != nil && s.Trace.Noun != "" }
