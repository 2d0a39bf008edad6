package engine

import (
	"errors"
	"fmt"
	"time"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/internal/causes"
	"mfq/internal/fifo"
	"mfq/internal/notation"
)

// glanceArrivals is the most arrivals that are replayed within a Glance.
const glanceArrivals = 2 << 20

// packets are the stages of a trace's single arrivals. They share none with its slots, so the
// two can be worked on side by side.
type packets struct {
	read   *arrivals.Trace // before the what-ifs
	whatIf whatIf
	slot   time.Duration
	slots  int

	changed  stage[once, *arrivals.Trace]
	replay   stage[float64, *packetReplay]
	atTarget stage[[2]float64, fifo.Overflow]
	bucket   stage[float64, study.Bucket]
	senders  stage[once, *causes.Index]
	sizer    stage[once, scaledSizer]
	oneWay   [2]stage[once, scaledSizer]
}

type packetReplay struct {
	*fifo.Replay
	waits    fifo.Waits
	evidence float64 // the largest backlog that several busy periods reach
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
	return p.changed.get(j, needs, once{}, func() (*arrivals.Trace, error) { return p.whatIf.applyToArrivals(j.ctx, p.read, p.slot, p.slots) })
}

func (p *packets) getReplay(j *job, rate float64) study.Outcome[*packetReplay] {
	return p.replay.get(j, p.needs(), rate, func() (*packetReplay, error) {
		trace := p.getTrace(j)
		if !trace.OK() {
			return nil, trace.Err
		}
		replay, err := fifo.Run(j.ctx, trace.Value.Log, rate)
		if err != nil {
			return nil, err
		}
		const evidenceEpisodes = 5
		r := &packetReplay{Replay: replay, waits: replay.Waits()}
		if worst := replay.Worst(evidenceEpisodes); len(worst) == evidenceEpisodes {
			r.evidence = worst[evidenceEpisodes-1].Backlog
		}
		return r, trace.Value.Err()
	})
}

var errSlotsOnly = errors.New("the traffic is known only as totals in slots")

// queue is what the arrivals meet at the result's rate, and their tail.
func (p *packets) queue(j *job, r *study.Result) (study.Outcome[*study.Arrivals], *study.Curve) {
	curve := &study.Curve{Key: study.ArrivalsCurve, Method: study.ArrivalsCurve}
	replayed := p.getReplay(j, r.Service/p.slot.Seconds())
	if curve.Err = replayed.Err; !replayed.OK() {
		return study.Outcome[*study.Arrivals]{Err: replayed.Err}, curve
	}
	replay, trace := replayed.Value, p.getTrace(j).Value
	a := &study.Arrivals{Count: trace.Len(), Rate: replay.Rate, Wait: replay.waits, Bucket: replay.Depth, Work: trace.Work}
	a.AtTarget = p.atTarget.get(j, p.needs(), [2]float64{replay.Rate, r.Target.Work}, func() (fifo.Overflow, error) {
		return replay.Overflows(r.Target.Work)[0], nil
	}).Value
	if len(r.Buffers) > 0 {
		a.Table = replay.Overflows(r.Buffers...)
	}
	longest := a.Wait.Longest * a.Rate
	curve.At = func(buffer float64) float64 {
		if buffer >= longest {
			return 0
		}
		return max(a.Share(1), replay.Above(buffer))
	}
	curve.AtTarget, curve.EvidenceBuffer = a.Share(a.AtTarget.Late), replay.evidence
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
