package wording

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// burstOffset writes when a burst started, finely enough to find it.
func burstOffset(r *analysis.Result, b analysis.Burst) string {
	if ByDate(r) {
		return BurstDate(r, b)
	}
	u := r.Units
	if u.Slot == 0 {
		return "slot " + analysis.Count(int64(b.Offset))
	}
	return notation.Offset(b.Offset*u.Slot.Seconds(), (b.End-b.Start)*u.Slot.Seconds())
}

// SenderAndShare reads "to 198.51.100.9 from port 11211, 40 flows: 99%".
func SenderAndShare(c analysis.Contributor) string {
	text := c.Words
	if c.Flows > 1 {
		text += ", " + analysis.Counted(int64(c.Flows), "flows")
	} else if c.Flows == 0 {
		text += ", many flows"
	}
	return fmt.Sprintf("%s: %.0f%%", text, math.Floor(100*c.Share+1e-6)) // down, so that shares never add up to more than 100
}

// Briefly leaves a sender's ports out of its words, if it has a name to show in their place.
func Briefly(c analysis.Contributor) analysis.Contributor {
	c.Words = cmp.Or(c.Brief, c.Words)
	return c
}

// worstBurst is the verdict's line. It keeps its place while the answer is awaited.
func worstBurst(r *analysis.Result) document.Statement {
	s := document.Statement{InDetails: true}
	switch {
	case ceilingHides(r):
		return unseenBursts(r)
	case !r.Bursts.OK():
		s.Long = r.Bursts.Err.Error()
		return s
	case len(r.Bursts.Value.List) == 0:
		s.Long = "no queue builds at this rate"
		return s
	}
	b := r.Bursts.Value.List[0]
	at := "at " + burstOffset(r, b)
	if seconds := b.Offset * r.Units.Slot.Seconds(); seconds >= 7200 && !ByDate(r) {
		at += " (" + analysis.Seconds(seconds) + " in)"
	}
	queued := ", with " + r.Units.Amount(b.Backlog) + " queued"
	if !HasLink(r) || replayMisleads(r) {
		queued = ""
	}
	worst := "the worst burst is "
	s.Long = worst + at + queued
	if !HasLink(r) {
		s.Long = fmt.Sprintf("at load %s, %s", analysis.Number(r.Load), s.Long)
	}
	switch {
	case b.Cause != nil && b.Cause.Broad && b.Next != nil:
		s.Long, s.Middle, s.Short = s.Long+", and is led by "+asNoun(SenderAndShare(b.Next[0])), worst+at+", and is led by "+asNoun(Briefly(b.Next[0]).Words), worst+cmp.Or(b.Cause.Least, b.Cause.Words)
	case b.Cause != nil:
		s.Long, s.Middle, s.Short = s.Long+", and comes "+asOrigin(SenderAndShare(*b.Cause)), worst+at+", "+asOrigin(Briefly(*b.Cause).Words), worst+cmp.Or(b.Cause.Least, b.Cause.Words)
	case r.Bursts.Value.NoCause == nil:
		s.Long, s.Short = s.Long+", and has no single cause", "the worst burst has no single cause"
	default:
		s.Middle, s.Short = s.Long, worst+at
		if b.Peak > b.Start && queued != "" {
			s.Long += " in " + r.Units.Time(b.Peak-b.Start)
		}
		if r.Subject().IsModel {
			s.Long += ", in one run"
		} else {
			s.Long += "; its senders are unknown"
		}
	}
	return s
}

// BurstsHeadline says what the bursts have in common, and how to read them.
func BurstsHeadline(r *analysis.Result) document.Statements {
	all, u := r.Bursts.Value, r.Units
	count, at := len(all.List), fmt.Sprintf("%s%s at %s (load %s)", r.Subject().Series.Name, inDirection(r.Verdict.Lead), Capacity(r, r.Service), analysis.Number(r.Load))
	if count == 0 {
		return document.Statements{{Label: "Bursts", Long: "none: no queue builds in " + at + "; try a lower --rate"}}
	}
	lines := document.Statements{{Label: "Bursts", Long: fmt.Sprintf("the %d worst in %s", count, at)}}
	if count == 1 {
		lines[0].Long = "the worst in " + at
	}
	say := func(label, text string, ink canvas.Ink) {
		lines = append(lines, document.Statement{Label: label, Long: text, Ink: ink})
	}
	switch {
	case all.NoCause != nil:
		say("Cause", "unknown: "+all.NoCause.Error(), canvas.Plain)
	case all.Main == nil:
		say("Cause", "no burst has a single one", canvas.Plain)
	case all.Behind == 0:
		say("Cause", "no burst has a single one; the largest part is "+all.Main.Words, canvas.Plain)
	case all.Main.Broad:
		say("Cause", "only a broad one, which singles out little: "+all.Main.Words, canvas.Plain)
	case all.Behind == count && count > 1:
		say("Cause", "one is behind them all: "+all.Main.Words, canvas.Strong)
	case 2*all.Behind > count && count > 1:
		say("Cause", fmt.Sprintf("one is behind most bursts, %d of the %d: %s", all.Behind, count, all.Main.Words), canvas.Strong)
	case count > 1:
		say("Cause", fmt.Sprintf("the main one, behind %d of the %d: %s", all.Behind, count, all.Main.Words), canvas.Strong)
	default:
		say("Cause", all.Main.Words, canvas.Strong)
	}
	if all.Period > 0 && all.OfMain {
		say("Period", "its bursts recur every "+u.Time(all.Period), canvas.Strong)
	} else if all.Period > 0 {
		say("Period", "bursts recur every "+u.Time(all.Period), canvas.Strong)
	}
	if all.Trace != nil && all.List[0].BuildUp <= 2 {
		say("Note", "hardly any queue builds at this rate, so these are one or two "+all.Trace.Noun+" each; try a lower --rate", canvas.Warning)
	}
	if all.Moved {
		say("Note", "the "+all.Trace.Noun+" have been moved or copied, so the bursts have no numbers, clock times or filters", canvas.Plain)
	}
	if all.Approximate {
		say("Note", "there are too many flows to tell all apart, so shares and counts of flows are approximate", canvas.Warning)
	}
	return lines
}

