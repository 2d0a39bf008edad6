package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/internal/station"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
)

// ReportWants is what the analysis must supply for a report.
var ReportWants = analysis.Wants{Table: true, Timeline: true, Peaks: true, Links: true, Directions: true, Bursts: true}

func reportBlocks(r *analysis.Result) []document.Block {
	s, blocks := Scene{Result: r}, []document.Block{wording.Verdict(r)}
	if r.Links.OK() && r.Coarse == nil {
		blocks = append(blocks, linksTable(s))
	}
	about := document.Statements{{Label: "Input", Long: wording.Summary(r)}, {Label: "Read", Long: wording.HowRead(r.Subject().Series)}}
	memory := wording.Memory(r.Subject())
	if r.Model != nil {
		text := briefSpec(r.Spec)
		for _, fact := range r.Facts {
			text += " · " + fact.Name + " " + fact.Value
		}
		memory = append(memory, document.Statement{Label: "Model", Long: text})
	}
	blocks = append(blocks, document.Heading("Traffic"), append(about, wording.Particulars(r)...), memory)
	blocks = append(blocks, s.figureBlock("trace", 13))
	if r.Subject().Peaks.OK() {
		blocks = append(blocks, peaksTable(s))
	}
	blocks = append(blocks, document.Heading("Queue"), s.figureBlock("tails", 21))
	for _, src := range r.Sources() {
		if src.Queue.OK() {
			blocks = append(blocks, tailTable(r, src))
		}
	}
	return append(blocks, document.Heading("Scaling"), s.figureBlock("moments", 18), s.figureBlock("scaling", 16), fitsTable(s))
}

func tailTable(r *analysis.Result, src *analysis.Source) document.Table {
	t := document.Table{Title: "P[Q > b] for the trace", Header: []string{"b"}}
	if src.IsModel {
		t.Title = "P[Q > b] for " + r.Spec.Model.Name
	}
	t.Title += fmt.Sprintf(" at %s", r.Units.Rate(r.Service))
	write := func(label string, values []float64, text func(float64) string, last string) []string {
		cells := []string{label}
		for _, v := range values {
			cells = append(cells, text(v))
		}
		return append(cells, last)
	}
	t.Header = write("buffer", r.Buffers, func(b float64) string { return analysis.SI(b, r.Units.WorkSymbol()) }, "whole curve")
	delay := func(b float64) string { return r.Units.Time(station.Delay(b, r.Service)) }
	t.Add(write("as a delay", r.Buffers, delay, "")...)
	if src.Arrivals.OK() {
		var late, dropped, lost []float64
		a := src.Arrivals.Value
		for _, at := range a.Table {
			late, dropped, lost = append(late, a.Share(at.Late)), append(dropped, a.Share(at.Dropped)), append(lost, at.DroppedWork/a.Work)
		}
		t.Rows = append(t.Rows, document.Row{Cells: write(src.Noun+" late", late, analysis.Probability, ""), Mark: true})
		t.Add(write("  dropped", dropped, analysis.Probability, "")...)
		t.Add(write("  work lost", lost, analysis.Probability, "")...)
		t.Note = "Replay and the formulas give a share of time, from slots."
	}
	for i, c := range src.Queue.Value.Curves {
		if c.Method == arrivalsCurve {
			continue
		}
		if c.Err != nil {
			t.Rows = append(t.Rows, document.Row{Cells: []string{c.Method}, Reason: c.Err.Error()})
			continue
		}
		cells := write(c.Method, c.Table, analysis.Probability, missText(c.Miss))
		for k, b := range r.Buffers {
			cells[k+1] = tailText(c, b, c.Table[k])
			if c.Method == analysis.Simulated && b > c.EvidenceBuffer {
				cells[k+1] += "*"
			}
		}
		t.Rows = append(t.Rows, document.Row{Cells: cells, Mark: c == cmp.Or(wording.SteadyOf(r, src), src.Queue.Value.Curves[0])})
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
			t.Add(write("  work lost", src.Queue.Value.Losses, analysis.Probability, "")...)
		}
	}
	t.Note = strings.TrimSpace(strings.TrimSpace(t.Note) + " Mean queue and delay: " + wording.MeanQueues(r, src) + ".")
	return t
}

func sizeBlocks(r *analysis.Result) []document.Block {
	others := slices.Concat(wording.BesideNeeds(r, r.SolvesBuffer()), wording.SlotNeed(r, r.SolvesBuffer()))
	if r.SolvesBuffer() && r.Lead().OK() {
		answer := slices.Concat(wording.BufferAnswer(r, r.Lead().Value), others, document.Statements{wording.BucketDepth(r)})
		return append([]document.Block{answer}, shaperBlocks(r)...)
	}
	blocks := []document.Block{append(wording.CapacityAnswer(r), others...)}
	if r.Links.OK() && len(r.Links.Value) > 0 {
		blocks = append(blocks, linksTable(Scene{Result: r}))
	}
	return blocks
}

func burstBlocks(r *analysis.Result) []document.Block {
	all, blocks := r.Bursts.Value, []document.Block{wording.BurstsHeadline(r)}
	if r.Cure != nil {
		flags := []string{analysis.QuotedFlag("without", all.Main.Flag), analysis.QuotedFlag("pace", all.Main.PaceFlag)}
		if !r.Cure.Without.OK() {
			flags = flags[1:]
		}
		for i := 0; i < len(flags) && r.Target.ChoseDirection; i++ { // a cure may leave the other direction the busier
			flags[i] = analysis.QuotedFlag("direction", r.Scenario.Direction) + " " + flags[i]
		}
		blocks = append(blocks, wording.Cure(r), document.Verbatim{Label: "Try", Lines: flags})
	}
	for i, b := range all.List {
		blocks = append(blocks, wording.BurstDetails(r, i))
		if b.Filter != "" {
			blocks = append(blocks, document.Verbatim{Label: "Filter", Lines: []string{b.Filter}})
		}
	}
	return blocks
}

func fitBlocks(fits []analysis.Fit) (blocks []document.Block) {
	best := fits[0]
	if len(fits) > 1 {
		blocks = append(blocks, rankedTable(fits))
	}
	text := briefSpec(best.Spec)
	if best.Spec.Takes("p") {
		text += " · (1 − p)d² = " + analysis.Number(best.Strength())
	}
	answer := document.Statements{{Label: "Model", Long: text, Ink: canvas.Strong},
		{Label: "Misses", Long: "the trace's buffer quantiles by " + factorText(best.Factor) + " on average, at loads 0.3, 0.5 and 0.7"}}
	return append(blocks, append(answer, fitCaveats(fits)...), document.Verbatim{Lines: []string{"--model " + best.Spec.String()}})
}
