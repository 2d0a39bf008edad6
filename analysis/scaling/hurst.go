package scaling

import (
	"errors"
	"fmt"
	"math"
)

// Hurst is the wavelet estimate of the Hurst exponent, with a 95% interval. It
// is not clipped: see [Hurst.Valid].
type Hurst struct {
	H, Low, High float64
	Logscale     Logscale
	// Rough says that the traffic is not Gaussian or its diagram not straight. H may
	// then be biased, and the interval has been widened to allow for that.
	Rough bool

	measured []octave
	within   fitRange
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
	// minHurstSlots gives minHurstOctaves.
	minHurstSlots, minHurstOctaves = 64, 3
)

// Estimate returns the Abry-Veitch estimate of H: a weighted regression on the
// logscale diagram, over the coarse octaves that lie on a straight line.
func Estimate(x []float64) (*Hurst, error) {
	e, err := inspectVarying(x, minHurstSlots, "the Hurst exponent")
	if err != nil {
		return nil, err
	}
	octaves := measureOctaves(x, e)
	if len(octaves) < minHurstOctaves {
		return nil, errors.New("the trace varies at fewer than three time scales, so it has no Hurst exponent: is it a counter, a ramp or a fixed pattern?")
	}
	return fitHurst(octaves, fitRange{})
}

// Over fits H again, to every octave from lo to hi slots. It does not repeat the transform.
func (h *Hurst) Over(lo, hi int) (*Hurst, error) {
	if h.measured == nil {
		return nil, errors.New("only a result of Estimate can be fitted again")
	}
	return fitHurst(h.measured, fitRange{lo, hi})
}

// RangeGiven reports whether the scales were given to [Hurst.Over], and not chosen by [Estimate].
func (h *Hurst) RangeGiven() bool { return h.within.isSet() }

func fitHurst(octaves []octave, within fitRange) (*Hurst, error) {
	selected, err := within.selectOctaves(octaves)
	if err != nil {
		return nil, err
	}
	l := selected.fit()
	diagram := Logscale{First: l.first, Last: l.last, Slope: l.slope, Intercept: l.intercept}
	for _, o := range octaves {
		margin := z95 * math.Sqrt(o.variance)
		diagram.Octaves = append(diagram.Octaves, o.j)
		diagram.Energy = append(diagram.Energy, o.energy)
		diagram.Low = append(diagram.Low, o.energy-margin)
		diagram.High = append(diagram.High, o.energy+margin)
	}
	h := l.estimate(diagram)
	h.measured, h.within = octaves, within
	h.widen(selected)
	return h, nil
}

// estimate returns the line's H, with an interval that allows for chance alone.
func (l line) estimate(diagram Logscale) *Hurst {
	margin := z95 * l.hurstError()
	return &Hurst{H: l.hurst(), Low: l.hurst() - margin, High: l.hurst() + margin, Logscale: diagram}
}

// Valid reports whether H lies in 0 to 1, give or take a small error. Any other
// value is no Hurst exponent, but a sign of drift, a cycle or a wrong range of scales.
func (h *Hurst) Valid() bool { return validHurst(h.H) }

// rangeMargin is how far an estimate may stray past 0 or 1: a mild cascade is close to 1.
const rangeMargin = 0.02

func validHurst(h float64) bool { return h >= -rangeMargin && h <= 1+rangeMargin }

const invalidCause = "a sign of drift, a cycle or a wrong range of scales"

// String gives H and its interval as far as they lie in 0 to 1, or says why there is no H.
func (h *Hurst) String() string {
	interval := fmt.Sprintf("(%.2f to %.2f)", clipped(h.Low), clipped(h.High))
	switch {
	case !h.Valid():
		return "H comes out " + spell(h.H) + ", " + invalidCause
	case clipped(h.High)-clipped(h.Low) > 0.5:
		return "H is uncertain " + interval
	case h.Rough:
		return "H is roughly " + spell(h.H) + " " + interval
	}
	return "H = " + spell(h.H) + " " + interval
}

func clipped(h float64) float64 { return min(max(h, 0), 1) }

// spell writes an estimate of H, but no number outside 0 to 1.
func spell(h float64) string {
	switch {
	case validHurst(h):
		return fmt.Sprintf("%.2f", clipped(h))
	case h > 1:
		return "above 1"
	}
	return "below 0"
}

// standardError returns the standard error of H.
func (h *Hurst) standardError() float64 { return (h.High - h.Low) / (2 * z95) }
