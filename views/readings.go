package views

import (
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
)

// cursor gives the target buffer both as work and as a delay.
func (s Scene) cursor() string {
	switch {
	case s.Service == 0:
		return s.Units.Amount(s.Target.Work)
	case s.Station.Servers > 1:
		return s.Units.Time(s.Target.Delay)
	}
	return s.Units.Amount(s.Target.Work) + " = " + s.Units.Time(s.Target.Delay)
}

// againstText heads a column of missText.
func againstText(baseline *analysis.Curve) string {
	if baseline == nil {
		return ""
	}
	return "against " + strings.Replace(baseline.Method, analysis.Replay, "trace", 1)
}

// missText is the typical factor between two curves. One that crosses the other is neither high nor low.
func missText(miss float64, crosses bool) string {
	size, side := miss, "high"
	if miss < 1 {
		size, side = 1/miss, "low"
	}
	if crosses {
		side = "off"
	}
	switch {
	case miss == 0:
		return ""
	case size >= 1000:
		return "far " + side
	case size >= 10:
		return fmt.Sprintf("×%.0f %s", size, side)
	}
	return fmt.Sprintf("×%.1f %s", size, side)
}

// tailText writes a curve's value at a buffer, marked where it is only a lower bound.
func tailText(c *analysis.Curve, buffer, p float64) string {
	return wording.LowerBound(c.Steady != nil && buffer > c.EvidenceBuffer) + analysis.Probability(p)
}

func (s Scene) reading(c *analysis.Curve) document.Row {
	look := tailLook(s.Result, c)
	r := document.Row{Key: look.Key(), Ink: look.Ink, Cells: []string{look.Name}, Reason: look.Absent}
	if c.Err != nil {
		return r
	}
	scale, note := "", c.Note
	if c.Scale > 0 {
		scale = s.Units.Time(c.Scale)
	}
	if subject := s.Subject(); c == subject.Queue.Value.Curves[0] {
		note = wording.LostWork(subject) + map[bool]string{false: " lost if finite", true: " of work lost"}[s.Station.Finite]
	} else if c.Method == arrivalsCurve {
		a := subject.Arrivals.Value
		if class := slices.Index(s.Station.Classes, c.Class); class >= 0 {
			a = a.Classes[class]
		}
		note = analysis.Percent(a.AtTarget.Lost) + " of " + subject.Noun + map[bool]string{false: " dropped if finite", true: " dropped"}[s.Station.Finite]
	} else if c.Measured() {
		note = fmt.Sprintf("mean of %d runs", s.Model.Runs)
	}
	if c.Steady != nil && s.Target.Work > c.EvidenceBuffer {
		note = "at least: " + c.Steady.Limit
	} else if c.Method == analysis.Simulated && s.Target.Work > c.EvidenceBuffer {
		note = "runs too short; " + note
	} else if s.Target.Work > c.EvidenceBuffer || c.AtTarget < c.EvidenceProb {
		if note != "" {
			note = "; " + note
		}
		note = "little evidence" + note
	}
	r.Cells = append(r.Cells, tailText(c, s.Target.Work, c.AtTarget), missText(c.MissAgainst(s.Subject().Queue.Value.Baseline())), scale, note)
	return r
}

func (s Scene) readings(keep func(*analysis.Curve) bool) document.Table {
	t := document.Table{Title: "At b = " + s.cursor(), Remarks: true, Header: []string{"", "P[Q>b]", againstText(s.Subject().Queue.Value.Baseline()), "scale", ""}}
	if q := s.Subject().Queue; !q.OK() {
		return document.Table{Title: t.Title, Note: q.Err.Error()}
	}
	shown := s.ShownCurves()
	for _, c := range s.Curves() {
		if keep(c) {
			r := s.reading(c)
			r.Mark = slices.Contains(shown, c.Key)
			if !r.Mark {
				r.Key, r.Minor = "  ", true
			}
			if s.Family != nil { // its markers are the members'
				r.Key = ""
			}
			t.Rows = append(t.Rows, r)
		}
	}
	return t
}

var _ = declare(panel{name: "formulas", table: formulasTable, wants: analysis.Wants{Cursor: true}, leastWidth: 58,
	places: []place{{view: "tails", rank: 2, row: 2, column: 1}}})

// formulasTable reads every method for the subject, and the model's that are drawn.
func formulasTable(s Scene) document.Table {
	if t := partsTable(s); t.Header != nil {
		return t
	}
	shown := s.ShownCurves()
	t := s.readings(func(c *analysis.Curve) bool {
		return c.OfModel == s.Subject().IsModel && s.discusses(c.Key) && s.Station.NoWait == nil || slices.Contains(shown, c.Key)
	})
	if reason := s.Station.NoBacklog; reason != nil {
		t.Note = "no formula applies: each " + reason.Error()
	} else if s.Station.NoWait != nil {
		t.Note = "the formulas give the total backlog, which in this order of service is no wait"
	} else if t.Header != nil {
		t.Note = "mean queue and delay: " + wording.MeanQueues(s.Result, s.Sources()...)
	}
	return t
}

// cursorReadings reads the drawn curves at the cursor.
func cursorReadings(s Scene) document.Table {
	shown := s.ShownCurves()
	t := s.readings(func(c *analysis.Curve) bool { return slices.Contains(shown, c.Key) })
	if t.Header == nil {
		return document.Table{}
	}
	if s.Station.NoWait != nil {
		t.Header[1] = "late"
	}
	t.Header[0] = s.cursor()
	var foot []string
	for i := range t.Rows {
		t.Rows[i].Mark = false
	}
	if s.Pinned != nil {
		pinned := document.Row{Key: "──", Ink: canvas.Muted, Cells: []string{"pinned"}}
		if c := s.Pinned.Curve(s.Pinned.ShownCurves()[0]); c != nil && c.Err == nil {
			pinned.Cells = []string{"pinned " + kindOf(tailLook(s.Pinned, c)), analysis.Probability(c.At(s.Target.Work))}
		}
		t.Rows = append(t.Rows, pinned)
	}
	if curve := s.eq4Curve(); curve != nil && s.Station.NoWait == nil {
		foot = append(foot, curve.Note)
	}
	lost := "work lost with this buffer: "
	if s.Station.Finite {
		lost = "work lost at the limit of " + s.Station.Limit.Describe(s.Units) + ": "
	}
	t.Note = strings.Join(append(foot, lost+wording.LostWork(s.Subject())), " · ")
	return t
}

// CurveMenu lists every curve with a tick beside those that sc shows.
func CurveMenu(r *analysis.Result, sc analysis.Scenario) (items []MenuItem) {
	shown := r.CurveKeys(sc.Curves)
	for _, c := range r.Curves() {
		look := tailLook(r, c)
		item := MenuItem{Label: "[ ] " + look.Name, Detail: look.Absent, Ink: look.Ink, Value: c.Key}
		if slices.Contains(shown, c.Key) {
			item.Label = "[x] " + look.Name
		}
		if c.Err == nil {
			item.Detail = fmt.Sprintf("%-8s %-10s", analysis.Probability(c.AtTarget), missText(c.MissAgainst(r.Subject().Queue.Value.Baseline())))
			if at := slices.IndexFunc(analysis.Methods, func(m *analysis.Method) bool { return m.Name == c.Method }); at >= 0 {
				item.Detail += analysis.Methods[at].Summary
			}
		}
		items = append(items, item)
	}
	return items
}
