package sizing

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"mfq/analysis/queue"
	"mfq/internal/station"
)

const (
	methodReplay     = "replay"
	methodMultiscale = "multiscale"
	// rememberedNeeds bounds the cache of replayed answers.
	rememberedNeeds = 256
)

// A Sizer answers targets on one trace. It is safe for concurrent use.
type Sizer struct {
	multiscale func() *queue.Multiscale
	x          []float64
	whole      func() station.Totals
	drift      func() string

	perSlot, perArrival subject
	arrivals            station.Traffic // with no Arrivals if there are only slots

	mu    sync.Mutex
	needs map[Target]need
}

// A subject is a station with its parts.
type subject struct {
	station.Station
	parts func() []station.Station
	// competing is the work in each slot that can delay the targeted traffic, and remembers says whether it has long memory.
	competing func() []float64
	remembers func() bool
}

func newSubject(t station.Traffic, queue station.Settings) subject {
	whole := station.New(t, queue)
	competing := sync.OnceValue(func() []float64 { return station.Competing(t, queue) })
	return subject{
		Station:   whole,
		parts:     sync.OnceValue(func() []station.Station { return whole.Parts(partCount) }),
		competing: competing,
		remembers: sync.OnceValue(func() bool { return hasLongMemory(competing()) }),
	}
}

// New sizes x, the work in each slot, which it keeps and never changes. m is the
// multiscale formula of x, or nil if x is too short to have one.
func New(x []float64, m *queue.Multiscale) *Sizer {
	s := &Sizer{
		multiscale: func() *queue.Multiscale { return m },
		x:          x,
		whole:      sync.OnceValue(func() station.Totals { return station.Total(x) }),
		arrivals:   station.Traffic{Slots: x, ByWork: true},
		needs:      map[Target]need{},
	}
	s.drift = sync.OnceValue(func() string { return driftWarning(x, s.whole()) })
	return s.WithQueue(station.Settings{})
}

// Auto answers by replay where the trace has many separate overflow episodes, and by
// the multiscale formula where it has few and the formula asks for more, up to a bound.
//
// It takes the larger of replay's answer and that of the formula's sparse part. Each of
// those grows with the strictness of the target, so the larger does too, and the method
// changes where they are equal. Switching on a count of episodes would have neither
// property, as the count rises and falls when busy periods merge.
func (s *Sizer) Auto(ctx context.Context, t Target) (Answer, error) {
	replayed, err := s.Replay(ctx, t)
	shown := s.countsArrivals(t) && t.Prob >= s.oneArrival()
	if err != nil || shown || t.Counted || s.multiscale() == nil {
		return replayed, err
	}
	var value float64
	switch mean := s.whole().Mean; {
	case s.countsArrivals(t):
		value, err = s.beyondArrivals(ctx, t, t.solvedFor(replayed))
	case t.Loss:
		value, err = solveFormula(ctx, s.multiscale().SparseLoss, mean, t)
	default:
		value, err = solveFormula(ctx, t.asShare(s.multiscale().SparseTail, mean), mean, t)
	}
	if err != nil {
		return Answer{}, err
	}
	if value <= t.solvedFor(replayed) {
		return replayed, nil
	}
	return s.bounded(ctx, t, value, t.solvedFor(replayed))
}

const (
	// mostExtrapolation bounds an answer, as a multiple of what lets nothing in the trace overflow.
	mostExtrapolation = 2 * beforeRounding
	// beforeRounding keeps a bound when an answer is rounded up to three digits.
	beforeRounding = 0.99
	// never is a share that only no overflow at all can meet.
	never = 1e-300
	// A trace settles a target once this many of its slots or arrivals may overflow.
	settlingOverflows = 10
)

// bounded is the formula's answer, held to what the trace can support. No buffer need hold more than all of it.
func (s *Sizer) bounded(ctx context.Context, t Target, value, replayed float64) (Answer, error) {
	bound := mostExtrapolation * replayed
	if value > bound {
		strictest := t
		strictest.Prob = never
		worst, err := s.replayed(ctx, strictest)
		if err != nil {
			return Answer{}, err
		}
		bound = mostExtrapolation * worst.value
	}
	if work := s.whole().Work; t.asksForBuffer() && work > 0 {
		bound = max(replayed, min(bound, beforeRounding*work))
	}
	if value <= bound {
		return s.formulaAnswer(t, value), nil
	}
	a := s.formulaAnswer(t, bound)
	a.AtLeast = "the formula asks for over twice what anything in the trace needed, so the answer stops there"
	a.Settle = max(2, settlingOverflows/(t.Prob*float64(s.subject(t).Extent().Targeted)))
	return a, nil
}

