package views

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

var _ = declare(panel{name: "links", table: linksTable, wants: analysis.Wants{Links: true}, leastWidth: 56,
	places: []place{{view: "size", rank: 2, row: 2, column: 1}}})

func hasLinks(r *analysis.Result) bool {
	return r.Verdict.Lead.Goal.Kind != analysis.PeakGoal && linksTable(Scene{Result: r}).Rows != nil
}

func linksTable(s Scene) document.Table {
	t, need := document.Table{Title: "At the usual rates"}, s.Verdict.OfQueue()
	switch {
	case s.Verdict.Lead.Goal.Kind == analysis.SlowdownGoal:
		return transferLinksTable(s)
	case !s.Links.OK():
		return document.Table{Title: t.Title, Note: s.Links.Err.Error()}
	case len(s.Links.Value) == 0:
		return document.Table{Title: t.Title, Note: "no usual rate is near the need"}
	}
	goal, isLoss := need.Goal, need.Goal.Kind == analysis.LossGoal
	// In a finite queue the buffer is given, and where it is no backlog it would only stand for a wait.
	abandons := s.Station.Patience > 0
	hasBuffer := !s.Station.Finite && !abandons && (s.Station.NoWait == nil || s.Station.Separate() || goal.Counted || isLoss)
	shown := []bool{true, true, true, !isLoss, isLoss || s.Station.Finite || abandons, hasBuffer}
	t.Header = those(shown, "rate", "load", "99% wait", "late", "lost", "buffer needed")
	if need.Solved == analysis.ForServers {
		t.Title, t.Header[0] = "With more or fewer servers", ""
	}
	lost := "dropped by a buffer of " + cmp.Or(s.Station.Limit, goal.Buffer).Describe(s.Units)
	if goal.Unlimited() || !isLoss && !s.Station.Finite {
		lost = "that abandon"
	} else if abandons {
		lost = "that abandon or are " + lost
	}
	t.Note = strings.Join(those([]bool{shown[3], shown[4], isLoss && !s.Station.Finite && !goal.Unlimited(), need.Value.Method == analysis.Steady, hasBuffer && s.Needs.Measured != nil},
		fmt.Sprintf("late: the share of %s over %s", goal.Of, goal.Buffer.Describe(s.Units)),
		"lost: the share of "+goal.Of+" "+lost,
		"the wait is with no limit", "it and the wait are from one run", "the buffers are what this trace itself needed"), "; ")
	found := false
	for _, link := range s.Links.Value {
		buffer := "unknown"
		if link.Buffer.OK() && goal.Counted {
			buffer = wording.Places(link.Buffer.Value)
		} else if link.Buffer.OK() && link.Buffer.Value == 0 && s.TotalsPeak > 0 {
			buffer = "unseen"
		} else if link.Buffer.OK() {
			buffer = wording.Amount(s.Units, s.LimitFor(goal, link.Buffer.Value))
		}
		enough := need.OK() && link.Service >= need.Value.Service*(1-1e-9)
		t.Rows = append(t.Rows, document.Row{Mark: enough && !found,
			Cells: those(shown, wording.Capacity(s.Result, link.Service), analysis.Number(link.Load), s.Units.Time(link.Wait99), analysis.Percent(link.Late), analysis.Percent(link.Lost), buffer)})
		found = enough
	}
	return t
}

// those are the texts that are to be shown.
func those(shown []bool, texts ...string) (kept []string) {
	for i, text := range texts {
		if shown[i] {
			kept = append(kept, text)
		}
	}
	return kept
}

var _ = declare(panel{name: "bucket", summary: "a token bucket's depth against its rate", figure: bucketFigure, wants: analysis.Wants{Buckets: true, Size: true},
	places: []place{{view: "size", rank: 4, row: 1, column: 2}}})

func bucketFigure(s Scene) plot.Figure {
	if s.Scenario.View == "size" && (s.Bloat.OK() || errors.Is(s.Bloat.Err, analysis.ErrPending)) { // it applies, and says more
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
