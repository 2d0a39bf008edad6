// Package theory holds the textbook's closed forms for queues in their steady state.
package theory

import (
	"fmt"
	"math"
)

// A Queue is one line, first in and first out, before some equal servers. Gaps and service
// times are independent and gamma distributed.
type Queue struct {
	// Rate is the arrivals in a unit of time, and Service the mean time that one server takes over one.
	Rate, Service float64
	// Servers is their number; 0 stands for 1.
	Servers int
	// CA and CS are the coefficients of variation of the gaps and of the service times:
	// 1 is exponential, and 0 is constant.
	CA, CS float64
}

func (q Queue) servers() int { return max(1, q.Servers) }

// Load is the share of the time that a server is busy.
func (q Queue) Load() float64 { return q.Rate * q.Service / float64(q.servers()) }

// Name is the queue in Kendall's notation, such as M/D/1.
func (q Queue) Name() string {
	letter := func(cv float64) string {
		switch cv {
		case 0:
			return "D"
		case 1:
			return "M"
		}
		return "G"
	}
	return fmt.Sprintf("%s/%s/%d", letter(q.CA), letter(q.CS), q.servers())
}

// Tail returns the share of arrivals that wait longer than a time, or nil where no exact form is known.
// From a load of 1 the queue grows for ever, and the share is 1.
func (q Queue) Tail() func(wait float64) float64 {
	exponential := func(waited, decay float64) func(float64) float64 {
		return func(wait float64) float64 { return waited * math.Exp(-decay*wait) }
	}
	load := q.Load()
	switch {
	case load == 0, q.CA == 0 && q.CS == 0 && load <= 1:
		return exponential(0, 0)
	case load >= 1:
		return exponential(1, 0)
	case q.CA == 1 && q.CS == 1:
		return exponential(q.ErlangC(), float64(q.servers())*(1-load)/q.Service)
	case q.servers() > 1:
		return nil
	case q.CS == 1:
		sigma := q.Sigma()
		return exponential(sigma, (1-sigma)/q.Service)
	case q.CA == 1:
		return q.pollaczekTail()
	}
	return nil
}

// Late is the share of arrivals that wait longer than a time; false where no exact form is known.
func (q Queue) Late(wait float64) (float64, bool) {
	tail := q.Tail()
	if tail == nil {
		return 0, false
	}
	return tail(wait), true
}

// MeanWait is the mean time before service starts, which is infinite from a load of 1. Where it is not
// exact it is Allen and Cunneen's approximation, which for one server is Kingman's.
func (q Queue) MeanWait() (wait float64, exact bool) {
	load, k := q.Load(), float64(q.servers())
	switch {
	case load >= 1:
		return math.Inf(1), true
	case k == 1 && q.CS == 1:
		sigma := q.Sigma()
		return sigma * q.Service / (1 - sigma), true
	}
	// With Poisson arrivals at one server, this is Pollaczek and Khinchine's formula.
	wait = q.ErlangC() * q.Service / (k * (1 - load)) * (q.CA*q.CA + q.CS*q.CS) / 2
	return wait, q.CA == 1 && (k == 1 || q.CS == 1) || q.CA == 0 && q.CS == 0
}

// PriorityWaits is the mean wait of each class, by Cobham's formula, if the earlier classes go first and
// service is never interrupted. They have these shares of the arrivals, and the same service times.
func (q Queue) PriorityWaits(shares ...float64) (waits []float64, exact bool) {
	mean, exact := q.MeanWait()
	load, ahead := q.Load(), 0.0
	for _, share := range shares {
		waits = append(waits, mean*(1-load)/((1-ahead)*(1-ahead-share*load)))
		ahead += share * load
	}
	return waits, exact && q.CA == 1
}

// SharedResponse is the mean response if all who are present share one server evenly. With Poisson
// arrivals it does not depend on CS. It is false where no exact form is known.
func (q Queue) SharedResponse() (float64, bool) {
	if q.servers() > 1 || q.Load() >= 1 {
		return 0, false
	}
	if q.CS == 1 { // without memory, the number present is the same in any order of service
		wait, _ := q.MeanWait()
		return wait + q.Service, true
	}
	return q.Service / (1 - q.Load()), q.CA == 1
}

// Sigma is the share that wait in G/M/1: the root below 1 of σ = A*(μ(1 − σ)).
func (q Queue) Sigma() float64 {
	if q.CA == 1 {
		return q.Load()
	}
	return bisect(0, 1, func(sigma float64) bool {
		return real(gammaTransform(complex((1-sigma)/q.Load(), 0), q.CA)) > sigma
	})
}

// bisect finds the point between lo and hi up to which below holds.
func bisect(lo, hi float64, below func(float64) bool) float64 {
	for range 80 {
		if middle := (lo + hi) / 2; below(middle) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo
}
