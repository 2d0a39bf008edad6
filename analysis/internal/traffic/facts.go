package traffic

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/doubt"
	"mfq/internal/notation"
	"mfq/model"
	"mfq/sample"
)

// Facts are what the question must know of the traffic that is to be sized. The load is of the subject.
func (all Sources) Facts(j *stage.Job, spec model.Spec) question.Traffic {
	t := all.Sized
	facts := question.Traffic{Units: UnitsOf(j.Scenario, j.Trace), Mean: all.Subject.Expected, Simulated: t.Simulated, Step: t.Series.Step}
	p := t.Packets
	if p == nil {
		facts.NoArrivals = t.whyNoArrivals()
		return facts
	}
	facts.Noun, facts.Tick, facts.Classes = p.Read.Noun, p.Read.Tick, p.Read.ClassNames
	facts.MeanSize, facts.Largest = p.Read.Work/float64(p.Read.Len())*p.WhatIf.Grow, t.LargestPacket()
	facts.LargestArrival = p.Read.Largest * p.WhatIf.Grow
	if t.Renewal != nil {
		facts.MeanSize = t.Renewal.Size
	}
	facts.Textbook = t.Simulated && spec.Takes("ca")
	facts.HasSenders = p.Read.Flows != nil && len(p.Read.Flows.Fields()) > 0
	facts.MergesSenders = facts.HasSenders && p.Read.Flows.MergesSenders()
	facts.Reacting = p.reactingShare(j)
	return facts
}

func (t *Source) whyNoArrivals() string {
	switch {
	case t.noArrivals != "":
		return t.noArrivals
	case t.Renewal != nil:
		return "which a model makes only without a trace"
	case t.Simulated:
		return "and this model makes only totals in slots; use --model gg or poisson, or a trace"
	}
	return "and this trace has only totals in slots; read a capture or a list of requests, or pass --kind events if each row is one"
}

// UnitsOf gives the trace's units, or for a model alone what the flags say.
func UnitsOf(s study.Scenario, trace *sample.Series) units.Units {
	if trace != nil {
		u := units.Units{Work: trace.Unit, Slot: trace.Slot}
		if trace.Arrivals != nil && trace.Unit == "events" && trace.Noun == "events" { // its rows are counted
			u.Noun = trace.Arrivals.Noun
		}
		return u
	}
	return units.Units{Work: sample.Printable(cmp.Or(s.Input.Unit, "units")), Slot: s.Input.Slot}
}

// shortSlots is the length below which no figure deserves trust.
const shortSlots = 256

// Doubts say why the traffic cannot be analysed in full, and how it was read.
func (t *Source) Doubts() (doubts doubt.List) {
	if advice := t.Series.Mixed(); advice != "" {
		doubts = append(doubts, doubt.New(doubt.MixedDirections, advice))
	}
	switch {
	case t.Peak == 0 && t.Least == 0:
		doubts = append(doubts, doubt.New(doubt.NoTraffic, "every slot is zero, so there is no traffic to queue; check --value-col and any filter"))
	case t.Mean <= 0:
		doubts = append(doubts, doubt.New(doubt.NoTraffic, "the mean work is not above zero, so there is no load to queue"))
	case t.Variance == 0 && len(t.Series.Values) > 1:
		doubts = append(doubts, doubt.New(doubt.NoTraffic, "the traffic is constant: it has no bursts, and no queue builds at any load below 1"))
	}
	if n := len(t.Series.Values); n < shortSlots {
		doubts = append(doubts, doubt.New(doubt.FewSlots, fmt.Sprintf("too short to trust: scaling and tails need thousands of slots, not %d%s", n, t.FinerSlot())))
	}
	return slices.Concat(doubts, t.Series.Doubts(), t.own)
}

// FinerSlot suggests a finer slot, if the source has one to give.
func (t *Source) FinerSlot() string {
	if s := t.Series; s.Step < s.Slot && (s.Arrivals == nil || s.Arrivals.Tick < s.Slot) {
		return "; try a finer --slot"
	}
	return ""
}

// ClockDoubts say when the timestamps are too coarse for a delay, in seconds.
func (t *Source) ClockDoubts(delay float64) doubt.List {
	p := t.Packets
	if p == nil || p.Read.Tick.Seconds() <= delay/2 || p.Read.Tick <= time.Microsecond {
		return nil
	}
	return doubt.List{doubt.New(doubt.CoarseClock, fmt.Sprintf("the clock ticks only every %s, too coarse for a delay of %s: %s with the same timestamp count as one burst, so waits and needs may be overstated",
		notation.Duration(p.Read.Tick), notation.Seconds(delay), p.Read.Noun))}
}
