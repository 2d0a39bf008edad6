package views

import (
	"slices"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/data"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

func transferLinksTable(s Scene) document.Table {
	x := s.Reaction
	t := document.Table{Title: "Transfers at the usual rates", Header: []string{"rate", "load", "median", "95%", "95% slowdown"},
		Note: "slowdown: a transfer's time over its time in the trace"}
	if x.Links == nil {
		return document.Table{Title: t.Title, Note: analysis.ErrPending.Error()}
	}
	found := false
	for _, link := range x.Links {
		enough := link.Service >= x.Need.Value.Service*(1-1e-9)
		t.Rows = append(t.Rows, document.Row{Mark: enough && !found, Cells: []string{s.Units.Rate(link.Service), analysis.Number(s.Load * s.Service / link.Service),
			analysis.Seconds(link.Seconds[0]), analysis.Seconds(link.Seconds[1]), "×" + analysis.Number(link.Slowdown[1])}})
		found = enough
	}
	if len(x.Links) > 0 && wording.IsRough(s.Result, x.Links[0].Slowdown[1]) {
		t.Note += "; " + wording.RoughSlowdown
	}
	return t
}

var _ = declare(panel{name: "slowdown", summary: "how much longer TCP's transfers take, against the rate", figure: slowdownFigure, bears: hasTransfers, wants: analysis.Wants{Slowdowns: true},
	places: []place{{view: "size", rank: 5, row: 3, column: 1, extra: true}}})

func slowdownFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Slowdown of transfers", Y: plot.Axis{Name: "× captured time"}}
	if !s.Slowdowns.OK() {
		return empty(f, s.Slowdowns.Err.Error())
	}
	var factor float64
	f.X, factor = s.rateAxis(plot.Log)
	if !s.Station.Reacts {
		f.X.Name += " (quick estimate)"
	}
	for i, name := range []string{"median", "95th percentile"} {
		c := seriesLooks[1-i]
		c.Name, c.Measured = name, true
		for _, at := range s.Slowdowns.Value {
			c.X, c.Y = append(c.X, at.Service*factor), append(c.Y, at.Slowdown[i])
		}
		f.Curves = append(f.Curves, c)
	}
	target := s.Reaction.Slowdown
	f.Guides = []plot.Guide{{Horizontal: true, At: target, Label: "×" + analysis.Number(target), Ink: canvas.Muted}}
	if wording.HasLink(s.Result) {
		f.Guides = append(f.Guides, plot.Guide{At: s.Service * factor, Name: "service rate", Ink: canvas.Orange})
	}
	// Far above the target, the curves only climb.
	f.X.Min, f.X.Max = slices.Min(f.Curves[0].X), slices.Max(f.Curves[0].X)
	f.X, f.Y = s.frame("slowdown", f.X, f.Y.Spanning([]float64{0, 2.5 * target}), nil, nil)
	return f
}

var _ = declare(panel{name: "bloat", summary: "the trade between drops and delay as TCP's buffer grows", figure: bloatFigure, bears: hasTransfers, wants: analysis.Wants{Bloat: true},
	places: []place{{view: "size", rank: 6, row: 3, column: 2, extra: true}}})

func bloatFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Bufferbloat", Y: plot.Axis{Name: "wait in ms, and % dropped", Scale: plot.Log}}
	if !s.Bloat.OK() {
		return empty(f, s.Bloat.Err.Error())
	}
	trade := s.Bloat.Value
	if trade.Delays == nil {
		return empty(f, "at this rate even a second's buffer holds only a packet or two")
	}
	var seconds float64
	f.X, seconds = s.timeAxis("buffer at "+s.Units.Rate(s.Service), plot.Log)
	add := func(look plot.Curve, name, short string, values []float64, factor float64) {
		look.Name, look.ShortName, look.Measured = name, short, true
		for i, v := range values {
			if v > 0 {
				look.X, look.Y = append(look.X, trade.Delays[i]*seconds), append(look.Y, v*factor)
			}
		}
		if look.X == nil {
			look.Absent = "none"
		}
		f.Curves = append(f.Curves, look)
	}
	wait := "99% wait"
	if s.Station.Classes != nil {
		wait += " of " + s.Station.Classes[0]
	}
	add(seriesLooks[0], wait, "99% wait", trade.Waits, 1000*seconds)
	if trade.FairWaits != nil {
		add(seriesLooks[1], "the same if fair", "if fair", trade.FairWaits, 1000*seconds)
	}
	add(seriesLooks[2], "% of all packets dropped", "% dropped", trade.Dropped, 100)
	f.Guides = []plot.Guide{{At: s.Target.Delay * seconds, Label: s.Target.Buffer.Describe(s.Units), Ink: canvas.Muted}}
	return s.fitted("bloat", f)
}

// slowdownField is a member's column for its transfers, if they were timed.
func slowdownField(r *analysis.Result) []data.Field {
	if r.Reaction == nil || r.Reaction.Now == nil {
		return nil
	}
	return []data.Field{field("95% slowdown", "×"+analysis.Number(r.Reaction.Now.Slowdown[1]))}
}

func hasTransfers(s Scene) bool { return s.Reaction != nil }
