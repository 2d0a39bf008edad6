package engine

import (
	"cmp"
	"errors"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/verdict"
	"mfq/internal/station"
)

// addSlowdowns goes from just above the mean rate to well past the need.
func (e *Engine) addSlowdowns(j *stage.Job, r *study.Result, all traffic.Sources) {
	t := all.Subject
	r.Slowdowns.Err = study.ErrPending
	if !j.Wants.Slowdowns && !(j.Wants.Size && j.Question.Target.Kind == question.Slowdown) {
		return
	}
	if j.Question.Traffic.Reacting == 0 {
		r.Slowdowns.Err = question.ErrNothingReacts
		return
	}
	r.Slowdowns = e.slowdowns.Get(j, study.Complete, verdict.NewGoalKey(j, t, question.UsualSlowdown), func() ([]study.TransferTimes, error) {
		top := 16 * t.Expected
		if need, err := solve.Slowdown(j, t, question.UsualSlowdown); err == nil {
			top = max(4*t.Expected, 4*need.Service)
		}
		return t.Packets.TimesAt(j, floats.LogSpan(make([]float64, 14), 1.1*t.Expected, top)...)
	})
}

// addBloat tries buffers from 2 ms to a second.
func (e *Engine) addBloat(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.Bloat.Err = study.ErrPending
	if !r.Station.Reacts {
		r.Bloat.Err = errors.New("needs --senders tcp")
		return
	}
	if !j.Wants.Bloat && !j.Wants.Size {
		return
	}
	p, queue := all.Subject.Packets, j.Queue
	queue.Limit = station.Limit{}
	r.Bloat = e.bloat.Get(j, study.Complete, bloatKey{all.Subject.KeyIn(j.In(queue)), r.Service}, func() (*study.BufferTrade, error) {
		trade := new(study.BufferTrade)
		for _, seconds := range []float64{0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1} {
			if delay := seconds / p.Slot.Seconds(); delay*r.Service >= 3*r.Target.Largest {
				trade.Delays = append(trade.Delays, delay)
			}
		}
		var group errgroup.Group
		if fair := queue; fair.Discipline != "fair" {
			fair.Discipline = "fair"
			group.Go(func() (err error) {
				trade.FairWaits, _, err = withBuffers(j, p, fair, r.Service, trade.Delays)
				return err
			})
		}
		var err error
		trade.Waits, trade.Dropped, err = withBuffers(j, p, queue, r.Service, trade.Delays)
		return trade, cmp.Or(group.Wait(), err)
	})
}

type bloatKey struct {
	traffic traffic.InQueue
	service float64
}

// withBuffers is the target's 99% wait, and the share of all packets dropped, with a buffer of each delay.
func withBuffers(j *stage.Job, p *traffic.Packets, queue question.Queue, service float64, delays []float64) (waits, dropped []float64, err error) {
	for _, queue.Limit.Delay = range delays {
		s, err := p.NewStation(j.In(queue))
		if err != nil {
			return nil, nil, err
		}
		outcome, err := s.Serve(j.Ctx, service)
		if err != nil {
			return nil, nil, err
		}
		waits = append(waits, station.Delay(station.Targeted(outcome).Levels(1e-2)[0], service))
		dropped = append(dropped, outcome.Overflows(station.Buffer{Size: queue.Limit.Delay * service})[0].Lost)
	}
	return waits, dropped, nil
}
