package theory

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// A Mix is Poisson traffic of several sizes: on average, Rates[i] arrivals of Sizes[i] come in a slot.
type Mix struct{ Sizes, Rates []float64 }

// cumulant is ln E exp(θx) for the work x in a slot.
func (m Mix) cumulant(theta float64) (sum float64) {
	for i, size := range m.Sizes {
		sum += m.Rates[i] * math.Expm1(theta*size)
	}
	return sum
}

// latticePoints carry the queue's law to within about 1%.
const latticePoints = 4096

// SlottedTail returns P[Q > b] for Q = max(0, Q + x − service), where the service is above the mean work.
// It is Spitzer's identity on a lattice: the transform of Q is exp of the part of −ln(1 − φ) that lies
// above zero, where φ is that of x − service. Far out, the tail falls at Lundberg's rate θ.
func (m Mix) SlottedTail(service float64) func(buffer float64) float64 {
	const n = latticePoints
	largest := slices.Max(m.Sizes)
	theta := bisect(0, 300/largest, func(theta float64) bool { return m.cumulant(theta) < theta*service })
	chernoff := math.Exp(m.cumulant(theta/2) - theta/2*service)
	if chernoff < 1e-12 || chernoff > 1-1e-14 { // rounding would swamp the lattice, and a bound will do
		return func(buffer float64) float64 { return min(1, chernoff) * math.Exp(-theta*buffer) }
	}
	variance := 0.0 // of a step, tilted by θ/2
	for i, size := range m.Sizes {
		variance += m.Rates[i] * size * size * math.Exp(theta/2*size)
	}
	step := (40/theta + 4*largest + 16*math.Sqrt(variance)) / n
	decay := theta * step

	fft := fourier.NewFFT(n)
	spectrum := m.stepTransform(fft, step, decay)
	for k, phi := range spectrum {
		spectrum[k] = -cmplx.Log(1-phi) / n
	}
	ladder, total := fft.Sequence(nil, spectrum), 0.0
	ladder[0] = 0
	clear(ladder[n/2:])
	untilt := make([]float64, n/2)
	for j := range untilt {
		untilt[j] = math.Exp(-decay / 2 * float64(j))
		total += ladder[j] * untilt[j]
	}
	for k, sum := range fft.Coefficients(spectrum, ladder) {
		spectrum[k] = cmplx.Exp(sum-complex(total, 0)) / n
	}
	const kept, last = n / 3, n / 12
	chance := fft.Sequence(nil, spectrum)[:kept+1]
	floats.Mul(chance, untilt[:kept+1])
	above := make([]float64, kept+1)
	above[kept] = max(0, floats.Sum(chance[kept+1-last:])) / math.Expm1(decay*last)
	for j := kept; j > 0; j-- {
		above[j-1] = above[j] + max(0, chance[j])
	}
	return func(buffer float64) float64 {
		at := max(0, buffer/step-0.5) // a point stands for the half step on either side of it
		if at >= kept {
			return above[kept] * math.Exp(-decay*(at-kept))
		}
		j := int(at)
		return min(1, above[j]+(above[j+1]-above[j])*(at-float64(j)))
	}
}

// stepTransform is φ on the lattice, tilted by half of the decay from one point to the next. Each size is
// shared between its two neighbours, and the service between two points so that the decay stays exact.
func (m Mix) stepTransform(fft *fourier.FFT, step, decay float64) []complex128 {
	rates, growth := make([]float64, latticePoints), 0.0
	for i, size := range m.Sizes {
		whole, part := math.Modf(size / step)
		for side, share := range [2]float64{1 - part, part} {
			j := whole + float64(side)
			rates[int(j)] += m.Rates[i] * share * math.Exp(decay/2*j)
			rates[0] -= m.Rates[i] * share
			growth += m.Rates[i] * share * math.Expm1(decay*j)
		}
	}
	served, part := math.Modf(growth / decay)
	further := complex(math.Expm1(-decay*part)/math.Expm1(-decay), 0)
	spectrum := fft.Coefficients(nil, rates)
	for k, arriving := range spectrum {
		down := complex(-decay/2, 2*math.Pi*float64(k)/latticePoints)
		spectrum[k] = cmplx.Exp(arriving+down*complex(served, 0)) * (1 - further + further*cmplx.Exp(down))
	}
	return spectrum
}
