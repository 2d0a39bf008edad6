package textbook

import (
	"errors"
	"fmt"
	"slices"

	"mfq/internal/theory"
)

// ErrNoFormula is the Err of a figure that only a simulation gives.
var ErrNoFormula = errors.New("no formula is known")

// Solve finds a queue's steady state by formula. If the queue fails Check, that is why it is Unstable.
func Solve(q Queue) Solution {
	if err := q.Check(); err != nil {
		return Solution{Unstable: err}
	}
	s := newSheet(q, q.instability())
	s.load()
	if s.Unstable != nil {
		return s.Solution
	}
	law, known := q.law()
	if known {
		s.P = q.listed(law)
	}
	switch {
	case known && q.isChain():
		s.chain(law)
	case q.isOpen():
		s.open()
	case known:
		s.generalRoom(law)
	}
	s.classes()
	return s.Solution
}

// isOpen says whether all who come are served, and come at one rate.
func (q *Queue) isOpen() bool {
	limited := q.top() < Infinite || q.isOutright()
	leaves := q.Balk > 0 || q.Patience > 0
	return !limited && (!leaves || q.Servers == Infinite)
}

// isChain says whether pₙ follows from the rates alone. The shape of service does not matter where nobody waits.
func (q *Queue) isChain() bool {
	if q.batch() > 1 {
		return q.CA == 1 && q.CS == 1 && q.Balk == 0
	}
	return q.CA == 1 && (q.CS == 1 || !q.canWait())
}

func (q *Queue) canWait() bool { return q.top() > q.Servers && q.Discipline != Sharing }

// isReordered says whether the urgent overtake the others.
func (q *Queue) isReordered() bool {
	return q.Urgent > 0 && q.canWait() && (q.Discipline == Priority || q.Discipline == Preempt)
}

func (q *Queue) isPreemptive() bool { return q.isReordered() && q.Discipline == Preempt }

// isAsFIFO says whether the number in the system has the same law as in order of arrival.
func (q *Queue) isAsFIFO() bool { return q.CS == 1 || q.Discipline != Sharing && !q.isPreemptive() }

// steady is the state after which the rates never change, or Infinite if there is none.
func (q *Queue) steady() int {
	if q.top() < Infinite || q.Patience > 0 {
		return Infinite
	}
	return max(q.Servers, len(q.Lambdas), len(q.Mus))
}

// plain is the queue without its limits, batches and impatience.
func (q *Queue) plain() theory.Queue {
	return theory.Queue{Rate: q.Lambda, Service: 1 / q.Mu, Servers: q.Servers, CA: q.CA, CS: q.CS}
}

// instability says why the queue has no steady state.
func (q *Queue) instability() error {
	const rounding = 1e-12
	load := q.Load() * (1 - q.Balk)
	clockwork := q.CA == 0 && q.CS == 0 && q.Balk == 0
	if q.steady() == Infinite || load < 1-rounding || clockwork && load < 1+rounding {
		return nil
	}
	capacity := q.serving(Infinite)
	return fmt.Errorf("there is no steady state: arrivals join at a rate of %s and service can reach only %s, so the queue grows without end",
		q.written(load*capacity, Rate), q.written(capacity, Rate))
}

// law is the distribution of the number in the system, if it is known.
func (q *Queue) law() (theory.Law, bool) {
	switch {
	case q.isChain() && q.batch() > 1:
		return theory.Batches(q.Lambda, q.Batch, q.leaving, q.top(), q.steady()), true
	case q.isChain():
		ratio := func(n int) float64 { return q.admitted(n-1) / q.leaving(n) }
		return theory.BirthDeath(ratio, max(len(q.Lambdas), len(q.Mus)), q.steady()), true
	case q.Servers > 1 || q.batch() > 1 || q.Population > 0 || q.isOutright() || q.Balk > 0 || q.Patience > 0 || !q.isAsFIFO():
		return theory.Law{}, false
	}
	return q.plain().Present(q.Room)
}

// listed is pₙ as far as it matters, and for every state of a small system.
func (q *Queue) listed(law theory.Law) []float64 {
	const small, negligible, longestTail = 100, 1e-12, 100_000
	p := slices.Clip(law.P)
	if q.top() <= small {
		return append(p, make([]float64, q.top()+1-len(p))...)
	}
	for range longestTail {
		next := p[len(p)-1] * law.Ratio
		if next < negligible {
			break
		}
		p = append(p, next)
	}
	for p[len(p)-1] < negligible && len(p) > 1 {
		p = p[:len(p)-1]
	}
	return p
}

// load writes ρ.
func (s *sheet) load() {
	q := s.q
	arrivals := "{λ}"
	switch {
	case q.isOutright():
		s.let("λₙ", q.Offered(len(q.Lambdas)))
		s.let("μₙ", q.serving(Infinite))
		if q.Servers < Infinite {
			s.show(Rho, q.Load(), "{λₙ}/{μₙ}", "λₙ is the last rate offered, and μₙ the last rate of service.")
			return
		}
		arrivals = "{λₙ}"
	case q.Population > 0:
		arrivals = "{N}*{λ}"
	case q.batch() > 1:
		arrivals = "{b}*{λ}"
	}
	s.show(Rho, q.Load(), arrivals+"/"+q.capacity())
}

// capacity is the formula for the rate that ρ is a share of.
func (q *Queue) capacity() string {
	if q.Servers == 1 || q.Servers == Infinite {
		return "{μ}"
	}
	return "({k}*{μ})"
}
