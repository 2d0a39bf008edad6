package views

import (
	"fmt"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/plot"
)

var _ = declare(panel{name: "links", table: linksTable, wants: analysis.Wants{Links: true}, leastWidth: 56,
	places: []place{{view: "size", rank: 2, row: 2, column: 1}}})

func linksTable(s Scene) table {
	t := table{title: "At the usual rates"}
	if !s.Links.OK() {
		t.note = s.Links.Err.Error()
		return t
	}
	if len(s.Links.Value) == 0 {
		t.note = "no usual rate is near the need"
		return t
	}
	whose := "the time"
	if s.Target.PerArrival {
		whose = counted(s.Result)
	}
	t.header = []string{"rate", "load", "99% wait", "late", "buffer needed"}
	t.note = fmt.Sprintf("late: the share of %s over %s", whose, s.Target.Buffer.Describe(s.Units))
	if s.Target.Loss {
		t.header[3] = "lost"
		t.note = fmt.Sprintf("lost: the share of %s dropped by a buffer of %s", counted(s.Result), s.Target.Buffer.Describe(s.Units))
	}
	if s.Lead().OK() && s.Lead().Value.Method == analysis.Steady {
		t.note += "; it and the wait are from one run"
	}
	found := false
	for _, link := range s.Links.Value {
		buffer := "unknown"
		if link.Buffer.OK() {
			buffer = s.Units.Amount(link.Buffer.Value)
		}
		share := link.Late
		if s.Target.Loss {
			share = link.Lost
		}
		enough := s.Lead().OK() && link.Service >= s.Lead().Value.Service
		t.rows = append(t.rows, row{mark: enough && !found,
			cells: []string{s.Units.Rate(link.Service), analysis.Number(link.Load), s.Units.Time(link.Wait99), analysis.Percent(share), buffer}})
		found = enough
	}
	return t
}

var _ = declare(panel{name: "bucket", summary: "a token bucket's depth against its rate", figure: bucketFigure, wants: analysis.Wants{Buckets: true, Size: true},
	places: []place{{view: "size", rank: 4, row: 1, column: 2}}})

func bucketFigure(s Scene) plot.Figure {
	f := plot.Figure{Title: "Token bucket", Y: s.workAxis("depth", plot.Log)}
	if !s.Buckets.OK() {
		f.Empty = s.Buckets.Err.Error()
		return f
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
		f.Empty = "the traffic has no bursts for a bucket to hold"
		return f
	}
	f.Curves = []plot.Curve{depths}
	if depth := s.Bucket.Value.Depth; s.Bucket.OK() && depth > 0 {
		f.Curves = append(f.Curves, plot.Curve{Name: "now: " + s.Units.Amount(depth), Ink: canvas.Orange, Marker: 'N', Shape: plot.Points, Measured: true,
			X: []float64{s.Bucket.Value.Service * factor}, Y: []float64{depth}})
	}
	return s.fitted("bucket", f)
}

// bucketDepth is the token bucket at the current rate.
func bucketDepth(r *analysis.Result) statement {
	if !r.Bucket.OK() {
		return statement{label: "Bucket", long: r.Bucket.Err.Error()}
	}
	text := fmt.Sprintf("a token bucket %s deep at %s delays nothing", r.Units.Amount(r.Bucket.Value.Depth), r.Units.Rate(r.Service))
	if r.Lead().OK() && r.Lead().Value.Method == analysis.Steady {
		text += " in one run; a longer one may need more"
	} else if r.Bucket.Value.Largest == 0 {
		text += ", as far as slots show"
	}
	return statement{label: "Bucket", long: text}
}

// shaper adds the tc command that holds the answer. It stays on one line, so that it can be copied.
func (p *Page) shaper(r *analysis.Result) {
	if tbf, err := r.Shaper(); err != nil {
		p.say(statement{label: "Shape", long: err.Error()})
	} else if tbf != nil {
		text := "In this Linux command, which mfq does not run, burst is the bucket's depth and limit is the buffer, " +
			"both in bytes and with room for a whole packet. Replace eth0 with your interface."
		if r.Scenario.Input.Overhead != "" {
			text += " The sizes include --overhead, so give tc the same with its overhead option."
		}
		p.say(statement{label: "Shape", long: text})
		command := fmt.Sprintf("tc qdisc replace dev eth0 root tbf rate %dbit burst %d limit %d", 8*tbf.Rate, tbf.Burst, tbf.Limit)
		p.blocks = append(p.blocks, command)
	}
}
