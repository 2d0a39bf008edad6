package textbook

import (
	"context"
	"errors"
	"math"
	"testing"
)

func markov(lambda, mu float64, servers int, edit func(*Queue)) Queue {
	q := Queue{Lambda: lambda, Mu: mu, CA: 1, CS: 1, Servers: servers}
	if edit != nil {
		edit(&q)
	}
	return q
}

// The truths are worked out by hand or by another program, and not by Solve.
var simulatedTruths = []struct {
	name  string
	queue Queue
	want  map[Key]float64
}{
	{"M/M/1/4", markov(4, 3, 1, func(q *Queue) { q.Room = 4 }), map[Key]float64{P0: 0.103713, L: 2.5557, Lq: 1.65941, Wq: 0.617143, Blocked: 0.327785, Rho: 4.0 / 3, Busy: 0.896287, Throughput: 2.68886, Waits: 0.568502}},
	{"M/M/3/10", markov(30, 12, 3, func(q *Queue) { q.Room = 10 }), map[Key]float64{P0: 0.0537169, L: 4.06142, Lq: 1.65903, Wq: 0.0575475, Blocked: 0.0390401}},
	{"M/M/2/5/5", markov(0.2, 1, 2, func(q *Queue) { q.Room, q.Population = 5, 5 }), map[Key]float64{P0: 0.392711, L: 0.890669, Lq: 0.068803, Wq: 0.0837156, Blocked: 0}},
	{"Erlang A", markov(5, 1, 4, func(q *Queue) { q.Patience = 2 }), map[Key]float64{P0: 0.0045521, L: 6.29513, Lq: 2.59026, Wq: 0.518051, Abandoned: 0.259026}},
	{"Erlang A, pre-emptive", markov(5, 1, 4, func(q *Queue) { q.Patience, q.Urgent, q.Discipline = 2, 0.5, Preempt }), map[Key]float64{L: 6.29513, Wq: 0.518051, Abandoned: 0.259026}},
	{"Erlang A, outright", markov(5, 1, 4, func(q *Queue) { q.Patience, q.Mus = 2, []float64{1, 2, 3, 4} }), map[Key]float64{L: 6.29513, Abandoned: 0.259026}},
	{"M/M/1 at 0.9", markov(0.9, 1, 1, nil), map[Key]float64{P0: 0.1, L: 9, W: 10, Wq: 9, Waits: 0.9}},
	// Pollaczek and Khinchine: Wq = ρ(1 + cs²)/2μ(1 − ρ).
	{"M/D/1", markov(0.8, 1, 1, func(q *Queue) { q.CS = 0 }), map[Key]float64{Wq: 2, L: 2.4}},
	{"M/E4/1", markov(0.8, 1, 1, func(q *Queue) { q.CS = 0.5 }), map[Key]float64{Wq: 2.5}},
	{"M/G/1", markov(0.5, 1, 1, func(q *Queue) { q.CS = 2 }), map[Key]float64{Wq: 2.5, P0: 0.5}},
	{"M/D/1, shared", markov(0.5, 1, 1, func(q *Queue) { q.CS, q.Discipline = 0, Sharing }), map[Key]float64{W: 2, Wq: 1, Lq: 0.5}},
	// σ = exp(−2(1 − σ)).
	{"D/M/1", markov(0.5, 1, 1, func(q *Queue) { q.CA = 0 }), map[Key]float64{Waits: 0.203188, W: 1.255001}},
	// With ρ₁ = 0.2 of 0.8, W is 1/(1 − ρ₁) and 1/(1 − ρ₁)(1 − ρ); Cobham's Wq is ρ times those.
	{"pre-emptive", markov(0.8, 1, 1, func(q *Queue) { q.Urgent, q.Discipline = 0.25, Preempt }), map[Key]float64{Wq1: 0.25, Wq2: 5.25, L: 4}},
	{"priority", markov(0.8, 1, 1, func(q *Queue) { q.Urgent, q.Discipline = 0.25, Priority }), map[Key]float64{Wq1: 1, Wq2: 5}},
	// The urgent have M/M/2 at ρ = 0.25 to themselves.
	{"pre-emptive M/M/2", markov(1, 1, 2, func(q *Queue) { q.Urgent, q.Discipline = 0.5, Preempt }), map[Key]float64{Wq1: 1.0 / 15, Wq2: 0.6}},
	// L = ρ(b + 1)/2(1 − ρ).
	{"batches", markov(0.2, 1, 1, func(q *Queue) { q.Batch = 3 }), map[Key]float64{L: 3, W: 5, P0: 0.4}},
	// p is 1 : 1 : 2, and a pair loses 0, 1 and 2.
	{"batches in part", markov(1, 1, 1, func(q *Queue) { q.Batch, q.Room = 2, 2 }), map[Key]float64{P0: 0.25, Blocked: 0.625}},
	// p is 1 : 1 : ½ : ¼ …
	{"balking", markov(1, 1, 1, func(q *Queue) { q.Balk = 0.5 }), map[Key]float64{P0: 1.0 / 3, Balked: 1.0 / 3, L: 4.0 / 3}},
	// p is 1 : 3 : 3 : ¾.
	{"outright", markov(3, 1, 1, func(q *Queue) { q.Lambdas, q.Mus = []float64{3, 2, 1, 0}, []float64{1, 2, 4} }), map[Key]float64{P0: 4.0 / 31, L: 45.0 / 31, W: 45.0 / 48, Wq: 18.0 / 48}},
	{"M/G/∞", markov(100, 1, Infinite, func(q *Queue) { q.CS = 0.5 }), map[Key]float64{L: 100, W: 1, Wq: 0, Rho: 100}},
}

