package scaling

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"mfq/internal/hugepages"
)

// Variances is the variance-time plot: Var K_t grows as t^2H.
type Variances struct {
	Scales []int     // t = 1, 2, 4, … with two blocks or more, not all equal
	Var    []float64 // of the whole blocks, divided by their number
}

// VarianceTime returns the variance of K_t at every dyadic scale.
func VarianceTime(x []float64) (Variances, error) {
	e, err := inspectVarying(x, 4, "the variance-time plot")
	if err != nil {
		return Variances{}, err
	}
	var v Variances
	scratch := hugepages.Borrow(len(x))
	defer hugepages.Return(scratch)
	blocks, offset := x, 2*e.mean() // centred once, so that a large mean costs no digits
	for t := 1; len(blocks) >= 2; t *= 2 {
		if variance := stat.PopVariance(blocks, nil); variance > square(roundoff*e.peak()*float64(t)) {
			v.Scales, v.Var = append(v.Scales, t), append(v.Var, variance)
		}
		blocks, offset = sumPairs(scratch, blocks, offset), 0
	}
	if len(v.Scales) == 0 {
		return Variances{}, errConstant
	}
	return v, nil
}

// Hurst returns half the least-squares slope of ln Var K_t against ln t, over the
// scales from lo to hi slots. It reads low when H is high or blocks are few,
// because the trace's own mean absorbs part of the variance.
func (v Variances) Hurst(lo, hi int) (float64, error) {
	from, to, err := scalesWithin(v.Scales, lo, hi)
	if err != nil {
		return 0, err
	}
	logVar := make([]float64, to-from)
	for i := range logVar {
		logVar[i] = math.Log(v.Var[from+i])
	}
	_, slope := stat.LinearRegression(logScales(v.Scales[from:to]), logVar, nil, false)
	return slope / 2, nil
}

// expectedVarianceHurst returns what Hurst reads on fGn with exponent h < 1: the
// variance of m blocks about their own mean is t^2h (1 − m^(2h−2)).
func expectedVarianceHurst(h float64, slots, lo, hi int) (float64, error) {
	var v Variances
	for t := 1; slots/t >= 2; t *= 2 {
		v.Scales = append(v.Scales, t)
		v.Var = append(v.Var, math.Pow(float64(t), 2*h)*(1-math.Pow(float64(slots/t), 2*h-2)))
	}
	return v.Hurst(lo, hi)
}