// Replay finds the least capacity or buffer at which the trace itself meets t.
func (s *Sizer) Replay(ctx context.Context, t Target) (Answer, error) {
	n, err := s.replayed(ctx, t)
	if err != nil {
		return Answer{}, err
	}
	a := t.answer(n.value, methodReplay)
	a.Episodes = n.episodes
	return a, nil
}

// Multiscale answers by the multiscale formula alone. Unlike Solve, it takes loss targets.
func (s *Sizer) Multiscale(ctx context.Context, t Target) (Answer, error) {
	if err := s.check(t); err != nil {
		return Answer{}, err
	}
	if s.multiscale() == nil {
		return Answer{}, errors.New("the trace is too short for the multiscale formula; use replay or a longer trace")
	}
	value, err := s.predicted(ctx, t)
	if err != nil {
		return Answer{}, err
	}
	return s.formulaAnswer(t, value), nil
}

// Curve gives Auto's capacity for P[Q > b] ≤ prob at each buffer b.
func (s *Sizer) Curve(ctx context.Context, prob float64, buffers []float64) ([]float64, error) {
	capacities := make([]float64, len(buffers))
	err := inParallel(len(buffers), func(i int) error {
		a, err := s.Auto(ctx, Target{Prob: prob, Buffer: buffers[i]})
		capacities[i] = a.Service
		return err
	})
	if err != nil {
		return nil, err
	}
	return capacities, nil
}

func (s *Sizer) countsArrivals(t Target) bool { return t.PerArrival && s.arrivals.Arrivals != nil }

// subject is what is replayed for t.
func (s *Sizer) subject(t Target) subject {
	if t.PerArrival {
		return s.perArrival
	}
	return s.perSlot
}

func (s *Sizer) check(t Target) error {
	if len(s.x) == 0 {
		return errors.New("the trace is empty, so there is nothing to size")
	}
	return t.Check(s.subject(t).Extent().Mean)
}

func (s *Sizer) predicted(ctx context.Context, t Target) (float64, error) {
	if t.Loss {
		return solveFormula(ctx, s.multiscale().Loss, s.whole().Mean, t)
	}
	return solveFormula(ctx, t.asShare(s.multiscale().Tail, s.whole().Mean), s.whole().Mean, t)
}

func (s *Sizer) formulaAnswer(t Target, value float64) Answer {
	a := t.answer(value, methodMultiscale)
	a.Episodes = episodesAt(s.subject(t).Station, t, value)
	return a
}

func (s *Sizer) replayed(ctx context.Context, t Target) (need, error) {
	if err := cmp.Or(s.check(t), ctx.Err()); err != nil {
		return need{}, err
	}
	s.mu.Lock()
	n, known := s.needs[t]
	s.mu.Unlock()
	if known {
		return n, nil
	}
	n, err := needAt(ctx, s.subject(t).Station, t, fineGrid, s.guess(ctx, t))
	if err != nil {
		return need{}, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.needs) >= rememberedNeeds {
		clear(s.needs)
	}
	s.needs[t] = n
	return n, nil
}

// guess is a value a little below replay's answer. It affects only the speed of the search.
func (s *Sizer) guess(ctx context.Context, t Target) float64 {
	whole := s.whole()
	if value, ok := s.guessFromSlots(ctx, s.subject(t).Station, t); ok {
		return value
	}
	if !t.Counted && s.multiscale() != nil {
		t.Prob = max(t.Prob, s.multiscale().Evidence())
		if value, err := s.predicted(ctx, t); err == nil {
			return value - (value-t.least(whole.Mean))/10
		}
	}
	if extent := s.subject(t).Extent(); extent.Scheduled || t.Counted {
		return 1.5 * whole.Mean
	}
	return whole.Peak / 2
}
