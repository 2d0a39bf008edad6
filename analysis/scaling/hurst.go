package scaling

import (
	"errors"
	"math"
)

// Hurst is the wavelet estimate of the Hurst exponent, with a 95% interval. It
// is not clipped: a value above 1 is a sign that the trace is not stationary.
type Hurst struct {
	H, Low, High float64
	Logscale     Logscale
}

// Logscale is the logscale diagram: the energy of the wavelet details at each
// octave, which rises with slope 2H − 1. The slices run in step.
type Logscale struct {
	Octaves           []int     // octave j is a scale of 2^j slots
	Energy, Low, High []float64 // log₂ of the mean squared detail, and its 95% interval
	First, Last       int       // the octaves that the line is fitted to
	Slope, Intercept  float64   // Energy ≈ Intercept + Slope·j
}

const (
	// z95 is the half-width of a 95% normal interval, in standard errors.
	z95 = 1.959964
	// minHurstSlots gives three octaves.
	minHurstSlots = 64
)

// Estimate returns the Abry-Veitch estimate of H: a weighted regression on the
// logscale diagram, over the coarse octaves that lie on a straight line.
func Estimate(x []float64) (*Hurst, error) {
	e, err := inspectVarying(x, minHurstSlots, "the Hurst exponent")
	if err != nil {
		return nil, err
	}
	octaves := measureOctaves(x, e)
	if len(octaves) < 3 {
		return nil, errors.New("the trace varies at fewer than three time scales, so it has no Hurst exponent: is it a counter, a ramp or a fixed pattern?")
	}
	l := fitScalingRange(unslotted(octaves))
	diagram := Logscale{First: l.first, Last: l.last, Slope: l.slope, Intercept: l.intercept}
	for _, o := range octaves {
		margin := z95 * math.Sqrt(o.variance)
		diagram.Octaves = append(diagram.Octaves, o.j)
		diagram.Energy = append(diagram.Energy, o.energy)
		diagram.Low = append(diagram.Low, o.energy-margin)
		diagram.High = append(diagram.High, o.energy+margin)
	}
	margin := z95 * l.hurstError()
	return &Hurst{H: l.hurst(), Low: l.hurst() - margin, High: l.hurst() + margin, Logscale: diagram}, nil
}

// standardError returns the standard error of H.
func (h *Hurst) standardError() float64 { return (h.High - h.Low) / (2 * z95) }
