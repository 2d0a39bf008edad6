package views

import (
	"fmt"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

var _ = declare(panel{name: "links", table: linksTable, wants: analysis.Wants{Links: true}, leastWidth: 56,
	places: []place{{view: "size", rank: 2, row: 2, column: 1}}})

func hasLinks(r *analysis.Result) bool {
	if x := r.Reaction; x != nil && x.Leads {
		return len(x.Links) > 0
	}
	return r.Links.OK() && len(r.Links.Value) > 0
}

func linksTable(s Scene) document.Table {
	t := document.Table{Title: "At the usual rates"}
	if x := s.Reaction; x != nil && x.Leads {
		return transferLinksTable(s)
	}
	if !s.Links.OK() {
		return document.Table{Title: t.Title, Note: s.Links.Err.Error()}
	}
	if len(s.Links.Value) == 0 {
		return document.Table{Title: t.Title, Note: "no usual rate is near the need"}
	}
	whose := "the time"
	if s.Target.PerArrival {
		whose = wording.Counted(s.Result)
	}
	t.Header = []string{"rate", "load", "99% wait", "late", "buffer needed"}
	if s.Station.Each > 0 {
		t.Title, t.Header[0] = "With more or fewer servers", ""
	}
	if s.Station.Reacts || s.Station.NoWait != nil && !s.Station.Separate() && !s.Target.Counted && !s.Target.Loss { // a buffer would only stand for a wait
		t.Header = t.Header[:4]
	}
	t.Note = fmt.Sprintf("late: the share of %s over %s", whose, s.Target.Buffer.Describe(s.Units))
	if s.Target.Loss {
		t.Header[3] = "lost"
		t.Note = fmt.Sprintf("lost: the share of %s dropped by a buffer of %s", wording.Counted(s.Result), s.Target.Buffer.Describe(s.Units))
	}
	if s.Lead().OK() && s.Lead().Value.Method == analysis.Steady {
		t.Note += "; it and the wait are from one run"
	}
	if s.Needs.Measured != nil {
		t.Note += "; the buffers are what this trace itself needed"
	}
	found := false
	for _, link := range s.Links.Value {
		buffer := "unknown"
		if link.Buffer.OK() && s.Target.Counted {
			buffer = wording.Places(link.Buffer.Value)
		} else if link.Buffer.OK() {
			buffer = wording.Amount(s.Units, link.Buffer.Value)
		}
		share := link.Late
		if s.Target.Loss {
			share = link.Lost
		}
		enough := s.Lead().OK() && link.Service >= s.Lead().Value.Service*(1-1e-9)
		t.Rows = append(t.Rows, document.Row{Mark: enough && !found,
			Cells: []string{wording.Capacity(s.Result, link.Service), analysis.Number(link.Load), s.Units.Time(link.Wait99), analysis.Percent(share), buffer}[:len(t.Header)]})
		found = enough
	}
	return t
}

var _ = declare(panel{name: "bucket", summary: "a token bucket's depth against its rate", figure: bucketFigure, wants: analysis.Wants{Buckets: true, Size: true},
	places: []place{{view: "size", rank: 4, row: 1, column: 2}}})

func bucketFigure(s Scene) plot.Figure {
	if s.Station.Reacts && s.Scenario.View == "size" {
		return bloatFigure(s)
	}
	f := plot.Figure{Title: "Token bucket", Y: s.workAxis("depth", plot.Log)}
	if !s.Buckets.OK() {
		return empty(f, s.Buckets.Err.Error())
	}
	var factor float64
	f.X, factor = s.rateAxis(plot.Log)
	depths := sourceLook(s.Subject())
	depths.Name = "least depth that delays nothing"
	for _, b := range s.Buckets.Value {
		if b.Depth > 0 {
			depths.X, depths.Y = append(depths.X, b.Service*factor), append(depths.Y, b.Depth)
		}
	}
	if depths.X == nil {
		return empty(f, "the traffic has no bursts for a bucket to hold")
	}
	f.Curves = []plot.Curve{depths}
	if depth := s.Bucket.Value.Depth; s.Bucket.OK() && depth > 0 {
		f.Curves = append(f.Curves, plot.Curve{Name: "now: " + wording.Amount(s.Units, depth), Ink: canvas.Orange, Marker: 'N', Shape: plot.Points, Measured: true,
			X: []float64{s.Bucket.Value.Service * factor}, Y: []float64{depth}})
	}
	return s.fitted("bucket", f)
}
