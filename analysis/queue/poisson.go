package queue

import (
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/mathext"
)

// Poisson returns the tail of the same slotted queue fed by Poisson arrivals of
// the given size. It is the Cramér-Lundberg form C·exp(−θb), whose constant comes
// from Spitzer's series, capped by P[Q > 0] and by the union bound over windows.
func Poisson(mean, size float64) Tail {
	var last atomic.Pointer[poissonWalk]
	return func(service, buffer float64) float64 {
		if service <= mean {
			return 1
		}
		w := last.Load()
		if w == nil || w.drain != service/size {
			w = newPoissonWalk(mean/size, service/size)
			last.Store(w)
		}
		return w.tail(buffer / size)
	}
}

// A poissonWalk is S_n, the arrivals less the service in n slots, in arrivals.
type poissonWalk struct {
	rate, drain     float64
	theta, constant float64
	busy            float64 // P[Q > 0]
	span            float64 // the spacing of the values that Q takes; 0 if dense
}

func newPoissonWalk(rate, drain float64) *poissonWalk {
	w := &poissonWalk{rate: rate, drain: drain}
	lo, hi := 0.0, 700.0 // θ solves λ(e^θ − 1) = θc
	for range 70 {
		w.theta = (lo + hi) / 2
		if rate*math.Expm1(w.theta) < w.theta*drain {
			lo = w.theta
		} else {
			hi = w.theta
		}
	}
	tilted := rate * math.Exp(w.theta)

	// Late terms vary slowly, so each stands for a growing block of its neighbours.
	var rises, falls float64
	for n := 1.0; n < 1e18; {
		width := max(1, math.Floor(n/16))
		at, weight := n+math.Floor(width/2), 1/n
		if width > 1 {
			weight = math.Log((n + width - 0.5) / (n - 0.5))
		}
		rise, fall := poissonAbove(at*rate, at*drain), 1-poissonAbove(at*tilted, at*drain)
		rises, falls = rises+weight*rise, falls+weight*fall
		n += width
		if rise+fall < 1e-9 {
			break
		}
	}
	w.busy = -math.Expm1(-rises)
	w.constant = math.Exp(-rises-falls) / (w.theta * (tilted - drain))
	for parts := 4.0; parts >= 1; parts-- {
		if math.Abs(drain*parts-math.Round(drain*parts)) < 1e-9 && drain*parts > 0.5 {
			w.span = 1 / parts
		}
	}
	return w
}

func (w *poissonWalk) tail(b float64) float64 {
	p := w.constant * math.Exp(-w.theta*b)
	if h := w.span; h > 0 {
		p = w.constant * w.theta * h / math.Expm1(w.theta*h) * math.Exp(-w.theta*h*math.Floor(b/h+1e-9))
	}
	// Where the queue is seldom busy, a few short windows hold all of the risk.
	var union float64
	for n := 1.0; n <= 24 && w.busy < 0.2 && union < p; n++ {
		term := poissonAbove(n*w.rate, b+n*w.drain)
		union += term
		if term < 1e-4*union {
			return min(p, union, w.busy)
		}
	}
	return min(p, w.busy)
}

// poissonAbove is P[N > level] for N ~ Poisson(mean).
func poissonAbove(mean, level float64) float64 {
	k := math.Floor(level+1e-9) + 1
	if k > 200 {
		// Wilson and Hilferty's cube root: quick, and good to three digits here.
		return normalTail((1 - 1/(9*k) - math.Cbrt(mean/k)) * 3 * math.Sqrt(k))
	}
	return mathext.GammaIncReg(k, mean)
}
