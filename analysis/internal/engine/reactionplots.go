package engine

import (
	"cmp"
	"errors"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/whatif"
	"mfq/internal/station"
)

// addSlowdowns goes from just above the mean rate to well past the need.
func (e *Engine) addSlowdowns(j *job, r *study.Result, all sources) {
	t := all.subject
	r.Slowdowns.Err = study.ErrPending
	if !j.Wants.Slowdowns && !(j.Wants.Size && r.Target.Slowdown > 0) {
		return
	}
	if t.packets.reactingShare(j) == 0 {
		r.Slowdowns.Err = errNothingReacts
		return
	}
	r.Slowdowns = e.slowdowns.get(j, study.Complete, slowdownKey{subjectKey: e.subjectKey(j), rtt: j.Scenario.RTT}, func() ([]study.TransferTimes, error) {
		top := 16 * t.expected
		if need, err := t.slowdownNeed(j, study.UsualSlowdown, study.SlowShare); err == nil {
			top = max(4*t.expected, 4*need.Service)
		}
		return t.packets.timesAt(j, floats.LogSpan(make([]float64, 14), 1.1*t.expected, top)...)
	})
}

// addBloat tries buffers from 2 ms to a second.
func (e *Engine) addBloat(j *job, r *study.Result, all sources) {
	r.Bloat.Err = study.ErrPending
	if !r.Station.Reacts {
		r.Bloat.Err = errors.New("needs --senders tcp")
		return
	}
	if !j.Wants.Bloat && !j.Wants.Size {
		return
	}
	p, queue := all.subject.packets, j.queue
	queue.buffer, queue.delay = station.Buffer{}, 0
	r.Bloat = e.bloat.get(j, study.Complete, bloatKey{whatif.Of(j.Scenario), atRate{queue, r.Service}}, func() (*study.BufferTrade, error) {
		trade := new(study.BufferTrade)
		for _, seconds := range []float64{0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1} {
			if delay := seconds / p.slot.Seconds(); delay*r.Service >= 3*r.Target.Largest {
				trade.Delays = append(trade.Delays, delay)
			}
		}
		var group errgroup.Group
		if fair := queue; fair.discipline != "fair" {
			fair.discipline = "fair"
			group.Go(func() (err error) {
				trade.FairWaits, _, err = p.withBuffers(j, fair, r.Service, trade.Delays)
				return err
			})
		}
		var err error
		trade.Waits, trade.Dropped, err = p.withBuffers(j, queue, r.Service, trade.Delays)
		return trade, cmp.Or(group.Wait(), err)
	})
}

type bloatKey struct {
	whatIf whatif.Change
	atRate
}

// withBuffers is the target's 99% wait, and the share of all packets dropped, with a buffer of each delay.
func (p *packets) withBuffers(j *job, queue queueKey, service float64, delays []float64) (waits, dropped []float64, err error) {
	for _, queue.delay = range delays {
		s, err := p.newStation(j, queue)
		if err != nil {
			return nil, nil, err
		}
		outcome, err := s.Serve(j.ctx, service)
		if err != nil {
			return nil, nil, err
		}
		waits = append(waits, station.Delay(station.Targeted(outcome).Levels(1e-2)[0], service))
		dropped = append(dropped, outcome.Overflows(station.Buffer{Size: queue.delay * service})[0].Lost)
	}
	return waits, dropped, nil
}
