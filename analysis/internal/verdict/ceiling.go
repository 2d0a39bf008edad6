package verdict

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
	"mfq/internal/doubt"
	"mfq/internal/notation"
)

// heldDown is why an answer from a trace with a ceiling is only a lower bound.
const heldDown = "the trace shows only what got through a full link"

// bindingCeiling is the trace's ceiling, if that bears on the question. TCP fills any link now and then,
// which matters little to a rate far below it.
func bindingCeiling(j *stage.Job, t *traffic.Source, lead study.Answer) *traffic.Ceiling {
	const longShare, longSeconds, nearNeed = 0.2, 5, 0.85
	c := t.Ceiling(j)
	if c == nil || !c.Reacts || j.Question.Service >= c.Near {
		return c
	}
	isLong := c.Share >= longShare || c.Longest*t.Series.Slot.Seconds() >= longSeconds
	setsNeed := lead.OK() && lead.Value.Service >= nearNeed*c.Near
	if lead.Goal.Kind == question.Slowdown { // one download at the link's speed sets that by design
		setsNeed = setsNeed && c.Share >= longShare/2
	}
	if isLong || setsNeed {
		return c
	}
	return nil
}

// heedCeiling makes the answers lower bounds, puts the doubt first, and withholds a yes.
func heedCeiling(j *stage.Job, v *study.Verdict, t *traffic.Source, found *answers) {
	c := bindingCeiling(j, t, v.Lead)
	if c == nil {
		return
	}
	q, lead := j.Question, v.Lead
	meetsNeed := lead.OK() && lead.Solved != question.Buffer && q.Service >= lead.Value.Service
	v.Ceiling = &study.Ceiling{Rate: c.Rate, Share: c.Share, Hides: q.Service >= c.Near || meetsNeed}
	said := doubt.New(doubt.Ceiling, describeCeiling(j, t, c))
	for _, a := range []*study.Answer{&v.Lead, v.Replayed, v.Measured, v.Extrapolated, v.PerSlot, v.Transfers, &found.asked, &found.perSlot, &found.perArrival} {
		if a != nil && a.OK() {
			a.Value.AtLeast = cmp.Or(a.Value.AtLeast, heldDown)
			a.Value.Doubts = a.Value.Doubts.With(said)
		}
	}
	if v.Ceiling.Hides && !errors.Is(v.Enough.Err, errNoRateGiven) && !errors.Is(v.Enough.Err, study.ErrPending) && !errors.Is(lead.Err, sizing.ErrNoRate) {
		v.Enough = study.Outcome[bool]{Err: fmt.Errorf("the traffic was already held to %s where it was recorded; %s", t.Units().Rate(c.Rate), remedy(c))}
	}
	v.Doubts = slices.Insert(v.Doubts, 0, said)
}

func remedy(c *traffic.Ceiling) string {
	if c.Packets == nil {
		return "measure before the bottleneck, or add its count of drops"
	}
	return "capture before the bottleneck, on the side of the senders"
}

func describeCeiling(j *stage.Job, t *traffic.Source, c *traffic.Ceiling) string {
	u := t.Units()
	text := fmt.Sprintf("the traffic sits at a ceiling of %s for %s, %s of the time", u.Rate(c.Rate), u.Time(c.Time), notation.Percent(c.Share))
	if c.Spells > 1 {
		text += fmt.Sprintf(", in %d spells of up to %s", c.Spells, u.Time(c.Longest))
	}
	if who := t.Filler(j, c); who != "" {
		if strings.HasPrefix(who, "from ") || strings.HasPrefix(who, "to ") {
			who = "traffic " + who
		}
		text += ", and " + who + " fills " + map[bool]string{false: "it", true: "the longest"}[c.Spells > 1]
	}
	unless := ""
	if !c.Imposed {
		unless = "unless that is the sender's own pace, "
	}
	return text + ": " + unless + "a full link or a shaper held back or dropped the rest, so the need may be far higher; " + remedy(c)
}

// addRetransmissions says that packets are lost already, where that is over 1% or there is a ceiling to explain it.
func addRetransmissions(j *stage.Job, v *study.Verdict, t *traffic.Source) {
	const leastCount = 10
	leastShare := 0.01
	if v.Ceiling != nil {
		leastShare = 0.001
	}
	seen := t.Repeats(j, v.Ceiling != nil)
	share := float64(seen.Repeated) / float64(max(1, seen.Segments))
	if seen.Repeated < leastCount || share < leastShare {
		return
	}
	text := fmt.Sprintf("%s of TCP's data segments, %d of %d, are retransmitted or out of order: the path already loses packets, and its senders may want more than they got",
		notation.Percent(share), seen.Repeated, seen.Segments)
	v.Doubts = append(v.Doubts, doubt.New(doubt.Retransmitted, text)).GravestFirst()
}

// belowCeiling leaves out the rates that a trace with a ceiling would wrongly show to be enough.
func belowCeiling(v study.Verdict, links []study.Link) []study.Link {
	if v.Ceiling == nil {
		return links
	}
	return slices.DeleteFunc(slices.Clone(links), func(l study.Link) bool { return l.Service >= v.OfQueue().Value.Service })
}
