package findings

import (
	"cmp"
	"time"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/internal/station"
)

// describeArrivals is what the arrivals meet at the result's rate, with the tail of them all and of each class.
func describeArrivals(j *stage.Job, r *study.Result, p *traffic.Packets) (study.Outcome[*study.Arrivals], []*study.Curve) {
	p = p.StandIn(j, r.Service)
	served := p.Outcome(j, r.Service)
	if !served.OK() {
		return study.Outcome[*study.Arrivals]{Err: served.Err}, []*study.Curve{{Key: study.ArrivalsCurve, Method: study.ArrivalsCurve, Err: served.Err}}
	}
	outcome, trace := served.Value, p.Trace(j).Value
	atMark := p.AtMark(j, outcome)
	var all *study.Arrivals
	var curves []*study.Curve
	for i, part := range outcome.Parts() {
		a := describePart(j, r, p, part, outcome.Service)
		if i < len(atMark.Overflows) {
			a.AtTarget = atMark.Overflows[i]
		}
		letIn := a.Share(part.Count())
		curve := &study.Curve{Key: study.ArrivalsCurve, Method: study.ArrivalsCurve, AtTarget: a.Share(a.AtTarget.Late), EvidenceBuffer: part.Evidence(),
			At: func(buffer float64) float64 { return letIn * part.Above(buffer) }}
		if r.Target.Counted || r.Station.Limit == r.Target.Buffer || r.Station.ByArrival && j.Effort == study.Glance {
			curve.AtTarget = curve.At(r.Target.Work)
		}
		for _, overflow := range a.Table {
			curve.Table = append(curve.Table, a.Share(overflow.Late))
		}
		if i == 0 {
			all = a
		} else if i <= len(r.Station.Classes) { // an earlier outcome may have had more
			all.Classes = append(all.Classes, a)
			curve.Key, curve.Class = study.ClassCurve(i-1), r.Station.Classes[i-1]
		}
		curves = append(curves, curve)
	}
	all.Bucket, all.Work, all.Paced = outcome.Depth(), trace.Work, trace.Paced
	r.Senders, r.SenderNames = atMark.Senders, atMark.Names
	return study.Outcome[*study.Arrivals]{Value: all}, curves
}

// describePart is for all of the arrivals, or one class. Its waits are of those let in, and its shares of all that came.
func describePart(j *stage.Job, r *study.Result, p *traffic.Packets, part station.Waiting, service float64) *study.Arrivals {
	seconds, trace := p.Slot.Seconds(), p.Trace(j).Value
	a := &study.Arrivals{Count: traffic.Offered(j, part, service), Rate: service / seconds, Wait: part.Waits(seconds)}
	unserved := traffic.Unserved(j, part, service)
	a.Abandoned = unserved.Abandoned
	a.Waited = part.Above(0)*a.Share(part.Count()) + a.Share(a.Abandoned)
	a.Response.Mean = part.MeanResponse() * seconds
	if j.Wants.Responses {
		a.Response = part.Responses(seconds)
	}
	a.InSystem = (a.Response.Mean*float64(part.Count()) + unserved.WaitedInVain) / cmp.Or(time.Duration(trace.Last-trace.First), p.Slot).Seconds() // Little's law
	buffers := make([]station.Buffer, len(r.Buffers))
	for i, work := range r.Buffers {
		buffers[i].Size = work
		if r.Places[i] >= 0 {
			buffers[i] = station.Buffer{Size: r.Places[i], Counted: true}
		}
	}
	if len(buffers) > 0 {
		a.Table = traffic.Overflows(j, part, service, buffers...)
	}
	return a
}
