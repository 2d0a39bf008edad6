package views

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/internal/station"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
)

// tailTable reads every curve of a source at each of the report's buffers.
func tailTable(r *analysis.Result, src *analysis.Source) document.Table {
	t := document.Table{Title: "P[Q > b] for the trace", Header: []string{"b"}}
	if src.IsModel {
		t.Title = "P[Q > b] for " + r.Spec.Model.Name
	}
	t.Title += fmt.Sprintf(" at %s", wording.Capacity(r, r.Service))
	finite := " if finite"
	if r.Station.Finite {
		t.Title, finite = t.Title+", in a queue that holds "+r.Station.Limit.Describe(r.Units), ""
	}
	write := func(label string, values []float64, text func(float64) string, last string) []string {
		cells := []string{label}
		for _, v := range values {
			cells = append(cells, text(v))
		}
		return append(cells, last)
	}
	// What works on slots says nothing of a counted buffer.
	addOfWork := func(row document.Row) {
		for k, places := range r.Places {
			if places >= 0 {
				row.Cells[k+1] = "-"
			}
		}
		t.Rows = append(t.Rows, row)
	}
	t.Header = write("buffer", r.Buffers, func(b float64) string { return analysis.SI(b, r.Units.WorkSymbol()) }, againstText(src.Queue.Value.Baseline()))
	for k, places := range r.Places {
		if places >= 0 {
			t.Header[k+1] = wording.Places(places)
		}
	}
	delay := func(b float64) string { return r.Units.Time(station.Delay(b, r.Service)) }
	addOfWork(document.Row{Cells: write("as a delay", r.Buffers, delay, "")})
	if src.Arrivals.OK() {
		var late, dropped, lost []float64
		a := src.Arrivals.Value
		for _, at := range a.Table {
			late, dropped, lost = append(late, a.Share(at.Late)), append(dropped, at.Lost), append(lost, at.DroppedWork/a.Work)
		}
		t.Rows = append(t.Rows, document.Row{Cells: write(src.Noun+" late", late, analysis.Probability, ""), Mark: true})
		if c := r.Curve(theoryCurve); src.IsModel && c != nil && c.Err == nil {
			addOfWork(document.Row{Cells: write("  by "+src.Textbook.Name, c.Table, analysis.Probability, "")})
		}
		t.Add(write("  dropped"+finite, dropped, analysis.Probability, "")...)
		t.Add(write("  work lost"+finite, lost, analysis.Probability, "")...)
		for class := range a.Classes {
			t.Add(write("late in class "+strconv.Itoa(class+1), r.Curve("class"+strconv.Itoa(class+1)).Table, analysis.Probability, "")...)
		}
		t.Note = "Replay and the formulas give a share of time, from slots."
		if src.IsModel {
			t.Note = "The rows from simulated down count the ends of slots, by when a short queue has drained. "
		}
		if r.Station.NoWait != nil {
			t.Note = "Replay and the formulas give the share of time that the total backlog is above the buffer. In this order of service that is no wait."
		}
	}
	for i, c := range src.Queue.Value.Curves {
		if c.Method == arrivalsCurve || c.Method == theoryCurve && r.Trace == nil || c.Err != nil && c.Err == r.Station.NoBacklog {
			continue
		}
		if c.Err != nil {
			t.Rows = append(t.Rows, document.Row{Cells: []string{c.Method}, Reason: c.Err.Error()})
			continue
		}
		cells := write(c.Method, c.Table, analysis.Probability, missText(c.MissAgainst(src.Queue.Value.Baseline())))
		for k, b := range r.Buffers {
			cells[k+1] = tailText(c, b, c.Table[k])
			if c.Method == analysis.Simulated && b > c.EvidenceBuffer {
				cells[k+1] += "*"
			}
		}
		addOfWork(document.Row{Cells: cells, Mark: c == cmp.Or(wording.SteadyOf(r, src), src.Queue.Value.Curves[0])})
		if src.IsModel && len(r.Buffers) > 0 && slices.Max(r.Buffers) > c.EvidenceBuffer {
			past := r.Units.Amount(c.EvidenceBuffer)
			if c.Steady != nil {
				t.Note += "Past " + past + ", steady is a lower bound: " + c.Steady.Limit + ". "
			} else {
				t.Note += "* Past " + past + ", the simulated runs are too short to show the steady state. "
			}
		}
		if i == 0 && src.Noun == "" {
			if r.Scenario.Per == "arrival" {
				t.Add(write("  work late", src.Queue.Value.LateWork, analysis.Probability, "")...)
			}
			t.Add(write("  work lost"+finite, src.Queue.Value.Losses, analysis.Probability, "")...)
		}
	}
	if reason := r.Station.NoBacklog; reason != nil {
		t.Note = "The formulas are left out: each " + reason.Error() + "."
	} else if r.Station.NoWait == nil {
		t.Note = strings.TrimSpace(strings.TrimSpace(t.Note) + " Mean queue and delay: " + wording.MeanQueues(r, src) + ".")
	}
	return t
}
