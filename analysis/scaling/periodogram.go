package scaling

import (
	"fmt"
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

// minFrequencies is the fewest that a Whittle estimate is taken from.
const minFrequencies = 8

// whittle returns the local Whittle estimate of H and its standard error, from
// the lowest n^0.65 frequencies that have periods of minPeriod slots or more.
func (p periodogram) whittle(minPeriod float64) (h, standardError float64, ok bool) {
	padding := p.span / p.slots
	count := int(padding * min(math.Pow(p.slots, 0.65), p.slots/minPeriod))
	count = min(count, p.highestUnaliased())
	if count < minFrequencies {
		return 0, 0, false
	}
	h, ok = p.fitPowerLaw(centredLogs(1, count), 1)
	return h, 0.5 / math.Sqrt(float64(count)/padding), ok
}

// highestUnaliased is the frequency above which summing into slots or blocks bends a power law.
func (p periodogram) highestUnaliased() int { return len(p.power) / 4 }

// whittleWithin is whittle for the frequencies whose periods lie in a range. They must span an octave.
func (p periodogram) whittleWithin(r fitRange) (h, standardError float64, err error) {
	first := int(math.Ceil(p.span / float64(r.hi)))
	last := min(int(p.span)/max(r.lo, 1), p.highestUnaliased())
	if last-first+1 < minFrequencies || last < 2*first {
		return 0, 0, fmt.Errorf("the fit range %d:%d is too narrow for the Whittle estimate: it must hold an octave and %d frequencies at periods of %.0f slots or more",
			r.lo, r.hi, minFrequencies, p.span/float64(p.highestUnaliased()))
	}
	logK := centredLogs(first, last)
	h, ok := p.fitPowerLaw(logK, first)
	if !ok {
		return 0, 0, fmt.Errorf("there is no Whittle estimate, as no power law fits the periodogram over %d:%d", r.lo, r.hi)
	}
	return h, 0.5 / math.Sqrt(floats.Dot(logK, logK)*p.slots/p.span), nil
}

// centredLogs is ln k less its mean, for k from first to last.
func centredLogs(first, last int) []float64 {
	logs := make([]float64, last-first+1)
	for i := range logs {
		logs[i] = math.Log(float64(first + i))
	}
	floats.AddConst(-stat.Mean(logs, nil), logs)
	return logs
}

// fitPowerLaw minimises ln mean(k^(2H−1) I_k) − (2H−1) mean(ln k), which is convex, by bisection
// on the derivative. The frequencies start at first. ok is false if the minimum is not in (−0.5, 2).
func (p periodogram) fitPowerLaw(logK []float64, first int) (h float64, ok bool) {
	power := p.power[first : first+len(logK)]
	if floats.Sum(power) <= roundoff*floats.Sum(p.power) {
		return 0, false
	}
	rising := func(h float64) bool {
		derivative := 0.0
		for i, l := range logK {
			derivative += l * math.Exp((2*h-1)*l) * power[i]
		}
		return derivative > 0
	}
	lo, hi := -0.5, 2.0
	if rising(lo) || !rising(hi) {
		return 0, false
	}
	for hi-lo > 1e-5 {
		if mid := (lo + hi) / 2; rising(mid) {
			hi = mid
		} else {
			lo = mid
		}
	}
	return (lo + hi) / 2, true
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
