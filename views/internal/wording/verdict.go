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

// Doubt is the gravest warning, as a sentence. It keeps its line when there is none, so that the
// plots below do not jump as warnings come and go.
func Doubt(warnings []string) document.Statements { return document.Sentences(gravest(warnings)) }

func gravest(warnings []string) document.Statements {
	switch len(warnings) {
	case 0:
		return document.Statements{{}}
	case 1:
		return document.Statements{{Long: warnings[0], Ink: canvas.Warning, InDetails: true}}
	}
	return document.Statements{{Long: warnings[0], More: fmt.Sprintf("i: %d more", len(warnings)-1), Ink: canvas.Warning}}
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
		return document.Statement{Long: "its mean is " + u.NamedRate(meanRate(r)) + "; the trace is too short for a peak rate"}
	}
	peak, where, ratio := "it peaks at "+u.NamedRate(busiest.Peak), " in the busiest slot", ""
	if busiest.Slots > 1 {
		where = " in the busiest " + u.Time(float64(busiest.Slots))
	}
	if withMean {
		peak = fmt.Sprintf("its mean is %s, and it peaks at %s", u.NamedRate(meanRate(r)), u.Rate(busiest.Peak))
	}
	if src.IsModel {
		where += " of one run"
	}
	if mean := meanRate(r); mean > 0 {
		ratio = ", " + analysis.Number(busiest.Peak/mean) + " times the mean"
	}
	return document.Statement{Long: peak + where + ratio, Middle: peak + ratio, Short: peak}
}

// burstiness says in plain words how long bursts last, and then in the field's terms.
func burstiness(src *analysis.Source) document.Statement {
	s := document.Statement{InDetails: true}
	if !src.Hurst.OK() {
		s.Long = "how long its bursts last is not known: " + src.Hurst.Err.Error()
		s.Short = src.Hurst.Err.Error()
		return s
	}
	h, d := src.Hurst.Value, src.Diagnosis
	switch {
	case !h.Valid() && d.OK(): // a doubt gives the reason
		s.Long, s.Short = "its bursts differ too much between time scales for one Hurst exponent H", "no one Hurst exponent H suits all its time scales"
	case !h.Valid() || !d.OK():
		s.Long, s.Short = h.String(), BriefHurst(h)
	case d.Value.Class == "unclear":
		s.Long, s.Short = "the trace cannot tell whether its bursts average out: "+h.String(), "it is unclear whether its bursts average out"
	default:
		memory := "its bursts come at all time scales: "
		if d.Value.Class == "short-range" {
			memory = "its bursts soon average out: "
		}
		if cycles := Cycles(src); cycles != "" {
			memory = "apart from " + cycles + ", " + memory
		}
		s.Least = memory[:len(memory)-2]
		s.Long, s.Middle, s.Short = memory+"it is "+kind(d.Value)+", and "+h.String(), memory+h.String(), memory+BriefHurst(h)
	}
	if h.RangeGiven() {
		const within = "in the fit range that you set, "
		s.Long, s.Middle, s.Short, s.Least = within+s.Long, "", within+BriefHurst(h), ""
	}
	return s
}

// need is the leading answer and, on a line of its own, how sure that is. The others follow.
func need(r *analysis.Result) document.Statements {
	lead := r.Verdict.Lead
	lines := append(answer(r, lead), document.Statement{})[:2]
	if !lead.OK() && r.Verdict.Replayed == nil {
		return lines
	}
	if a, span := lead.Value, &lines[1]; lead.OK() && !hidesBuffer(r, lead) && lead.Goal.Kind != analysis.SlowdownGoal && lead.Goal.Kind != analysis.PeakGoal {
		if a.AtLeast != "" { // a range would suggest an upper bound
			*span = document.Statement{Long: "the true need may be far higher"}
		}
		span.Middle = span.Long
		if a.Method == analysis.Steady {
			span.Long += ", in the steady state"
		} else if !isTooWide(a) && a.Method != byTheory && a.AtLeast == "" {
			span.Long += " (by " + strings.Replace(a.Method, analysis.Simulated, "simulation", 1) + ")"
		}
	}
	return slices.Concat(lines, beside(r), belowPeak(r, lead))
}

// HasLink says whether the rate is one that the user has in mind. A model is always studied at some load.
func HasLink(r *analysis.Result) bool {
	return r.Scenario.FixesRate() || r.Trace == nil
}

// mostDoubts is how many doubts a verdict gives. The others stand among the particulars.
const mostDoubts = 2

// warned makes a statement of each warning.
func warned(warnings []string) (lines document.Statements) {
	for _, warning := range warnings {
		lines = append(lines, document.Statement{Long: warning, Ink: canvas.Warning})
	}
	return lines
}

