package engine

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/whatif"
	"mfq/internal/arrivals"
	"mfq/internal/causes"
	"mfq/internal/notation"
	"mfq/internal/senders"
	"mfq/internal/station"
)

// glanceArrivals is the most arrivals that are replayed within a Glance.
const glanceArrivals = 2 << 20

// packets are the stages of a trace's single arrivals. They share none with its slots, so the
// two can be worked on side by side.
type packets struct {
	read   *arrivals.Trace // before the what-ifs
	whatIf whatif.Change
	slot   time.Duration
	slots  []float64 // after them
	brief  *packets  // the start of a model's long run, which stands in for it at a Glance

	changed  stage[once, *arrivals.Trace]
	outcome  stage[atRate, served]
	atTarget stage[atBuffer, targetFigures]
	reacting stage[once, float64]
	workload stage[time.Duration, *senders.Workload]
	settings stage[queueKey, station.Settings]
	station  stage[queueKey, station.Station]
	index    stage[once, *causes.Index]
	sizer    stage[queueKey, scaledSizer]
}

func (p *packets) count() int { return p.read.Len() * p.whatIf.Copies }

func (p *packets) needs() study.Effort {
	if p.count() > glanceArrivals && p.brief == nil {
		return study.Full
	}
	return study.Glance
}

// getTrace is the arrivals after the what-ifs.
func (p *packets) getTrace(j *job) study.Outcome[*arrivals.Trace] {
	needs := study.Glance
	if !p.whatIf.IsNone() && p.count() > glanceArrivals/16 {
		needs = study.Full
	}
	return p.changed.get(j, needs, once{}, func() (*arrivals.Trace, error) { return p.whatIf.ApplyToArrivals(j.ctx, p.read, p.slot, len(p.slots)) })
}

var errSlotsOnly = errors.New("the traffic is known only as totals in slots")

type atRate struct {
	queue   queueKey
	service float64
}

type atBuffer struct {
	atRate
	buffer station.Buffer
}

// targetFigures take further runs of the queue, with the target's buffer.
type targetFigures struct {
	overflows []station.Overflow // of all the traffic, and then of each class
	senders   *station.Senders
}

// listedSenders is how many of those with the deepest buckets are named.
const listedSenders = 10

// queue is what the arrivals meet at the result's rate, with the tail of them all and of each class.
func (p *packets) queue(j *job, r *study.Result) (study.Outcome[*study.Arrivals], []*study.Curve) {
	if p.brief != nil && j.Effort == study.Glance && !p.outcome.holds(atRate{j.queue, r.Service}) {
		j.provisional.Store(true)
		return p.brief.queue(j, r)
	}
	served := p.getOutcome(j, r.Service)
	if !served.OK() {
		return study.Outcome[*study.Arrivals]{Err: served.Err}, []*study.Curve{{Key: study.ArrivalsCurve, Method: study.ArrivalsCurve, Err: served.Err}}
	}
	outcome, trace := served.Value, p.getTrace(j).Value
	parts := append([]station.Waiting{outcome}, outcome.Classes()...)
	atTarget := p.getTargetFigures(j, r, outcome, parts)
	var all *study.Arrivals
	var curves []*study.Curve
	for i, part := range parts {
		a := p.describe(j, r, part, outcome.service)
		if i < len(atTarget.overflows) {
			a.AtTarget = atTarget.overflows[i]
		}
		curve := &study.Curve{Key: study.ArrivalsCurve, Method: study.ArrivalsCurve, At: part.Above, AtTarget: a.Share(a.AtTarget.Late), EvidenceBuffer: part.Evidence()}
		if r.Target.Counted || r.Station.Reacts || r.Station.ByArrival && j.Effort == study.Glance {
			curve.AtTarget = part.Above(r.Target.Work)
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
	r.Senders, r.SenderNames = atTarget.senders, senderNames(atTarget.senders, trace)
	return study.Outcome[*study.Arrivals]{Value: all}, curves
}

func (p *packets) describe(j *job, r *study.Result, part station.Waiting, service float64) *study.Arrivals {
	seconds, trace := p.slot.Seconds(), p.getTrace(j).Value
	a := &study.Arrivals{Count: part.Count(), Rate: service / seconds, Wait: part.Waits(seconds), Waited: part.Above(0)}
	a.Response.Mean = part.MeanResponse() * seconds
	if j.Wants.Responses {
		a.Response = part.Responses(seconds)
	}
	a.InSystem = a.Response.Mean * float64(a.Count) / cmp.Or(time.Duration(trace.Last-trace.First), p.slot).Seconds() // Little's law
	buffers := make([]station.Buffer, len(r.Buffers))
	for i, work := range r.Buffers {
		buffers[i].Size = work
		if r.Places[i] >= 0 {
			buffers[i] = station.Buffer{Size: r.Places[i], Counted: true}
		}
	}
	if len(buffers) > 0 {
		a.Table = part.Overflows(buffers...)
	}
	return a
}

func (p *packets) getTargetFigures(j *job, r *study.Result, outcome served, parts []station.Waiting) targetFigures {
	needs, buffer := p.needs(), study.StationBuffer(r, r.Target.Buffer)
	if r.Station.ByArrival && p.count() > glanceArrivals/16 && p.atTarget.last != nil {
		needs = study.Full
	}
	return p.atTarget.get(j, needs, atBuffer{atRate{j.queue, outcome.service}, buffer}, func() (f targetFigures, err error) {
		for _, part := range parts {
			f.overflows = append(f.overflows, part.Overflows(buffer)[0])
		}
		s, err := p.getStation(j)
		if err == nil {
			f.senders, err = station.SendersAt(j.ctx, s, outcome.service, buffer, listedSenders)
		}
		return f, err
	}).Value
}

func senderNames(senders *station.Senders, trace *arrivals.Trace) (names []string) {
	for i := 0; senders != nil && i < len(senders.Deepest); i++ {
		if tag := senders.Deepest[i].Tag; trace.Flows != nil {
			names = append(names, trace.Flows.SenderWords(tag))
		} else {
			names = append(names, trace.ClassNames[tag])
		}
	}
	return names
}

// clockWarning says when the timestamps are too coarse for a delay, in seconds.
func (p *packets) clockWarning(delay float64) []string {
	if p == nil || p.read.Tick.Seconds() <= delay/2 || p.read.Tick <= time.Microsecond {
		return nil
	}
	return []string{fmt.Sprintf("the clock ticks only every %s, too coarse for a delay of %s: %s with the same timestamp count as one burst, so waits and needs may be overstated",
		notation.Duration(p.read.Tick), notation.Seconds(delay), p.read.Noun)}
}
