package sizing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"mfq/internal/arrivals"
	"mfq/internal/fifo"
	"mfq/internal/notation"
)

// ErrNoRate says that arrivals which share a timestamp overflow the buffer at any rate.
var ErrNoRate = errors.New("no rate is enough")

// WithArrivals makes s answer targets per arrival by replaying single arrivals, of which its
// slots, of the given length, are the totals. Call it before anything else.
func (s *Sizer) WithArrivals(trace *arrivals.Trace, slot time.Duration) *Sizer {
	whole := arrivalStretch{trace.Log, trace.Noun, slot.Seconds(), s.whole().mean}
	s.arrivals = &whole
	for i, count := 0, min(partCount, trace.Len()); i < count; i++ {
		part := whole
		part.log = trace.Slice(i*trace.Len()/count, (i+1)*trace.Len()/count)
		s.arrivalParts = append(s.arrivalParts, part)
	}
	return s
}

// An arrivalStretch is the arrivals of a trace, or some of them.
type arrivalStretch struct {
	log  *arrivals.Log
	noun string
	slot float64 // seconds
	mean float64 // of the whole trace, a slot
}

// trial gives the share of arrivals that are late or dropped when what t solves for has this value.
func (s arrivalStretch) trial(trials *fifo.Trials, t Target, value float64) float64 {
	service, buffer := t.point(value)
	count := trials.Late
	if t.Loss {
		count = trials.Dropped
	}
	return float64(count(service/s.slot, buffer)) / float64(s.log.Len())
}

func (s arrivalStretch) episodes(t Target, value float64) int {
	trials := fifo.NewTrials(s.log)
	s.trial(trials, t, value)
	return trials.Episodes
}

func (s arrivalStretch) need(ctx context.Context, t Target, g grid, guess float64) (need, error) {
	// The highest value that can matter holds all of the work, or serves it in a nanosecond.
	low, high := t.least(s.mean), 2*s.log.Work
	if !t.asksForBuffer() {
		if high = max(low, high*s.slot*1e9); t.Delay > 0 {
			high = max(high, 2*s.log.Work/t.Delay)
		}
	}
	trials := fifo.NewTrials(s.log)
	value, err := search{func(value float64) float64 {
		share := s.trial(trials, t, value)
		if share > t.Prob {
			trials.Narrow()
		}
		return share
	}, t.Prob, g}.least(ctx, low, high, max(guess, low))
	if err != nil {
		return need{}, err
	}
	if share := s.trial(trials, t, value); value == high && share > t.Prob && g == fineGrid {
		return need{}, fmt.Errorf("%w: even with an empty queue between timestamps, %s of the %s overflow this buffer; give a larger --buffer",
			ErrNoRate, notation.Percent(share), s.noun)
	}
	return need{value, trials.Episodes}, s.log.Err()
}

// lateWork turns a formula for P[Q > b] into one for the share of work that is late. As much
// work is served above the level b as arrives there: the whole service in a slot that ends
// above b + c, and a part of it in one that ends between b and b + c.
func lateWork(tail func(service, buffer float64) float64, mean float64) func(service, buffer float64) float64 {
	return func(service, buffer float64) float64 {
		if mean <= 0 {
			return 0
		}
		var sum float64
		for _, part := range [...]float64{0.125, 0.375, 0.625, 0.875} {
			sum += tail(service, buffer+part*service) / 4
		}
		return min(1, service/mean*sum)
	}
}

// beyondArrivals extends replay's answer to a target that is rarer than one arrival in the trace.
// The answer grows as the formula's does from that share down to the target. Over the first
// decade it also rises to the formula's own, if that is higher, so it neither jumps nor falls.
func (s *Sizer) beyondArrivals(ctx context.Context, t Target, replayed float64) (float64, error) {
	shown := t
	if shown.Prob = 1 / float64(s.arrivals.log.Len()); t.Prob >= shown.Prob {
		return replayed, nil
	}
	from, err := s.predicted(ctx, shown)
	if err != nil {
		return 0, err
	}
	to, err := s.predicted(ctx, t)
	if err != nil {
		return 0, err
	}
	grown := replayed + to - from
	if !t.asksForBuffer() && from > 0 {
		grown = replayed * to / from
	}
	return grown + max(0, to-grown)*min(1, math.Log10(shown.Prob/t.Prob)), nil
}
