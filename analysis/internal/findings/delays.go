package findings

import (
	"cmp"
	"math"
	"slices"
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/study"
	"mfq/internal/station"
)

// howFound says where waits come from, by the method of their queue.
var howFound = map[string]string{study.Replay: "replayed", study.TCP: "modelled"}

// delaysOf picks the account of a source's waits that is shown first.
func delaysOf(r *study.Result, src *study.Findings) study.Outcome[study.Delays] {
	d := study.Delays{Of: "the time", How: howFound[study.QuestionOf(r).Queue.Method()], Reach: math.Inf(1)}
	if src.IsModel {
		d.How = "simulated"
	}
	if !src.Queue.OK() {
		return study.Outcome[study.Delays]{Value: d, Err: src.Queue.Err}
	}
	q := src.Queue.Value
	steady := slices.IndexFunc(q.Curves, func(c *study.Curve) bool { return c.Steady != nil })
	switch {
	case src.Noun != "" && r.Scenario.Per != question.PerSlot:
		d.Of, d.OfArrivals = src.Noun, true
		if !src.Arrivals.OK() {
			return study.Outcome[study.Delays]{Value: d, Err: src.Arrivals.Err}
		}
		a := src.Arrivals.Value.Targeted()
		if r.Station.Classes != nil {
			d.Of += " of class 1"
		}
		d.Wait, d.Late = a.Wait.Per(cmp.Or(r.Units.Slot, time.Second).Seconds()), a.Share(a.AtTarget.Late)
		d.Lost = a.AtTarget.Lost
	case r.Station.NoWait != nil:
		return study.Outcome[study.Delays]{Value: d, Err: r.Station.NoWait}
	case steady >= 0 && src == r.Subject():
		c := q.Curves[steady]
		d.Wait, d.Late = c.Steady.Wait, c.AtTarget
		d.How, d.Steady, d.MeanAtLeast = "in the steady state", true, c.Steady.MeanAtLeast
		d.Reach = station.Delay(c.EvidenceBuffer, r.Service)
	default:
		d.Wait, d.Late = q.Wait, q.Curves[0].AtTarget
		d.Lost = q.Lost
	}
	return study.Outcome[study.Delays]{Value: d}
}
