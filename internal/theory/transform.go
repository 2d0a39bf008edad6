package theory

import (
	"math"
	"math/cmplx"
)

// gammaTransform is E exp(−sX) for a gamma X of mean 1 and the given coefficient of variation.
func gammaTransform(s complex128, cv float64) complex128 {
	if cv < 1e-4 {
		return cmplx.Exp(-s)
	}
	scale := complex(cv*cv, 0)
	return cmplx.Exp(-cmplx.Log(1+s*scale) / scale)
}

// pollaczekTail inverts Pollaczek and Khinchine's transform of the wait in M/G/1. The tail's exponential
// decay is taken out first, so that its far end keeps its relative precision.
func (q Queue) pollaczekTail() func(wait float64) float64 {
	load := q.Load()
	decay := bisect(0, min(700, 1/(q.CS*q.CS)), func(s float64) bool {
		return load*(real(gammaTransform(complex(-s, 0), q.CS))-1) < s
	})
	transform := func(s complex128) complex128 {
		s -= complex(decay, 0)
		residual := complex(load, 0) * (1 - gammaTransform(s, q.CS)) / s
		return (complex(load, 0) - residual) / (s * (1 - residual))
	}
	return func(wait float64) float64 {
		x := wait / q.Service
		if x < 1e-12 {
			return load
		}
		if decay*x > 700 {
			return 0
		}
		// Constant service puts a corner at x = 1, which inversion rounds off. Erlang's own sum has it.
		if q.CS == 0 && x < 2 {
			return max(0, 1-(1-load)*(math.Exp(load*x)-load*max(0, x-1)*math.Exp(load*(x-1))))
		}
		// The transform is 0/0 where s is the decay, so the inversion keeps away from there.
		damping := 18.4
		if math.Abs(damping/(2*x)-decay) < 0.02*decay {
			damping = 20
		}
		return max(0, min(load, math.Exp(-decay*x)*invert(transform, x, damping)))
	}
}

// invert finds f(x) from its Laplace transform, to about exp(−damping), by Abate and Whitt's Euler method.
func invert(transform func(complex128) complex128, x, damping float64) float64 {
	const terms, averaged = 40, 11
	partial := real(transform(complex(damping/(2*x), 0))) / 2
	sum, sign, binomial := 0.0, -1.0, 1.0
	for k := 1; k <= terms+averaged; k++ {
		partial += sign * real(transform(complex(damping/(2*x), float64(k)*math.Pi/x)))
		sign = -sign
		if j := k - terms; j >= 0 {
			sum += binomial * partial
			binomial *= float64(averaged-j) / float64(j+1)
		}
	}
	return math.Exp(damping/2) / x * sum / (1 << averaged)
}
