package views

import (
	"errors"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

// ReportWants is what the analysis must supply for a report.
var ReportWants = analysis.Wants{Table: true, Reaction: true, Responses: true, Timeline: true, Peaks: true, Links: true, Directions: true, Bursts: true}

// reportBlocks are the answer, and then its evidence. A brief report stops before the formulas and the models.
func reportBlocks(r *analysis.Result, brief bool) []document.Block {
	s, blocks := Scene{Result: r}, []document.Block{wording.Verdict(r)}
	if r.Course != nil {
		blocks = append(blocks, figuresTable(s))
	}
	if t := partsTable(s); t.Header != nil && wording.HasLink(r) {
		blocks = append(blocks, t)
	}
	if hasLinks(r) {
		blocks = append(blocks, linksTable(s))
	}
	about := document.Statements{{Label: "Input", Long: wording.Summary(r)}, {Label: "Read", Long: wording.HowRead(r.Subject().Series)}}
	blocks = append(blocks, document.Heading("The traffic over time"), about, wording.Traffic(r), s.figureBlock("trace", 12))
	if hasGrowth(s) {
		blocks = append(blocks, s.figureBlock("growth", 12))
	}
	blocks = append(append(blocks, worstBurstsBlocks(s)...), document.Heading("How often the queue is long"))
	if !brief {
		return append(append(blocks, s.figureBlock("tails", 21)), evidenceBlocks(s)...)
	}
	measured := *r
	measured.Scenario.Curves = leadingCurves(r)
	if r.Station.Classes != nil {
		measured.Scenario.Curves = nil
	}
	more := document.Statement{Long: "--full adds the formulas, the scaling and a model.", Ink: canvas.Muted}
	tail := Scene{Result: &measured}.figureBlock("tails", 14)
	if slices.ContainsFunc(tail.Curves, func(c plot.Curve) bool { return len(c.Y) > 0 }) && !hidden(r) {
		blocks = append(blocks, tail)
	}
	return append(blocks, append(wording.LongMemory(r.Subject()), more))
}

// hidden says that a ceiling hides the queue that the traffic would build, so that a replay would flatter it.
func hidden(r *analysis.Result) bool { return r.Verdict.Ceiling != nil && r.Verdict.Ceiling.Hides }

// worstBurstsBlocks list a few, and say what the traffic would need without their main cause.
func worstBurstsBlocks(s Scene) []document.Block {
	const listed = 3
	t := burstPanel(s)
	if t.Rows == nil || s.Trace == nil || hidden(s.Result) {
		return nil
	}
	t.Title += " at " + wording.Capacity(s.Result, s.Service)
	t.Rows = t.Rows[:min(listed, len(t.Rows))]
	blocks := []document.Block{document.Heading("The worst bursts"), t}
	if s.Cure != nil {
		cause := document.Statement{Long: "the main cause is " + s.Bursts.Value.Main.Words + "; mfq bursts has its filter, and the cures to paste"}
		blocks = append(blocks, append(document.Sentences(document.Statements{cause}), wording.Cure(s.Result)[1:]...))
	}
	return blocks
}

func evidenceBlocks(s Scene) (blocks []document.Block) {
	r := s.Result
	blocks = append(blocks, document.Heading("Waits and peaks"), wording.Particulars(r))
	if r.Subject().Peaks.OK() {
		blocks = append(blocks, peaksTable(s))
	}
	blocks = append(blocks, document.Heading("Formulas"))
	for _, src := range r.Sources() {
		if src.Queue.OK() && (r.Station.NoWait == nil || src == r.Subject()) {
			blocks = append(blocks, tailTable(r, src))
		}
	}
	memory := wording.Memory(r.Subject())
	if r.Model != nil {
		text := briefSpec(r.Spec)
		for _, fact := range r.Facts {
			text += " · " + fact.Name + " " + fact.Value
		}
		memory = append(memory, document.Statement{Label: "Model", Long: text})
	}
	return append(blocks, document.Heading("Long memory and scaling"), memory, s.figureBlock("moments", 18), s.figureBlock("scaling", 16), fitsTable(s))
}

func sizeBlocks(r *analysis.Result) []document.Block {
	lead := r.Verdict.Lead
	answer := wording.Size(r)
	switch {
	case lead.Solved != analysis.ForBuffer && hasLinks(r):
		return withLimiter(r, []document.Block{answer, linksTable(Scene{Result: r})})
	case lead.Solved != analysis.ForBuffer || !lead.OK():
		return withLimiter(r, []document.Block{answer})
	case r.Senders != nil:
		burst := "" // the one that refuses nobody would only give a column of zeros
		if r.Senders.Refused > 0 {
			burst = wording.Amount(r.Units, lead.Value.Buffer)
		}
		return withLimiter(r, []document.Block{answer, sendersTable(r, burst)})
	}
	return append([]document.Block{answer}, shaperBlocks(r)...)
}

func burstBlocks(r *analysis.Result) []document.Block {
	all, blocks := r.Bursts.Value, []document.Block{wording.BurstsHeadline(r)}
	needed := ""                 // the flags without which a cure would mean something else
	if r.Target.ChoseDirection { // a cure may leave the other direction the busier
		needed = analysis.QuotedFlag("direction", r.Scenario.Direction) + " "
	}
	if by := r.Scenario.Input.By; len(by) > 0 {
		needed += analysis.QuotedFlag("by", strings.Join(by, ",")) + " "
	}
	if !errors.Is(r.Lead().Err, analysis.ErrPending) {
		blocks = append(blocks, wording.Cure(r))
	}
	if r.Cure != nil {
		flags := []string{needed + analysis.QuotedFlag("without", all.Main.Flag), needed + analysis.QuotedFlag("pace", all.Main.PaceFlag)}
		if !r.Cure.Without.OK() {
			flags = flags[1:]
		}
		blocks = append(blocks, document.Verbatim{Label: "Try", Lines: flags})
	}
	if r.Cure != nil && r.Cure.Others != nil {
		classes := needed + analysis.QuotedFlag("class", "rest") + " " + analysis.QuotedFlag("class", all.Main.Flag)
		blocks = append(blocks, wording.Reordering(r), document.Verbatim{Label: "Try", Lines: []string{"--discipline priority " + classes, "--discipline fair " + classes}})
	}
	blocks = append(blocks, htbBlocks(r)...)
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
