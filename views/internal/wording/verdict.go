// Package wording says a result in plain words: the verdict, the needs, the waits and the
// causes of bursts. Reports and the explorer share it.
package wording

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/internal/doubt"
	"mfq/sample"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// Doubt is the gravest warning. It keeps its line when there is none, so that the
// plots below do not jump as warnings come and go.
func Doubt(warnings []string) document.Statements {
	switch len(warnings) {
	case 0:
		return document.Statements{{}}
	case 1:
		return document.Statements{{Label: "Doubt", Long: warnings[0], Ink: canvas.Warning, InDetails: true}}
	}
	return document.Statements{{Label: "Doubt", Long: warnings[0], More: fmt.Sprintf("i: %d more", len(warnings)-1), Ink: canvas.Warning}}
}

// meanRate is a trace's mean, or the one that a model has in the long run, which the load is of.
func meanRate(r *analysis.Result) float64 {
	if src := r.Subject(); !src.IsModel || r.Service == 0 {
		return src.Mean
	}
	return r.Load * r.Service
}

// rates says how fast the traffic is. The mean is left out where a header has it.
func rates(r *analysis.Result, withMean bool) document.Statement {
	src, u := r.Subject(), r.Units
	busiest := src.Resolution
	if busiest.Slots == 0 {
		return document.Statement{Label: "Rate", Long: "mean " + u.NamedRate(meanRate(r)) + "; the trace is too short for a peak rate"}
	}
	peak, where, ratio := "peak "+u.NamedRate(busiest.Peak), " in the busiest slot", ""
	if busiest.Slots > 1 {
		where = " in the busiest " + u.Time(float64(busiest.Slots))
	}
	if withMean {
		peak = fmt.Sprintf("mean %s, peak %s", u.NamedRate(meanRate(r)), u.Rate(busiest.Peak))
	}
	if src.IsModel {
		where += " of one run"
	}
	if mean := meanRate(r); mean > 0 {
		ratio = ", " + analysis.Number(busiest.Peak/mean) + " times the mean"
	}
	return document.Statement{Label: "Rate", Long: peak + where + ratio, Middle: peak + ratio, Short: peak}
}

// burstiness says in plain words how long bursts last, and then in the field's terms.
func burstiness(src *analysis.Source) document.Statement {
	s := document.Statement{Label: "Bursts", InDetails: true}
	if !src.Hurst.OK() {
		s.Long = src.Hurst.Err.Error()
		return s
	}
	h, d := src.Hurst.Value, src.Diagnosis
	switch {
	case !h.Valid() && d.OK(): // a doubt gives the reason
		s.Long = "follow no one law, so there is no valid H"
	case !h.Valid() || !d.OK():
		s.Long, s.Short = h.String(), BriefHurst(h)
	case d.Value.Class == "unclear":
		s.Long, s.Short = "follow no clear law: "+h.String(), "follow no clear law: "+BriefHurst(h)
	default:
		memory := "come at all time scales: "
		if d.Value.Class == "short-range" {
			memory = "soon average out: "
		}
		s.Long, s.Middle, s.Short = memory+kind(d.Value)+", "+h.String(), memory+h.String(), memory+BriefHurst(h)
	}
	return s
}

// need is the leading answer and, on a line of its own, how sure that is. The others follow.
func need(r *analysis.Result) document.Statements {
	lead := r.Verdict.Lead
	lines := append(Answer(r, lead), document.Statement{})[:2]
	if !lead.OK() && r.Verdict.Replayed == nil {
		return lines
	}
	if a, span := lead.Value, &lines[1]; lead.OK() && lead.Goal.Kind != analysis.SlowdownGoal && lead.Goal.Kind != analysis.PeakGoal {
		if a.AtLeast != "" { // a range would suggest an upper bound
			span.Long, span.Short = "no upper end: the true need may be far higher", ""
		}
		span.Middle = span.Long
		if a.Method == analysis.Steady {
			span.Long += ", in the steady state"
		} else if !isTooWide(a) && a.Method != byTheory {
			span.Long += ", by " + a.Method
		}
	}
	return append(lines, Beside(r)...)
}

// HasLink says whether the rate is one that the user has in mind. A model is always studied at some load.
func HasLink(r *analysis.Result) bool {
	return r.Scenario.FixesRate() || r.Trace == nil
}

// mostDoubts is how many doubts a verdict gives. The others stand among the particulars.
const mostDoubts = 2

// Labelled makes a statement of each warning.
func Labelled(label string, warnings []string) (lines document.Statements) {
	for _, warning := range warnings {
		lines = append(lines, document.Statement{Label: label, Long: warning, Ink: canvas.Warning})
	}
	return lines
}

// Verdict is the answer, its range, what a given link would do, the cause, and the doubts that could change the answer.
func Verdict(r *analysis.Result) document.Statements {
	lines := append(Textbook(r), need(r)...)
	if HasLink(r) {
		lines = append(lines, onTheLink(r)...)
	}
	noBurst := r.Bursts.OK() && len(r.Bursts.Value.List) == 0
	if !errors.Is(r.Bursts.Err, analysis.ErrPending) && (HasLink(r) || !noBurst) { // most views never ask for bursts
		lines = append(lines, worstBurst(r))
	}
	gravest := shownDoubts(r.Verdict).Texts()
	return append(lines, Labelled("Doubt", gravest[:min(mostDoubts, len(gravest))])...)
}

