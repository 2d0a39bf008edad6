package engine

import (
	"context"
	"math"
	"time"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/notation"
	"mfq/sample"
)

// Opening is the scenario that the explorer starts on, where the user has set no rate. A trace
// of packets opens on its interface's speed, or else on a round rate near what it needs.
func Opening(ctx context.Context, sc study.Scenario, trace *sample.Series) study.Scenario {
	if sc.Rate.IsSet() || sc.Load > 0 || trace == nil || trace.Arrivals == nil || sc.Per == study.PerSlot {
		return sc
	}
	u, sized := unitsOf(sc, trace), sc
	if len(sc.Buffers) == 0 {
		// The usual default grows with the slot, but single arrivals can show any delay that their clock can.
		delay := notation.Flag(max(20*time.Millisecond, 5*trace.Arrivals.Tick))
		sized = study.With(sc, "buffer", delay)
		if delay != units.DefaultBuffer(u).String() {
			sc = sized
		}
	}
	factor, unit := u.RateScale()
	if link := trace.Arrivals.LinkRate; unit == "bit/s" && link > factor*study.Summarise(trace.Values).Mean*whatIfOf(sc).factor() {
		return study.With(sc, "rate", units.Exact(link/1e6)+"Mbit/s")
	}
	var e Engine
	j := &job{ctx: ctx, Request: study.Request{Scenario: sized, Trace: trace, Effort: study.Final}}
	r := &study.Result{Scenario: sized, Units: u}
	t, err := e.getTrace(j)
	if err != nil || setQueue(r, sources{subject: t, sized: t}) != nil {
		return sc
	}
	need, err := t.solve(j, study.Replay, capacityTarget(r), false)
	if err != nil {
		return sc
	}
	// Two digits, rounded up, and clear of a load of 1.
	rate := max(need.Service, t.expected/0.9) * factor
	step := math.Pow(10, math.Floor(math.Log10(rate))-1)
	return study.With(sc, "rate", units.Typed(notation.SI(math.Ceil(rate/step)*step, unit)))
}
