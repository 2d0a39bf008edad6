package scaling

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// maxFFT bounds the cost of a periodogram. Longer series are averaged in blocks.
const maxFFT = 1 << 17

// A periodogram splits the variance of a series among frequencies.
type periodogram struct {
	power []float64 // power[k] is the variance at k cycles per span
	span  float64   // slots, with the padding to a power of two
	slots float64   // without it
}

func newPeriodogram(x []float64) periodogram {
	block := (len(x) + maxFFT - 1) / maxFFT
	n := len(x) / block
	padded := make([]float64, 1<<bits.Len(uint(n-1)))
	for i := range n {
		for _, v := range x[i*block : (i+1)*block] {
			padded[i] += v
		}
	}
	floats.AddConst(-stat.Mean(padded[:n], nil), padded[:n])
	p := periodogram{span: float64(len(padded) * block), slots: float64(n * block)}
	for _, c := range fourier.NewFFT(len(padded)).Coefficients(nil, padded) {
		p.power = append(p.power, 2*(square(real(c))+square(imag(c)))/(p.span*p.slots))
	}
	return p
}

// whittle returns the local Whittle estimate of H and its standard error, from
// the lowest n^0.65 frequencies that have periods of minPeriod slots or more. It
// minimises ln mean(k^(2H−1) I_k) − (2H−1) mean(ln k), which is convex, by
// bisection on the derivative. ok is false if the minimum is not in (−0.5, 2).
func (p periodogram) whittle(minPeriod float64) (h, standardError float64, ok bool) {
	const minFrequencies = 8
	padding := p.span / p.slots
	count := int(padding * min(math.Pow(p.slots, 0.65), p.slots/minPeriod))
	count = min(count, len(p.power)/4)
	if count < minFrequencies {
		return 0, 0, false
	}
	power := p.power[1 : count+1]
	if floats.Sum(power) <= roundoff*floats.Sum(p.power) {
		return 0, 0, false
	}
	logK := make([]float64, count)
	for i := range logK {
		logK[i] = math.Log(float64(i + 1))
	}
	floats.AddConst(-stat.Mean(logK, nil), logK)
	rising := func(h float64) bool {
		derivative := 0.0
		for i, l := range logK {
			derivative += l * math.Exp((2*h-1)*l) * power[i]
		}
		return derivative > 0
	}
	lo, hi := -0.5, 2.0
	if rising(lo) || !rising(hi) {
		return 0, 0, false
	}
	for hi-lo > 1e-5 {
		if mid := (lo + hi) / 2; rising(mid) {
			hi = mid
		} else {
			lo = mid
		}
	}
	return (lo + hi) / 2, 0.5 / math.Sqrt(float64(count)/padding), true
}

// A cycle is a periodic part of a series.
type cycle struct {
	period   float64 // slots
	variance float64
}

// spectralLines returns the peaks that stand far above their neighbours, longest
// period first.
func (p periodogram) spectralLines() []cycle {
	const (
		minCycles  = 8    // fewer repeats cannot be told from long-range dependence
		minShare   = 2e-4 // of the variance
		prominence = 50   // times the median neighbour; noise does that once in 2^50
		reach      = 50   // neighbours on each side
	)
	least := minShare * floats.Sum(p.power)
	var lines []cycle
	var neighbours []float64
	for k := int(minCycles * p.span / p.slots); k < len(p.power); k++ {
		top := p.power[k-1 : min(k+2, len(p.power))]
		if p.power[k] <= least || p.power[k] < slices.Max(top) {
			continue
		}
		side := min(k-1, reach)
		neighbours = append(neighbours[:0], p.power[k-side:min(k+side+1, len(p.power))]...)
		slices.Sort(neighbours)
		if p.power[k] < prominence*neighbours[len(neighbours)/2] {
			continue
		}
		frequency := float64(k)
		if len(top) == 3 {
			frequency += (top[2] - top[0]) / floats.Sum(top)
		}
		lines = append(lines, cycle{p.span / frequency, floats.Sum(top)})
	}
	return lines
}

// strongestCycle returns the period of the strongest spectral line, or of the
// line whose harmonic it is, with the variance of all the lines.
func (p periodogram) strongestCycle() cycle {
	lines := p.spectralLines()
	var strongest cycle
	total := 0.0
	for _, l := range lines {
		total += l.variance
		if l.variance > strongest.variance {
			strongest = l
		}
	}
	for _, l := range lines {
		harmonic := math.Round(l.period / strongest.period)
		missedBy := math.Abs(p.span/strongest.period/harmonic - p.span/l.period) // in frequency steps
		if missedBy < 1 && l.variance > strongest.variance/100 {
			return cycle{harmonic * strongest.period, total}
		}
	}
	return cycle{}
}
