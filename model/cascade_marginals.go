package model

import (
	"math"
	"sort"
	"sync"
)

// A Cascade gives the law of K_t in a cascade that has one law for r. At t = 2^(Levels − n),
// K_t/mt is a product of n independent factors 2r, so the law of its logarithm is a convolution.
type Cascade struct {
	Levels int

	marginals func() marginals // worked out at first use
}

// Exceeds is P[K_t > ratio·mt] at t = 2^j, for a ratio above 1.
func (c *Cascade) Exceeds(j int, ratio float64) float64 {
	m, splits := c.marginals(), c.Levels-j
	if splits <= 0 || m.step == 0 {
		return 0
	}
	above := m.above[splits-1]
	last := float64(len(above) - 1)
	// Stopping at the last edge leaves out the cell that holds K_t = mt, where cascade-pd has an atom.
	edge := min(last, last+0.5-math.Log(ratio)/m.step)
	edge = min(edge, 2*edge-1) // only the second half of cell 0 can be reached
	if !(edge > 0) {
		return 0
	}
	i := int(math.Ceil(edge))
	return above[i] - (above[i]-above[i-1])*(float64(i)-edge)
}

// marginals holds the laws of ln(K_t/mt) on a grid. Cell 0 is centred on the greatest value, and
// after n splits cell n·cellsPerSplit is centred on zero.
type marginals struct {
	step float64
	// above[n−1][i] is the chance of the first i cells after n splits.
	above [][]float64
}

const (
	cellsPerSplit = 128
	// gridCells is above cellsPerSplit times the most levels.
	gridCells = 4096
	// damping weighs cell i by exp(−damping·i), so that what wraps round the FFT is under e^−32 of itself.
	damping = 32.0 / gridCells
	// roundOff is the share of a transform's total below which its values are noise.
	roundOff = 1e-16
)

func newCascadeLaw(table func() *halfTable, levels int) *Cascade {
	return &Cascade{Levels: levels, marginals: sync.OnceValue(func() marginals { return convolve(table(), levels) })}
}

// convolve raises the spectrum of ln 2r to each power up to levels.
func convolve(table *halfTable, levels int) marginals {
	m := marginals{step: math.Log1p(1-2*table[0]) / cellsPerSplit}
	if m.step == 0 { // every split is even
		return m
	}
	spectrum, weights := make([]complex128, gridCells), make([]float64, levels*cellsPerSplit)
	var before, total float64
	for i := range weights {
		weights[i] = math.Exp(-damping * float64(i))
		upTo := table.shareAbove(math.Exp((cellsPerSplit-float64(i)-0.5)*m.step) / 2)
		cell := (upTo - before) * weights[i]
		spectrum[i] = complex(cell, 0)
		before, total = upTo, total+cell
	}
	prepareFFT()
	forwardFFT(spectrum, 0)

	power, pair := make([]complex128, gridCells), make([]complex128, gridCells)
	for k := range power {
		power[k] = 1.0 / gridCells
	}
	accumulate := func(part func(complex128) float64, noise float64) {
		above := make([]float64, (len(m.above)+1)*cellsPerSplit+1)
		for i := range above[1:] {
			above[i+1] = above[i]
			if cell := part(pair[i]); cell > noise {
				above[i+1] += cell / weights[i]
			}
		}
		m.above = append(m.above, above)
	}
	for len(m.above) < levels { // the laws are real, so one transform gives two
		for k, z := range spectrum {
			odd := power[k] * z
			power[k] = odd * z
			pair[k] = odd + timesI(power[k])
		}
		inverseFFT(pair, 0)
		noise := roundOff * math.Pow(total, float64(len(m.above)+1))
		accumulate(func(z complex128) float64 { return real(z) }, noise)
		if len(m.above) < levels {
			accumulate(func(z complex128) float64 { return imag(z) }, noise)
		}
	}
	return m
}

// shareAbove is P[r > x], for a law that is symmetric about ½.
func (t *halfTable) shareAbove(x float64) float64 {
	if x < 0.5 {
		return 1 - t.shareBelow(x)
	}
	return t.shareBelow(1 - x)
}

// shareBelow inverts the table.
func (t *halfTable) shareBelow(x float64) float64 {
	i := sort.SearchFloat64s(t[:], x)
	switch i {
	case 0:
		return 0
	case len(t):
		return 0.5
	}
	lo, hi := tableProb(i-1), tableProb(i)
	return lo + (hi-lo)*(x-t[i-1])/(t[i]-t[i-1])
}
