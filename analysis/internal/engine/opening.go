package engine

import (
	"context"
	"math"
	"strconv"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/sample"
)

// Opening is the scenario that the explorer starts on. A trace of packets opens on its busier direction and a delay
// that suits it. Where the user has set no rate, it opens on its interface's speed, or else on a round rate near what it needs.
func Opening(ctx context.Context, sc study.Scenario, trace *sample.Series) study.Scenario {
	if trace == nil || trace.Arrivals == nil {
		return sc
	}
	var e Engine
	sized := sc
	sized.Method = ""
	j, r, all, err := e.begin(ctx, study.Request{Scenario: sized, Trace: trace, Wants: study.Wants{Verdict: true, Reaction: true}})
	if err != nil {
		return sc
	}
	sc.Direction = r.Scenario.Direction
	if delay := r.Target.Buffer.String(); r.Target.Reason != "" && !r.Station.Reacts && delay != units.DefaultBuffer(r.Units).String() {
		sc = study.With(sc, "buffer", delay)
	}
	if sc.FixesRate() || sc.Per == study.PerSlot {
		return sc
	}
	t := all.subject
	factor, unit := r.Units.RateScale()
	if link := trace.Arrivals.LinkRate; unit == "bit/s" && link > factor*t.expected && r.Station.Each == 0 {
		return study.With(sc, "rate", units.Exact(link/1e6)+"Mbit/s")
	}
	e.addReaction(j, r, t)
	found := study.Outcome[sizing.Answer]{}
	if r.Reaction != nil && r.Reaction.Leads {
		found = r.Reaction.Need
	} else {
		found = capacity(j, r, t)
	}
	if !found.OK() {
		return sc
	}
	need := found.Value
	if r.Station.Each > 0 {
		return study.With(sc, "servers", strconv.Itoa(r.Station.ServersAt(need.Service)))
	}
	// Two digits, rounded up, and clear of a load of 1.
	rate := need.Service * factor
	if !r.Station.Separate() {
		rate = max(rate, t.expected/0.9*factor)
	}
	step := math.Pow(10, math.Floor(math.Log10(rate))-1)
	return study.With(sc, "rate", units.Typed(notation.SI(math.Ceil(rate/step-1e-9)*step, unit)))
}