// Verdict is the answer, its range, what a given link would do, the cause, and the doubts that could change the answer.
func Verdict(r *analysis.Result) document.Statements {
	lines := slices.Concat(enough(r), closedForms(r), need(r))
	if HasLink(r) {
		lines = append(lines, onTheLink(r)...)
	}
	lines = append(lines, Calendar(r)...)
	noBurst := r.Bursts.OK() && len(r.Bursts.Value.List) == 0
	if !errors.Is(r.Bursts.Err, analysis.ErrPending) && (HasLink(r) || !noBurst) { // most views never ask for bursts
		lines = append(lines, worstBurst(r))
	}
	doubts := shownDoubts(r.Verdict).Texts()
	return document.Sentences(lines, joined(r), warned(doubts[:min(mostDoubts, len(doubts))]))
}

// Particulars are what the verdict leaves out, apart from H.
func Particulars(r *analysis.Result) document.Statements {
	lines := slices.Concat(slotNeed(r), aboutSenders(r))
	if HasLink(r) {
		lines = append(lines, finerDelays(r)...)
	}
	return document.Sentences(lines)
}

// Traffic says how fast the traffic is, where the target came from, and the doubts that the verdict had no room for.
func Traffic(r *analysis.Result) document.Statements {
	lines := document.Statements{rates(r, true)}
	if r.Target.Reason != "" {
		flag := "--delay"
		if r.Station.Limit == r.Target.Buffer || r.Target.Loss && !r.Station.Finite {
			flag = "--limit"
		}
		lines = append(lines, document.Statement{Long: "the target of " + r.Target.Buffer.Describe(r.Units) + " is " + r.Target.Reason + "; " + flag + " sets another"})
	}
	if r.Verdict.Lead.Goal.Kind == analysis.PeakGoal {
		lines = append(lines, document.Statement{Long: "there is no target, as totals this long hide delays; --delay sizes for one all the same"})
	}
	doubts := shownDoubts(r.Verdict)
	rest := slices.Concat(doubts[min(mostDoubts, len(doubts)):], r.Verdict.Notes.Without(doubt.Scaling)) // Memory has those
	return document.Sentences(lines, warned(rest.Texts()))
}

func hurstDoubts(src *analysis.Source) []string {
	if !src.Diagnosis.OK() {
		return nil
	}
	return src.Diagnosis.Value.Warnings
}

// LongMemory is the one line on how long bursts last.
func LongMemory(src *analysis.Source) document.Statements {
	return document.Sentences(document.Statements{burstiness(src)})
}

// Memory says how long bursts last, with the evidence and the doubts about H.
func Memory(src *analysis.Source) document.Statements {
	if !src.Hurst.OK() {
		return Diagnosis(src)
	}
	return append(document.Sentences(document.Statements{burstiness(src)}, warned(hurstDoubts(src))), Diagnosis(src)...)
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

// Overview is the verdict as the first screen has it. A small screen keeps five lines: the answer, what
// qualifies it most, what the rate on show does, and the gravest doubt or else the most that can be said of the bursts.
func Overview(r *analysis.Result) document.Statements {
	if r.Course != nil {
		return Course(r)
	}
	answers, waits := need(r), onTheLink(r)
	answers[0] = withJudgement(r, answers[0])
	answers[0].Rows = 2
	if book := closedForms(r); book != nil {
		answers = slices.Insert(answers, 1, book[0])
	}
	kept := 1
	if r.Verdict.Replayed != nil && len(answers) > 2 || r.Verdict.Measured != nil || r.Verdict.Extrapolated != nil {
		kept = min(2, len(answers)-1)
	}
	for i := range answers {
		answers[i].Minor = i > 0 && i != kept
	}
	if r.Station.Finite && len(waits) > 1 { // the drops matter more than the waits
		waits[0].Minor = true
		for i := range waits[2:] {
			waits[2+i].Minor = true
		}
	} else {
		waits = waits[:1]
	}
	doubts := shownDoubts(r.Verdict).Texts()
	last := append(document.Statements{rates(r, false), burstiness(r.Subject()), worstBurst(r)}, gravest(doubts)...)
	kept = 1
	if len(doubts) > 0 {
		kept = 3
	} else if r.Bursts.OK() && r.Bursts.Value.NoCause == nil && len(r.Bursts.Value.List) > 0 {
		kept = 2
	}
	for i := range last {
		last[i].Minor = i != kept
	}
	if r.Subject().Textbook != nil { // its bursts are those of Poisson arrivals
		last[0].Minor = len(doubts) > 0
		last = slices.Delete(last, 1, 3)
	}
	return document.Sentences(answers, waits, withCalendar(r, answers, last))
}

// Summary is one line on what is loaded, to stand beside the verdict.
func Summary(r *analysis.Result) string {
	if !r.HasTraffic() {
		return r.Subject().Series.Name + AfterName(r, true)
	}
	return r.Subject().Series.Name + extent(r, true)
}

// AfterName is the header, after the traffic's name.
func AfterName(r *analysis.Result, withCount bool) string {
	if c := r.Course; !r.HasTraffic() {
		return " · " + CourseInputs(c.Queue)
	} else if c != nil {
		return " model, " + c.Queue.Name() + " · " + CourseInputs(c.Queue)
	}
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
	since := Since(r, withCount)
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
