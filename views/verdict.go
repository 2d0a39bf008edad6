package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views/canvas"
)

// A statement is one labelled line of plain words.
type statement struct {
	label string
	// The longest of these that fits is shown; only long is required.
	long, middle, short, least string
	ink                        canvas.Ink
	more                       string // at the right edge: how to see the rest
	wraps                      bool   // long may take several lines where there is room
	spare                      bool   // shown only where there is room
	inDetails                  bool   // the details dialog has the whole text, should it be cut here
}

const labelWidth = 7

// drawStatements returns the rows that it took. With room to spare it wraps the long
// forms; otherwise each statement has one line.
func drawStatements(c canvas.Canvas, statements []statement, roomy bool) (y int) {
	body := c.Sub(labelWidth, 0, c.W, c.H)
	for _, s := range statements {
		if s.spare && !roomy {
			continue
		}
		c.Text(0, y, s.label, canvas.Accent)
		if roomy && s.wraps {
			y = body.Paragraph(y, s.long, s.ink)
			continue
		}
		for _, shorter := range []string{s.middle, s.short, s.least} {
			if shorter != "" && c.Width(s.long) > body.W {
				s.long = shorter
			}
		}
		line := body
		if s.more != "" || c.Width(s.long) > body.W && s.inDetails {
			line = body.Sub(0, 0, body.Right(body.W, y, cmp.Or(s.more, "i: more"), canvas.Accent)-1, body.H)
		}
		line.Text(0, y, s.long, s.ink)
		y++
	}
	return y
}

// doubt is the gravest warning. It keeps its line when there is none, so that the
// plots below do not jump as warnings come and go.
func doubt(warnings []string) []statement {
	switch len(warnings) {
	case 0:
		return []statement{{}}
	case 1:
		return []statement{{label: "Doubt", long: warnings[0], ink: canvas.Warning, inDetails: true}}
	}
	return []statement{{label: "Doubt", long: warnings[0], more: fmt.Sprintf("i: %d more", len(warnings)-1), ink: canvas.Warning}}
}

// meanRate is a trace's mean, or the one that a model has in the long run, which the load is of.
func meanRate(r *analysis.Result) float64 {
	if src := r.Subject(); !src.IsModel || r.Service == 0 {
		return src.Mean
	}
	return r.Load * r.Service
}

// rates says how fast the traffic is. The mean is left out where a header has it.
func rates(r *analysis.Result, withMean bool) statement {
	src, u := r.Subject(), r.Units
	peak, where, ratio := "peak "+u.NamedRate(src.Peak), " in the busiest slot", ""
	if withMean {
		peak = fmt.Sprintf("mean %s, peak %s", u.NamedRate(meanRate(r)), u.Rate(src.Peak))
	}
	if src.IsModel {
		where += " of one run"
	}
	if mean := meanRate(r); mean > 0 {
		ratio = ", " + analysis.Number(src.Peak/mean) + " times the mean"
	}
	return statement{label: "Rate", long: peak + where + ratio, middle: peak + ratio, short: peak}
}

// burstiness says in plain words how long bursts last, and then in the field's terms.
func burstiness(src *analysis.Source) statement {
	s := statement{label: "Bursts", inDetails: true}
	if !src.Hurst.OK() {
		s.long = src.Hurst.Err.Error()
		return s
	}
	h, d := src.Hurst.Value, src.Diagnosis
	switch {
	case !h.Valid() && d.OK(): // a doubt gives the reason
		s.long = "follow no one law, so there is no valid H"
	case !h.Valid() || !d.OK():
		s.long, s.short = h.String(), briefHurst(h)
	case d.Value.Class == "unclear":
		s.long, s.short = "follow no clear law: "+h.String(), "follow no clear law: "+briefHurst(h)
	default:
		memory := "come at all time scales: "
		if d.Value.Class == "short-range" {
			memory = "soon average out: "
		}
		s.long, s.middle, s.short = memory+kind(d.Value)+", "+h.String(), memory+h.String(), memory+briefHurst(h)
	}
	return s
}

// need is the leading answer and, on a line of its own, how sure that is.
func need(r *analysis.Result) []statement {
	lines := capacityAnswer(r)
	if !r.Lead().OK() {
		return append(lines, statement{})
	}
	a, span := r.Lead().Value, lines[1]
	if a.AtLeast != "" { // a range would suggest an upper bound
		span.long, span.short = "no upper end: the true need may be far higher", ""
	}
	if span.middle = span.long; a.Method == analysis.Steady {
		span.long += ", in the steady state"
	} else {
		span.long += ", by " + a.Method
	}
	return []statement{lines[0], span}
}

// verdict answers an engineer's questions: what the traffic is, what it needs, and what it meets now.
func verdict(r *analysis.Result) []statement {
	return slices.Concat([]statement{rates(r, true), burstiness(r.Subject())}, need(r), asAlso(otherNeeds(r, false)), delays(r), []statement{worstBurst(r)})
}

// HowRead is how the input was read, without the advice that the verdict or a doubt gives.
func HowRead(series *sample.Series) string {
	if advice := series.Mixed(); advice != "" {
		return strings.Replace(series.How, "; "+advice, "", 1)
	}
	return series.How
}

// doubts are the warnings, after the advice to pick a direction, unless the verdict has the need of each.
func doubts(r *analysis.Result) []string {
	if advice := r.Subject().Series.Mixed(); advice != "" && r.Needs.Directions == nil {
		return append([]string{advice}, r.Warnings...)
	}
	return r.Warnings
}

func overviewHeadline(s Scene) []statement {
	r := s.Result
	others := asAlso(otherNeeds(r, false))
	for i := range others {
		others[i].spare = others[i].label == "Also"
	}
	// The finer figures on delay are left to the details, so that the plots have room.
	return slices.Concat([]statement{rates(r, false), burstiness(r.Subject())}, need(r), others, []statement{delays(r)[0], worstBurst(r)}, doubt(doubts(r)))
}

// summary is one line on what is loaded, to stand beside the verdict.
func summary(r *analysis.Result) string { return r.Subject().Series.Name + extent(r, true) }

// afterName is the header, after the traffic's name.
func afterName(r *analysis.Result, withCount bool) string {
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
	if slots := len(src.Series.Values); u.Slot > 0 {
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