// Particulars are what the verdict leaves out, apart from H.
func Particulars(r *analysis.Result) document.Statements {
	lines := document.Statements{rates(r, true)}
	if r.Target.Reason != "" {
		flag := "--delay"
		if r.Station.Limit == r.Target.Buffer || r.Target.Loss && !r.Station.Finite {
			flag = "--limit"
		}
		lines = append(lines, document.Statement{Label: "Target", Long: r.Target.Buffer.Describe(r.Units) + " is " + r.Target.Reason + "; " + flag + " sets another"})
	}
	if r.Verdict.Lead.Goal.Kind == analysis.PeakGoal {
		lines = append(lines, document.Statement{Label: "Target", Long: "none, as totals this long hide delays; --delay sizes for one all the same"})
	}
	lines = slices.Concat(lines, SlotNeed(r), aboutSenders(r))
	if finer := finerDelays(r); HasLink(r) && finer != nil {
		finer[0].Label = "Waits"
		lines = append(lines, finer...)
	}
	gravest := shownDoubts(r.Verdict)
	rest := slices.Concat(gravest[min(mostDoubts, len(gravest)):], r.Verdict.Notes.Without(doubt.Scaling)) // Memory has those
	return append(lines, Labelled("Note", rest.Texts())...)
}

func hurstDoubts(src *analysis.Source) []string {
	if !src.Diagnosis.OK() {
		return nil
	}
	return src.Diagnosis.Value.Warnings
}

// Memory says how long bursts last, with the evidence and the doubts about H.
func Memory(src *analysis.Source) document.Statements {
	if !src.Hurst.OK() {
		return Diagnosis(src)
	}
	return slices.Concat(document.Statements{burstiness(src)}, Diagnosis(src), Labelled("Note", hurstDoubts(src)))
}

// HowRead is how the input was read, without the advice that the verdict or a doubt gives.
func HowRead(series *sample.Series) string {
	if advice := series.Mixed(); advice != "" {
		return strings.Replace(series.How, "; "+advice, "", 1)
	}
	return series.How
}

// shownDoubts leaves out those that an answer beside the lead settles.
func shownDoubts(v analysis.Verdict) doubt.List {
	doubts := v.Doubts
	if v.Directions != nil {
		doubts = doubts.Without(doubt.MixedDirections)
	}
	if v.Transfers != nil {
		doubts = doubts.Without(doubt.Reacts)
	}
	return doubts
}

// Overview is the verdict as the first screen has it.
func Overview(r *analysis.Result) document.Statements {
	waits := onTheLink(r)
	if !r.Station.Finite {
		waits = waits[:1]
	}
	if !HasLink(r) { // the line is kept, so that the plots do not jump
		waits = document.Statements{{Label: "Delay", Long: "turn the load or the rate to see the waits on such a link", Short: "turn the load to see it", Ink: canvas.Muted}}
	}
	second := burstiness(r.Subject())
	if book := Textbook(r); book != nil {
		second = book[0]
	}
	return slices.Concat(document.Statements{rates(r, false), second}, need(r), waits, document.Statements{worstBurst(r)}, Doubt(shownDoubts(r.Verdict).Texts()))
}

// Summary is one line on what is loaded, to stand beside the verdict.
func Summary(r *analysis.Result) string { return r.Subject().Series.Name + extent(r, true) }

// AfterName is the header, after the traffic's name.
func AfterName(r *analysis.Result, withCount bool) string {
	return extent(r, withCount) + " · mean " + r.Units.NamedRate(meanRate(r))
}

// extent says how much traffic there is.
func extent(r *analysis.Result, withCount bool) (text string) {
	src, u := r.Subject(), r.Units
	if src.Textbook != nil {
		text += " model, " + queueName(r)
	} else if src.IsModel {
		text += " model, no trace"
	} else if records := src.Series.Records; records > 0 && withCount {
		text += " · " + analysis.Counted(records, recordNoun(src))
	}
	since := ""
	if in := r.Scenario.Input; in.From > 0 {
		since = " from " + analysis.Seconds(in.From.Seconds())
	} else if in.FromSlot > 0 {
		since = " from " + u.Time(float64(in.FromSlot))
	}
	slots := len(src.Series.Values)
	if u.Slot > 0 {
		text += " · " + u.Time(float64(slots)) + since + " · slot " + u.Time(1)
	} else {
		text += " · " + analysis.Counted(int64(slots), "slots") + since
	}
	return text
}

// recordNoun calls a table's rows what the verdict calls them, where each is one arrival.
func recordNoun(src *analysis.Source) string {
	if a := src.Series.Arrivals; a != nil && src.Noun != "" && int64(a.Len()) == src.Series.Records {
		return src.Noun
	}
	return src.Series.Noun
}
