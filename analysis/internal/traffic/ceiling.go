package traffic

import (
	"math"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/arrivals"
	"mfq/internal/causes"
	"mfq/internal/ceiling"
	"mfq/internal/senders"
)

// nearCeiling is the share of a ceiling from which a rate counts as at it.
const nearCeiling = 0.9

// A Ceiling is that of a trace as it was recorded. Its rate and times are in slots.
type Ceiling struct {
	ceiling.Ceiling
	// Near is the least rate at which the trace, after the what-ifs, meets hardly any queue because of it.
	Near float64
	// Reacts says that it is filled by senders that take what rate they can get, and bulk that they send full segments, evenly.
	Reacts, bulk bool
	// Packets are those that it was found in; nil for totals.
	Packets *arrivals.Trace
}

// Ceiling is nil unless the trace has one that the question's rate does not explain away.
func (t *Source) Ceiling(j *stage.Job) *Ceiling {
	if t.Simulated || j.Trace == nil {
		return nil
	}
	needs := study.Glance
	if t.Packets != nil {
		needs = t.Packets.Needs()
	}
	c := t.ceiling.Get(j, needs, stage.Once{}, func() (*Ceiling, error) { return t.findCeiling(j) }).Value
	if c == nil || c.Imposed || c.bulk {
		return c
	}
	// One sender at a level rate may be a steady stream. The rate that the user has in mind tells which.
	given, ratio := j.Question.Given.Rate.IsSet(), j.Question.Service/c.Rate
	switch {
	case c.Reacts && c.Packets.Captured && (!given || ratio < 1.25):
		return c
	case given && math.Abs(ratio-1) < 0.03 && t.Variance > 0 && t.ID.whatIf.IsNone():
		return c
	}
	return nil
}

// findCeiling looks at the trace before --without and --pace, which would hide a ceiling or make one.
func (t *Source) findCeiling(j *stage.Job) (*Ceiling, error) {
	series := j.Trace
	if in := j.Scenario.Input; len(in.Without)+len(in.Pace) > 0 {
		recorded := j.Scenario
		recorded.Input.Without, recorded.Input.Pace = nil, nil
		var err error
		if series, err = Reread(j.Ctx, j.Request, recorded); err != nil {
			return nil, err
		}
	}
	var c *Ceiling
	switch trace, bits := series.Arrivals, units.BitsEach(series.Unit); {
	case trace == nil:
		if found := ceiling.InTotals(series.Values, int(series.Step/max(1, series.Slot))); found != nil {
			c = &Ceiling{Ceiling: *found}
		}
	case bits > 0 && trace.Noun != "requests" && series.Slot > 0:
		if found := ceiling.InPackets(trace); found != nil {
			c = ofPackets(*found, trace, bits, series.Slot.Seconds())
		}
	}
	if c != nil {
		c.Near = nearCeiling * c.Rate * t.ID.whatIf.Factor()
	}
	return c, nil
}

// ofPackets is nil for a ceiling that too little of the trace is at. TCP fills any link now and then.
func ofPackets(found ceiling.Ceiling, trace *arrivals.Trace, bitsEach, slotSeconds float64) *Ceiling {
	const fullSegment, longSpell = 1400 * 8, 1.0
	longest := *trace
	longest.Log = trace.Slice(found.First, found.Last+1)
	c := &Ceiling{Ceiling: found, Packets: trace, Reacts: senders.Reacts(&longest) > 0.5}
	c.bulk = c.Reacts && c.Spaced && longest.Largest*bitsEach >= fullSegment
	leastShare := 0.001
	if c.Reacts {
		leastShare = 0.02
	}
	if c.Share < leastShare && c.Longest < longSpell {
		return nil
	}
	c.Rate *= slotSeconds
	c.Time /= slotSeconds
	c.Longest /= slotSeconds
	return c
}

// Filler names who fills the longest spell at a ceiling; empty if nobody stands out.
func (t *Source) Filler(j *stage.Job, c *Ceiling) string {
	if c.Packets == nil || c.Packets.Flows == nil || len(c.Packets.Flows.Fields()) == 0 {
		return ""
	}
	return t.filler.Get(j, study.Glance, stage.Once{}, func() (string, error) {
		index, err := causes.NewIndex(j.Ctx, c.Packets)
		if err != nil {
			return "", err
		}
		cause := index.Explain(c.First, c.Last).Cause
		if cause == nil {
			return "", nil
		}
		return c.Packets.Flows.Words(cause.Pattern), nil
	}).Value
}
