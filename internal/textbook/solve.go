package textbook

import (
	"errors"

	"mfq/internal/theory"
)

// Solve finds a queue's steady state by formula.
func Solve(q Queue) Solution {
	s := Solution{Figures: []Figure{{Key: Rho, Symbol: "ρ", Meaning: "offered load of each server", Value: q.Load()}}}
	steady := Infinite
	if q.top() == Infinite && q.Patience == 0 && q.Servers < Infinite {
		steady = max(q.Servers, len(q.Lambdas), len(q.Mus))
		if q.Load()*(1-q.Balk) >= 1 {
			s.Unstable = errors.New("arrivals come at least as fast as they can be served")
		}
	}
	if s.Unstable != nil || !q.IsBirthDeath() {
		return s
	}
	law := theory.BirthDeath(func(n int) float64 { return q.admitted(n-1) / (q.serving(n) + q.abandoning(n)) }, len(q.Lambdas)+len(q.Mus), steady)
	for n := range max(len(law.P), 40) {
		s.P = append(s.P, law.At(n))
	}
	l := law.Mean(func(n int) float64 { return float64(n) })
	lq := law.Mean(func(n int) float64 { return float64(max(0, n-q.Servers)) })
	in := law.Mean(q.admitted)
	s.Figures = append(s.Figures,
		Figure{Key: P0, Symbol: "p₀", Meaning: "share of the time empty", Kind: Share, Value: law.P[0]},
		Figure{Key: L, Symbol: "L", Meaning: "mean number in the system", Value: l},
		Figure{Key: Lq, Symbol: "Lq", Meaning: "mean number waiting", Value: lq},
		Figure{Key: W, Symbol: "W", Meaning: "mean time in the system", Kind: Time, Value: l / in},
		Figure{Key: Wq, Symbol: "Wq", Meaning: "mean wait", Kind: Time, Value: lq / in})
	return s
}