func TestSimulatedIntervalsCoverTheTruth(t *testing.T) {
	const seeds, arrivals = 20, 20_000
	covered, all := 0, 0
	for _, c := range simulatedTruths {
		means := map[Key]float64{}
		halves := map[Key]float64{}
		for seed := range uint64(seeds) {
			s, err := Simulate(context.Background(), c.queue, seed, arrivals)
			if err != nil {
				t.Fatal(c.name, err)
			}
			for key, want := range c.want {
				e, ok := s.Figures[key]
				if !ok {
					t.Fatal(c.name, "has no", key)
				}
				means[key] += e.Value / seeds
				halves[key] += (e.High - e.Low) / 2 / seeds
				all++
				if e.Low <= want && want <= e.High {
					covered++
				}
			}
		}
		for key, want := range c.want {
			if math.Abs(means[key]-want) > 2*halves[key]/math.Sqrt(seeds) || halves[key] > 0.4*want {
				t.Errorf("%s: %s is %g, each within %g; want %g", c.name, key, means[key], halves[key], want)
			}
		}
	}
	if share := float64(covered) / float64(all); share < 0.92 || share > 0.98 {
		t.Errorf("%g of the intervals hold the truth", share)
	}
}

func TestAShareThatWasNeverSeenHasAnUpperEnd(t *testing.T) {
	s, err := Simulate(context.Background(), markov(0.5, 1, 1, func(q *Queue) { q.Room = 40 }), 1, 20_000)
	if e := s.Figures[Blocked]; err != nil || e.Value != 0 || e.High <= 0 || e.High > 1e-3 {
		t.Error(e, err)
	}
}

func TestSimulateRefusesWhatItCannotMeasure(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	if _, err := Simulate(ctx, markov(2, 1, 1, nil), 1, 20_000); err == nil {
		t.Error("an unstable queue has figures")
	}
	for name, q := range map[string]Queue{
		"a room that is still filling": markov(2, 1, 1, func(q *Queue) { q.Room = 1e6 }),
		"hardly anyone served":         markov(1e6, 1, 1, func(q *Queue) { q.Room = 3 }),
		"a load all but 1":             markov(0.9999, 1, 1, nil),
	} {
		if _, err := Simulate(ctx, q, 1, 20_000); !errors.Is(err, ErrUnsettled) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := Simulate(ctx, markov(1e-6, 1e6, 1, nil), 1, 20_000); err == nil {
		t.Error("service that is lost in rounding has figures")
	}
	cancel()
	if _, err := Simulate(ctx, markov(1, 2, 1, nil), 1, 1e9); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func BenchmarkSimulate(b *testing.B) {
	for _, c := range simulatedTruths {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Simulate(context.Background(), c.queue, 1, 500_000); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
