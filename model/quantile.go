package model

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mathext"
)

// A halfTable holds the lower half of a quantile function, for probabilities from
// 2^-41 to ½. It is indexed by a float's top bits, which spaces the entries evenly
// within each octave and so keeps the far tail as accurate as the middle.
// Sampling by quantile keeps a run smooth in the parameters, and is far quicker
// than gonum's Beta.Rand (see BenchmarkBetaDraw).
type halfTable [tableOctaves<<tableBits + 1]float64

const (
	tableOctaves = 40
	tableBits    = 7
	tableShift   = 52 - tableBits
	tableBase    = 1023 << tableBits // the index bits of 1.0
)

// tableProb is the probability of entry i.
func tableProb(i int) float64 {
	return math.Float64frombits(uint64(i+tableBase)<<tableShift) / (2 << tableOctaves)
}

// tabulate calls quantile with increasing probabilities.
func tabulate(quantile func(u float64) float64) *halfTable {
	t := new(halfTable)
	for i := range t {
		t[i] = quantile(tableProb(i))
	}
	return t
}

// lower draws from the lower half of the law. It leaves the lowest bit unused,
// for the caller to choose the half with.
func (t *halfTable) lower(bits uint64) float64 {
	f := math.Float64bits(float64(int64(bits>>(64-tableOctaves) | 1)))
	i := f>>tableShift - tableBase
	return t[i] + (t[i+1]-t[i])*(float64(int64(f&(1<<tableShift-1)))/(1<<tableShift))
}

// signed draws from a law that is symmetric about zero.
func (t *halfTable) signed(bits uint64) float64 {
	return math.Float64frombits(math.Float64bits(t.lower(bits)) ^ bits<<63)
}

var normalTable = sync.OnceValue(func() *halfTable { return tabulate(mathext.NormalQuantile) })

// betaTable inverts Beta(a, b) by integrating the density of y = logit r, which
// is smooth for every shape. It treats the density as exponential between nodes.
// gonum's InvRegIncBeta is too slow for the twenty tables of one MWM (see
// BenchmarkBetaTable).
func betaTable(a, b float64) *halfTable {
	const side = 512
	mode, spread := math.Log(a/b), math.Sqrt(1/a+1/b)
	core := min(1, spread)
	left, right := math.Asinh((35/a+9*spread)/core), math.Asinh((35/b+9*spread)/core)
	share := a / (a + b)

	var y, logDensity, cumulative [2*side + 1]float64
	for i := range y {
		reach := right
		if i < side {
			reach = left
		}
		dy := core * math.Sinh(reach*float64(i-side)/side)
		y[i] = mode + dy
		if dy < 0 {
			logDensity[i] = a*dy - (a+b)*math.Log1p(share*math.Expm1(dy))
		} else {
			logDensity[i] = -b*dy - (a+b)*math.Log1p((1-share)*math.Expm1(-dy))
		}
		if i > 0 {
			rise := logDensity[i] - logDensity[i-1]
			cumulative[i] = cumulative[i-1] + (y[i]-y[i-1])*math.Exp(logDensity[i-1])*math.Expm1(rise)/rise
		}
		if math.IsNaN(cumulative[i]) { // 0 × ∞, where a large a leaves no mass
			cumulative[i] = cumulative[i-1]
		}
	}

	i, growth := 0, 0.0
	return tabulate(func(u float64) float64 {
		mass := u * cumulative[2*side]
		for cumulative[i+1] < mass {
			i, growth = i+1, 0
		}
		rise := logDensity[i+1] - logDensity[i]
		if growth == 0 {
			growth = math.Expm1(rise)
		}
		within := math.Log1p(growth*(mass-cumulative[i])/(cumulative[i+1]-cumulative[i])) / rise
		return 1 / (1 + math.Exp(-y[i]-within*(y[i+1]-y[i])))
	})
}

// betaLogMoment is ln E r^q for r ~ Beta(a, b).
func betaLogMoment(a, b, q float64) float64 {
	return logGamma(a+q) - logGamma(a) - logGamma(a+b+q) + logGamma(a+b)
}

func logGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}
