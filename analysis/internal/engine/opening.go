package engine

import (
	"context"
	"math"
	"strconv"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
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
	j := e.start(ctx, study.Request{Scenario: sized, Trace: trace, Effort: study.Final, Wants: study.Wants{Verdict: true}})
	r, all, err := e.pose(j, answering)
	if err != nil {
		return sc
	}
	q := j.Question
	sc.Direction = r.Scenario.Direction
	// The explorer's own default follows the slot. Naming another delay would make it the goal.
	if mark := q.Mark; mark.Reason != "" && q.Goal == q.Target && !q.Station.ByArrival && mark.Buffer != units.DefaultBuffer(r.Units) {
		sc = study.With(sc, mark.Flag, mark.Buffer.String())
	}
	if sc.FixesRate() || sc.Per == question.PerSlot {
		return sc
	}
	t := all.Subject
	factor, unit := r.Units.RateScale()
	if link := trace.Arrivals.LinkRate; unit == "bit/s" && link > factor*t.Expected && r.Station.Each == 0 {
		return study.With(sc, "rate", units.Exact(link/1e6)+"Mbit/s")
	}
	found := solve.ByReplay(j, t, q.Goal)
	if !found.OK() && q.Goal != q.Target {
		found = solve.ByReplay(j, t, q.Target)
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
		rate = max(rate, t.Expected/0.9*factor)
	}
	step := math.Pow(10, math.Floor(math.Log10(rate))-1)
	return study.With(sc, "rate", units.Typed(notation.SI(math.Ceil(rate/step-1e-9)*step, unit)))
}
