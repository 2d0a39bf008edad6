package engine

import (
	"errors"
	"fmt"
	"time"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/internal/causes"
	"mfq/internal/notation"
	"mfq/internal/station"
)

// glanceArrivals is the most arrivals that are replayed within a Glance.
const glanceArrivals = 2 << 20

// packets are the stages of a trace's single arrivals. They share none with its slots, so the
// two can be worked on side by side.
type packets struct {
	read   *arrivals.Trace // before the what-ifs
	whatIf whatIf
	slot   time.Duration
	slots  []float64 // after them

	changed  stage[once, *arrivals.Trace]
	outcome  stage[float64, served]
	atTarget stage[[2]float64, station.Overflow]
	station  stage[once, station.Station]
	senders  stage[once, *causes.Index]
	sizer    stage[once, scaledSizer]
}

func (p *packets) count() int { return p.read.Len() * p.whatIf.copies }

func (p *packets) needs() study.Effort {
	if p.count() > glanceArrivals {
		return study.Full
	}
	return study.Glance
}

// getTrace is the arrivals after the what-ifs.
func (p *packets) getTrace(j *job) study.Outcome[*arrivals.Trace] {
	needs := study.Glance
	if !p.whatIf.changesNothing() && p.count() > glanceArrivals/16 {
		needs = study.Full
	}
	return p.changed.get(j, needs, once{}, func() (*arrivals.Trace, error) { return p.whatIf.applyToArrivals(j.ctx, p.read, p.slot, len(p.slots)) })
}

var errSlotsOnly = errors.New("the traffic is known only as totals in slots")

// queue is what the arrivals meet at the result's rate, and their tail.
func (p *packets) queue(j *job, r *study.Result) (study.Outcome[*study.Arrivals], *study.Curve) {
	curve := &study.Curve{Key: study.ArrivalsCurve, Method: study.ArrivalsCurve}
	served := p.getOutcome(j, r.Service)
	if !served.OK() {
		curve.Err = served.Err
		return study.Outcome[*study.Arrivals]{Err: served.Err}, curve
	}
	outcome, trace := served.Value, p.getTrace(j).Value
	seconds := p.slot.Seconds()
	a := &study.Arrivals{Count: trace.Len(), Rate: outcome.service / seconds, Wait: outcome.Waits(seconds), Bucket: outcome.Depth(), Work: trace.Work, Paced: trace.Paced}
	a.AtTarget = p.atTarget.get(j, p.needs(), [2]float64{outcome.service, r.Target.Work}, func() (station.Overflow, error) {
		return outcome.Overflows(r.Target.Work)[0], nil
	}).Value
	if len(r.Buffers) > 0 {
		a.Table = outcome.Overflows(r.Buffers...)
	}
	curve.At, curve.AtTarget, curve.EvidenceBuffer = outcome.Above, a.Share(a.AtTarget.Late), outcome.Evidence()
	for _, overflow := range a.Table {
		curve.Table = append(curve.Table, a.Share(overflow.Late))
	}
	return study.Outcome[*study.Arrivals]{Value: a}, curve
}

// clockWarning says when the timestamps are too coarse for a delay, in seconds.
func (p *packets) clockWarning(delay float64) []string {
	if p == nil || p.read.Tick.Seconds() <= delay/2 || p.read.Tick <= time.Microsecond {
		return nil
	}
	return []string{fmt.Sprintf("the clock ticks only every %s, too coarse for a delay of %s: %s with the same timestamp count as one burst, so waits and needs may be overstated",
		notation.Duration(p.read.Tick), notation.Seconds(delay), p.read.Noun)}
}
