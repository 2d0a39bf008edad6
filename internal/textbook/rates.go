package textbook

import (
	"math"
	"slices"
)

// Infinite is the Servers of M/M/∞. It is above any number in the system, so min(n, Servers) are busy as ever.
const Infinite = math.MaxInt32

// The disciplines other than FIFO.
const (
	Priority = "priority" // the urgent go first, and service is never interrupted
	Preempt  = "preempt"  // the urgent interrupt the others, who later resume
	Sharing  = "ps"       // all who are present share the servers evenly
)

// IsBirthDeath says whether the number in the system is a Markov chain that moves by one, at the Rates.
func (q Queue) IsBirthDeath() bool { return q.CA == 1 && q.CS == 1 && q.batch() == 1 }

// Offered is the rate of those who try while n are in the system, before blocking and balking. A batch counts once.
func (q Queue) Offered(n int) float64 { return q.offered(n) }

// offered spares a long sum from copying the queue at each state.
func (q *Queue) offered(n int) float64 {
	switch {
	case len(q.Lambdas) > 0:
		return q.Lambdas[min(n, len(q.Lambdas)-1)]
	case q.Population > 0:
		return float64(max(0, q.Population-n)) * q.Lambda
	}
	return q.Lambda
}

// Rates are those of being let in and of leaving, by service or by abandoning, while n are in the system.
func (q Queue) Rates(n int) (lambda, mu float64) {
	return q.admitted(n), q.leaving(n)
}

// Load is ρ, the offered load of each server. It counts every source of a population, and the last of a list of rates.
// With unlimited servers it is the whole load, λ/μ.
func (q Queue) Load() float64 {
	offered := q.Offered(len(q.Lambdas)) * float64(q.batch())
	if q.Servers == Infinite {
		return offered / q.Mu
	}
	return offered / q.serving(Infinite)
}

func (q *Queue) admitted(n int) float64 {
	switch {
	case q.isFull(n):
		return 0
	case n >= q.Servers:
		return q.offered(n) * (1 - q.Balk)
	}
	return q.offered(n)
}

func (q *Queue) leaving(n int) float64 { return q.serving(n) + q.abandoning(n) }

func (q *Queue) serving(n int) float64 {
	if len(q.Mus) > 0 && n > 0 {
		return q.Mus[min(n, len(q.Mus))-1]
	}
	return float64(min(n, q.Servers)) * q.Mu
}

func (q *Queue) abandoning(n int) float64 {
	if q.Patience == 0 || n <= q.Servers {
		return 0
	}
	return float64(n-q.Servers) / q.Patience
}

func (q *Queue) isFull(n int) bool { return q.Room > 0 && n >= q.Room }

func (q *Queue) batch() int { return max(1, q.Batch) }

func (q *Queue) isOutright() bool { return len(q.Lambdas)+len(q.Mus) > 0 }

// top is the most that can be in the system, or Infinite.
func (q *Queue) top() int {
	top := Infinite
	for _, limit := range []int{q.Room, q.Population, slices.Index(q.Lambdas, 0)} {
		if limit > 0 {
			top = min(top, limit)
		}
	}
	if q.Balk == 1 {
		top = min(top, q.Servers)
	}
	return top
}
