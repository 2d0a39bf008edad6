package theory

import (
	"math"
	"slices"
)

// A Law is the distribution of the number in a system.
type Law struct {
	// P is p₀, p₁, …. Each later term is Ratio times the one before.
	P     []float64
	Ratio float64
}

// At is pₙ.
func (l Law) At(n int) float64 {
	last := len(l.P) - 1
	if n <= last {
		return l.P[n]
	}
	return l.P[last] * math.Pow(l.Ratio, float64(n-last))
}

// Mean is Σ f(n) pₙ, for an f that is linear beyond P.
func (l Law) Mean(f func(n int) float64) (sum float64) {
	for n, p := range l.P {
		if p > 0 {
			sum += p * f(n)
		}
	}
	next := len(l.P)
	odds := l.Ratio / (1 - l.Ratio)
	return sum + l.P[next-1]*odds*(f(next)+(f(next+1)-f(next))*odds)
}

// vanished is the logarithm of a term too small to hold, beside a largest term of 1.
const vanished = -700

// BirthDeath is the steady state pₙ ∝ ∏ ratio(i), for i from 1 to n, where ratio(i) is λᵢ₋₁/μᵢ.
// The ratio must not rise after state falling, and is constant and below 1 after state steady, if that is reached.
// The product is taken in logarithms, so that it cannot overflow.
func BirthDeath(ratio func(n int) float64, falling, steady int) Law {
	var law Law
	var sum, peak, step, previous float64
	logs := make([]float64, 1, 64)
	for n := 1; ; n++ {
		r := ratio(n)
		if r == 0 || n > falling && sum < peak+vanished && r < 1 {
			break
		}
		if n > steady {
			law.Ratio = r
			break
		}
		if r != previous {
			step = math.Log(r)
			previous = r
		}
		sum += step
		peak = max(peak, sum)
		logs = extend(logs, sum)
	}
	law.P = logs
	for n, log := range logs {
		law.P[n] = 0
		if log > peak+vanished {
			law.P[n] = math.Exp(log - peak)
		}
	}
	law.normalise()
	return law
}

func (l Law) normalise() { divide(l.P, l.Mean(func(int) float64 { return 1 })) }

// extend is append with faster growth, which halves the time for a million states.
func extend(values []float64, v float64) []float64 {
	if len(values) == cap(values) {
		values = slices.Grow(values, 3*len(values))
	}
	return append(values, v)
}

func divide(values []float64, by float64) {
	for i := range values {
		values[i] /= by
	}
}
