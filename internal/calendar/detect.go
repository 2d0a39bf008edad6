package calendar

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// harmonics stops short of the seventh, at which a day would pass for a week.
	harmonics = 4
	// falseAlarms is the test's level. Half goes to the first harmonic, a quarter to the second, and so on.
	falseAlarms = 0.01
	// minShare of the variance is too little to matter, and is what a smooth trend leaves about its level.
	minShare = 1e-3
	// testParts is how finely a period is cut for the test.
	testParts = 56
)

// repeats reports whether x has a cycle of this period: whether some harmonic keeps its
// amplitude and phase from one period to the next. If its coefficients c in n periods are
// Gaussian noise of any spectrum that is smooth there, the coherence |Σc|² / (n Σ|c|²)
// exceeds R with probability (1 − R)^(n−1). This is the harmonic F test.
func repeats(x []float64, period float64) bool {
	l := newLevel(x, period)
	parts, n := min(testParts, int(math.Ceil(period))), float64(len(l.means))
	transform := fourier.NewFFT(parts)
	sums := make([]complex128, min(harmonics, (parts-1)/2))
	powers := make([]float64, len(sums))
	variance := stat.PopVariance(l.means, nil)
	for k := range l.means {
		swing := swingIn(x, l, k, parts)
		variance += floats.Dot(swing, swing) / float64(parts) / n
		for h, c := range transform.Coefficients(nil, swing)[1 : len(sums)+1] {
			sums[h] += c
			powers[h] += squaredSize(c)
		}
	}
	const roundoff = 1e-9 // of the mean
	least := max(minShare*variance, math.Pow(roundoff*stat.Mean(l.means, nil), 2))
	for h, sum := range sums {
		coherence := min(1, squaredSize(sum)/(n*powers[h]))
		harmonicVariance := 2 * squaredSize(sum) / math.Pow(n*float64(parts), 2)
		if harmonicVariance > least && math.Pow(1-coherence, n-1) < math.Ldexp(falseAlarms, -h-1) {
			return true
		}
	}
	return false
}

// swingIn is the mean of x less its level, in each part of period k.
func swingIn(x []float64, l level, k, parts int) []float64 {
	swing, counts := make([]float64, parts), make([]float64, parts)
	from, to := l.bounds(k)
	for i := from; i < min(to, len(x)); i++ {
		at := part(i, l.period, parts)
		swing[at] += x[i] - l.at(i)
		counts[at]++
	}
	for at, count := range counts {
		swing[at] /= max(count, 1)
	}
	return swing
}

func squaredSize(c complex128) float64 { return real(c * cmplx.Conj(c)) }