// Cure gives the verdict's need and, if the bursts have a main cause, the need without it and with it paced.
func Cure(r *analysis.Result) document.Statements {
	c, u, lead := r.Cure, r.Units, r.Verdict.Lead
	lines := answer(r, lead)[:1]
	if c == nil {
		return document.Sentences(lines)
	}
	need := func(outcome analysis.Outcome[sizing.Answer], words string) document.Statement {
		if !outcome.OK() {
			return document.Statement{Long: "there is no answer " + words + ": " + outcome.Err.Error()}
		}
		return document.Statement{Long: "it needs " + figure(r, analysis.Answer{Solved: lead.Solved, Outcome: outcome}) + " " + words}
	}
	if c.AsIs.Value.Method != lead.Value.Method && c.AsIs.OK() { // a formula would stretch each by its own factor
		lines = append(lines, need(c.AsIs, "for this trace itself, by replay, which the next figures compare with"))
	}
	paced := need(c.Paced, "with that cause paced at "+u.NamedRate(r.Bursts.Value.Main.Pace))
	if c.Paced.OK() {
		paced.Long += fmt.Sprintf(", which holds its own %s for up to %s", r.Target.Noun, analysis.Seconds(c.Held))
	}
	lines = append(lines, need(c.Without, "without that cause"), paced)
	if c.AsIs.OK() && c.Without.OK() && c.Without.Value.Service > 0.9*c.AsIs.Value.Service {
		lines = append(lines, document.Statement{Long: "other traffic sets the need; to see its bursts, add the --without below, or give a --rate near the need"})
	} else if c.AsIs.OK() && c.Paced.OK() && c.Paced.Value.Service > 0.9*c.AsIs.Value.Service {
		lines = append(lines, document.Statement{Long: "this pace saves little or nothing"})
	}
	return document.Sentences(lines)
}

// BurstDetails describes one burst, counting from 0.
func BurstDetails(r *analysis.Result, rank int) document.Statements {
	all, u := r.Bursts.Value, r.Units
	b := all.List[rank]
	when := fmt.Sprintf("at %s, for %s: %s queued, a wait of %s", burstOffset(r, b), u.Time(b.End-b.Start), u.Amount(b.Backlog), u.Time(b.Wait))
	lines := document.Statements{{Label: strconv.Itoa(rank + 1), Long: when, Ink: canvas.Strong}}
	if all.Trace == nil {
		return lines
	}
	var facts []string
	if !b.Clock.IsZero() {
		facts = append(facts, b.Clock.Format("2006-01-02 15:04:05.000000 UTC"))
	}
	records := analysis.Counted(int64(b.Records), all.Trace.Noun)
	if b.LastNumber > b.FirstNumber {
		records += fmt.Sprintf(", numbers %d to %d", b.FirstNumber, b.LastNumber)
	} else if b.FirstNumber > 0 {
		records += fmt.Sprintf(", number %d", b.FirstNumber)
	}
	lines = append(lines, document.Statement{Long: strings.Join(append(facts, records), "; "), Ink: canvas.Muted})
	label := "Next"
	switch {
	case all.NoCause != nil:
		return lines
	case b.Cause == nil && b.Next == nil:
		lines = append(lines, document.Statement{Label: "Cause", Long: "no single one, and no sender stands out"})
	case b.Cause == nil:
		lines, label = append(lines, document.Statement{Label: "Cause", Long: "no single one"}), "Most"
	case b.Cause.Broad && b.Next == nil:
		lines = append(lines, document.Statement{Label: "Cause", Long: SenderAndShare(*b.Cause) + "; no sender stands out"})
	case b.Cause.Broad:
		label = "Most"
		fallthrough
	default:
		lines = append(lines, document.Statement{Label: "Cause", Long: SenderAndShare(*b.Cause)})
	}
	for _, c := range b.Next {
		lines, label = append(lines, document.Statement{Label: label, Long: SenderAndShare(c)}), ""
	}
	if b.Plain {
		lines = append(lines, document.Statement{Label: "Note", Long: "these are plain shares of the work, since the build-up is most of the trace or no faster than its mean", Ink: canvas.Muted})
	}
	return lines
}

// asNoun gives a subject to a sender that is known only by its ends, as in "from 192.0.2.7".
func asNoun(sender string) string {
	if strings.HasPrefix(sender, "from ") || strings.HasPrefix(sender, "to ") {
		return "traffic " + sender
	}
	return sender
}

// asOrigin says "from" before a sender, once.
func asOrigin(sender string) string { return "from " + asNoun(strings.TrimPrefix(sender, "from ")) }
