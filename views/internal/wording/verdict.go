// Package wording says a result in plain words: the verdict, the needs, the waits and the
// causes of bursts. Reports and the explorer share it.
package wording

import (
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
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

// need is the leading answer and, on a line of its own, how sure that is.
func need(r *analysis.Result) document.Statements {
	lines := CapacityAnswer(r)
	if !r.Lead().OK() {
		return append(lines, document.Statement{})
	}
	a, span := r.Lead().Value, lines[1]
	if a.AtLeast != "" { // a range would suggest an upper bound
		span.Long, span.Short = "no upper end: the true need may be far higher", ""
	}
	span.Middle = span.Long
	if a.Method == analysis.Steady {
		span.Long += ", in the steady state"
	} else {
		span.Long += ", by " + a.Method
	}
	return document.Statements{lines[0], span}
}

// Verdict answers an engineer's questions: what the traffic is, what it needs, and what it meets now.
func Verdict(r *analysis.Result) document.Statements {
	return slices.Concat(document.Statements{rates(r, true), burstiness(r.Subject())}, need(r), OtherNeeds(r, false), document.Statements{delay(r)}, finerDelays(r), late(r), document.Statements{worstBurst(r)})
}

// HowRead is how the input was read, without the advice that the verdict or a doubt gives.
func HowRead(series *sample.Series) string {
	if advice := series.Mixed(); advice != "" {
		return strings.Replace(series.How, "; "+advice, "", 1)
	}
	return series.How
}

// Doubts are the warnings, after the advice to pick a direction, unless the verdict has the need of each.
func Doubts(r *analysis.Result) []string {
	if advice := r.Subject().Series.Mixed(); advice != "" && r.Needs.Directions == nil {
		return append([]string{advice}, r.Warnings...)
	}
	return r.Warnings
}

// Overview is the verdict as the first screen has it.
func Overview(r *analysis.Result) document.Statements {
	others := OtherNeeds(r, false)
	for i := range others {
		others[i].Minor = others[i].Label == "Also"
	}
	// The finer figures on delay are left to the details, so that the plots have room.
	return slices.Concat(document.Statements{rates(r, false), burstiness(r.Subject())}, need(r), others, document.Statements{delay(r), worstBurst(r)}, Doubt(Doubts(r)))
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
	if src.IsModel {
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
