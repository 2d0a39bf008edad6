package sizing

import (
	"context"
	"math"
	"sync"
	"time"

	"mfq/analysis/queue"
	"mfq/internal/arrivals"
	"mfq/internal/station"
)

// WithArrivals makes s answer targets per arrival by replaying single arrivals, of which its
// slots, of the given length, are the totals. Call it before anything else.
func (s *Sizer) WithArrivals(trace *arrivals.Trace, slot time.Duration) *Sizer {
	s.arrivals = station.Traffic{Slots: s.x, Slot: slot, Arrivals: trace}
	return s.WithQueue(station.Settings{})
}

// WithQueue, after WithArrivals, sends the arrivals to another queue than one unlimited FIFO server. Without
// WithArrivals it gives the slots the queue's limit. No formula describes either, so s must have been made without one.
func (s *Sizer) WithQueue(queue station.Settings) *Sizer {
	s.perArrival = newSubject(s.arrivals, queue)
	if s.arrivals.Arrivals == nil {
		s.perSlot = newSubject(station.Traffic{Slots: s.x}, queue)
	}
	return s
}

// WithOwnFormula has s measure the multiscale formula of its slots, if a target should need it.
func (s *Sizer) WithOwnFormula() *Sizer {
	s.multiscale = sync.OnceValue(func() *queue.Multiscale {
		m, _ := queue.NewMultiscale(s.x) // a trace too short for it has only replay
		return m
	})
	return s
}

func (s *Sizer) oneArrival() float64 { return 1 / float64(s.perArrival.Extent().Targeted) }

// guessFromSlots is a little less than the need of the slots that hold a station's arrivals, which are far fewer to
// replay. It serves only where a larger value never does worse, since elsewhere the answer would depend on the guess.
func (s *Sizer) guessFromSlots(ctx context.Context, of station.Station, t Target) (float64, bool) {
	extent := of.Extent()
	if !s.countsArrivals(t) || extent.Scheduled || t.Counted || t.Loss {
		return 0, false
	}
	x := s.x[min(int(extent.Start), len(s.x)-1):min(int(extent.End)+1, len(s.x))]
	slots := station.New(station.Traffic{Slots: x, ByWork: true}, station.Settings{})
	n, err := needAt(ctx, slots, t, coarseGrid, 0)
	if err == nil && n.value == 0 && t.asksForBuffer() { // the queue is too brief for slots to show
		levels, _, err := station.Tail(ctx, of, t.Service, station.Buffer{Size: math.Inf(1)}, t.Prob)
		if err == nil {
			return 0.999 * levels[0], true
		}
	}
	return n.value - (n.value-t.least(extent.Mean))/16, err == nil && n.value > 0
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
	shown.Prob = s.oneArrival()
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
