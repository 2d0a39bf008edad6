package wording

import (
	"fmt"
	"path/filepath"

	"mfq/analysis"
	"mfq/internal/doubt"
	"mfq/sample"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// A Compared is what a comparison keeps of one trace's verdict.
type Compared struct {
	path     string
	question string // needs compare only if this is the same
	figure   string // empty if there is no answer
	ceiling  string // its rate; empty if there is none

	value, low, high  float64
	hasRange, atLeast bool
	loses             bool // TCP retransmits
}

// ToCompare keeps the leading answer of a member.
func ToCompare(m analysis.Member, r *analysis.Result) Compared {
	v := r.Verdict
	lead, a := v.Lead, v.Lead.Value
	c := Compared{path: sample.Printable(m.Value), loses: v.Doubts.Has(doubt.Retransmitted)}
	if v.Ceiling != nil {
		c.ceiling = r.Units.Rate(v.Ceiling.Rate)
	}
	if !lead.OK() {
		return c
	}
	factor, unit := r.Units.RateScale()
	_, goal, _ := Goal(r, lead.Goal)
	c.question, c.figure, c.value = goal+unit, figure(r, lead), a.Service
	switch {
	case lead.Solved == analysis.ForServers:
		factor = float64(r.Station.ServersAt(a.Service)) / a.Service
	case lead.Solved == analysis.ForBuffer:
		factor, c.value = 1, a.Buffer
		c.question += r.Units.Word() + Capacity(r, a.Service)
		c.figure = "a buffer of " + c.figure
	}
	c.value, c.low, c.high = c.value*factor, a.Low*factor, a.High*factor
	c.atLeast = a.AtLeast != ""
	c.hasRange = a.High > a.Low && !isTooWide(a)
	return c
}

// Change says how the need differs from one trace to another, and whether the ranges allow that.
func Change(before, after Compared) document.Statements {
	first, second := filepath.Base(before.path), filepath.Base(after.path)
	if first == second {
		first, second = before.path, after.path
	}
	both := fmt.Sprintf("the trace %s needs %s, and %s needs %s", first, before.figure, second, after.figure)
	if before.figure == "" || after.figure == "" {
		both = "one of them has no answer"
	}
	unclear := "these traces cannot show whether the need changed: "
	var lines []string
	switch {
	case after.ceiling != "" && before.ceiling == "":
		lines = []string{fmt.Sprintf("this shows no cure: %s sits at a ceiling of %s, so it holds only what got through a full link", second, after.ceiling), both}
	case after.ceiling != "":
		lines = []string{unclear + fmt.Sprintf("%s sits at a ceiling of %s, and %s at one of %s", first, before.ceiling, second, after.ceiling), both}
	case before.ceiling != "":
		lines = []string{unclear + fmt.Sprintf("%s sits at a ceiling of %s, which %s does not", first, before.ceiling, second), both}
	case before.figure == "" || after.figure == "":
		lines = []string{unclear + both}
	case before.question != after.question:
		lines = []string{unclear + "their targets, rates or units differ, so give the same flags for both, such as --delay"}
	default:
		lines = []string{changeInNeed(before, after, first, second)}
		if after.loses && !before.loses {
			lines = append(lines, "but TCP retransmits in "+second+", so its senders may have been held back")
		}
	}
	said := document.Statements{{Long: lines[0], Ink: canvas.Strong}}
	for _, line := range lines[1:] {
		said = append(said, document.Statement{Long: line})
	}
	return document.Sentences(said)
}

// changeInNeed is for two answers to one question.
func changeInNeed(before, after Compared, first, second string) string {
	if before.figure == after.figure {
		return fmt.Sprintf("the need is the same in %s as in %s: %s", second, first, after.figure)
	}
	size := "rose"
	switch ratio := after.value / before.value; {
	case before.value == 0:
	case ratio < 1:
		size = "fell by " + analysis.Percent(1-ratio)
	case ratio < 2:
		size = "rose by " + analysis.Percent(ratio-1)
	default:
		size = "rose " + analysis.Number(ratio) + "-fold"
	}
	text := fmt.Sprintf("the need %s, from %s in %s to %s in %s", size, before.figure, first, after.figure, second)
	lower := after
	if before.value < after.value {
		lower = before
	}
	switch {
	case lower.atLeast:
		return text + "; the lesser is only a lower bound, so that may be no real change"
	case !before.hasRange || !after.hasRange:
		return text + "; without a range for each, that may be chance"
	case after.high < before.low || before.high < after.low:
		return text + "; that is more than their 90% ranges allow"
	}
	return text + "; their 90% ranges overlap, so that may be chance"
}
