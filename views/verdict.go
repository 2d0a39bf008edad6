package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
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

// verdict answers an engineer's questions.
func verdict(r *analysis.Result) []statement {
	src, u := r.Subject(), r.Units
	rate := statement{label: "Rate", short: fmt.Sprintf("mean %s, peak %s", u.NamedRate(src.Mean), u.Rate(src.Peak))}
	if rate.long = rate.short; src.Mean > 0 {
		rate.long += fmt.Sprintf(" in the busiest slot, %s times the mean", analysis.Number(src.Peak/src.Mean))
	}

	bursts := statement{label: "Bursts"}
	if !src.Hurst.OK() {
		bursts.long = src.Hurst.Err.Error()
	} else {
		h := src.Hurst.Value
		bursts.short, bursts.long = briefHurst(h), h.String()
		if h.Rough || !h.Valid() {
			bursts.least = bursts.short
		}
		if d := src.Diagnosis; d.OK() && h.Valid() {
			memory := map[string]string{"short-range": "soon average out", "unclear": "follow no one law"}[d.Value.Class]
			if memory == "" {
				memory = "come at all time scales"
			}
			bursts.short = kind(d.Value) + ", " + bursts.long
			bursts.long = memory + ": " + bursts.short
		}
	}

	needs := capacityAnswer(r)[0]
	if r.Lead().OK() && r.Lead().Value.AtLeast != "" { // a range would suggest an upper bound
		needs.long += ", by " + r.Lead().Value.Method
	} else if r.Lead().OK() {
		span := rateSpan(u, r.Lead().Value)
		factor, _ := u.RateScale()
		a := r.Lead().Value
		brief := fmt.Sprintf("%s (%s–%s) ", u.Rate(a.Service), analysis.SI(a.Low*factor, ""), analysis.SI(a.High*factor, ""))
		_, aim, leastAim := goal(r)
		needs.long += " (90%: " + span + "), by " + a.Method
		needs.middle = needs.short + " (90%: " + span + ")"
		needs.short, needs.least = brief+"for "+aim, brief+leastAim
		if r.Target.PerArrival { // naming the share matters more than the range
			needs.least = u.Rate(a.Service) + " for " + leastAim
		} else {
			needs.short = strings.Replace(needs.short, " of "+counted(r), "", 1)
		}
	}
	return slices.Concat([]statement{rate, bursts}, delays(r), []statement{needs}, otherNeeds(r, false), []statement{worstBurst(r)})
}

// doubts are the warnings, after the advice to pick a direction, unless the verdict has the need of each.
func doubts(r *analysis.Result) []string {
	if advice := r.Subject().Series.Mixed(); advice != "" && r.Needs.Directions == nil {
		return append([]string{advice}, r.Warnings...)
	}
	return r.Warnings
}

func overviewHeadline(s Scene) []statement {
	return append(verdict(s.Result), doubt(doubts(s.Result))...)
}

// summary is one line on what is loaded.
func summary(r *analysis.Result) string { return r.Subject().Series.Name + afterName(r) }

// afterName is the rest of the summary.
func afterName(r *analysis.Result) (text string) {
	src, u := r.Subject(), r.Units
	if src.IsModel {
		text += " model, no trace"
	} else if records := src.Series.Records; records > 0 {
		text += " · " + analysis.Counted(records, src.Series.Noun)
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
	return text + " · mean " + u.NamedRate(src.Mean)
}
