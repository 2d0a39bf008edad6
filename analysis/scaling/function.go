package scaling

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
)

// A Function is the least-squares fit ln E|K_t|^q = τ₀(q) ln t + ln c(q), with t
// in slots. The slices run in step.
type Function struct {
	Q       []float64
	Tau0    []float64
	LogC    []float64
	R2      []float64 // the share of the variation that the line explains
	Support []float64 // geometric mean of Moments.Support over the range
	Lo, Hi  int       // the first and last scale used
}

// Fit fits the scaling function over the scales from lo to hi slots.
func (m *Moments) Fit(lo, hi int) (Function, error) {
	from, to, err := scalesWithin(m.Scales, lo, hi)
	if err != nil {
		return Function{}, err
	}
	f := Function{Lo: m.Scales[from], Hi: m.Scales[to-1]}
	logT := logScales(m.Scales[from:to])
	for i, q := range m.Q {
		logMoment := m.Log[i][from:to]
		logC, tau0 := stat.LinearRegression(logT, logMoment, nil, false)
		r2 := 1.0 // a level line through level points
		if stat.Variance(logMoment, nil) > square(roundoff*(1+math.Abs(logC))) {
			r2 = max(0, stat.RSquared(logT, logMoment, nil, logC, tau0))
		}
		f.Q = append(f.Q, q)
		f.Tau0 = append(f.Tau0, tau0)
		f.LogC = append(f.LogC, logC)
		f.R2 = append(f.R2, r2)
		f.Support = append(f.Support, stat.GeometricMean(m.Support[i][from:to], nil))
	}
	return f, nil
}

// fewBlocks is the support below which a moment is not trusted: the largest
// block then makes more than a quarter of it.
const fewBlocks = 4

// TrustedQ returns the order above which f rests on a few blocks, or 0 if it
// does so at every order.
func (f Function) TrustedQ() float64 {
	trusted := 0.0
	for i, support := range f.Support {
		if support < fewBlocks {
			break
		}
		trusted = f.Q[i]
	}
	return trusted
}

// scalesWithin returns the bounds of the part of scales that lies in [lo, hi],
// which must be enough for a line.
func scalesWithin(scales []int, lo, hi int) (from, to int, err error) {
	if len(scales) < 2 {
		return 0, 0, fmt.Errorf("a slope needs two scales with something to measure, and the trace has %d: use a longer trace", len(scales))
	}
	for from < len(scales) && scales[from] < lo {
		from++
	}
	for to = from; to < len(scales) && scales[to] <= hi; {
		to++
	}
	if to-from < 2 {
		return 0, 0, fmt.Errorf("the fit range %d:%d holds fewer than two scales: choose two powers of two within %d:%d",
			lo, hi, scales[0], scales[len(scales)-1])
	}
	return from, to, nil
}

func logScales(scales []int) []float64 {
	logs := make([]float64, len(scales))
	for i, t := range scales {
		logs[i] = math.Log(float64(t))
	}
	return logs
}
