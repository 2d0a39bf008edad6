// Package scaling measures how traffic changes with the time scale: moments of
// aggregated work, the scaling function τ₀(q), the multifractal spectrum, the
// Hurst exponent, and a diagnosis in plain words.
//
// Every function takes x, the work in each slot, and leaves it unchanged. K_t is
// the work in a block of t slots. No result holds a NaN or an infinity: what
// cannot be computed is left out, or is an error that names the cause.
package scaling

import (
	"errors"
	"fmt"
	"math"
)

var (
	errAllZero   = errors.New("every slot is zero, so there is no traffic to analyse: check the filters and the value column")
	errConstant  = errors.New("every slot holds the same work, so there is no variation to measure")
	errMagnitude = errors.New("the values are not finite, or lie beyond 1e-60 to 1e60: change their unit")
)

// The largest value must lie in this range, which keeps fourth powers finite.
const smallestPeak, largestPeak = 1e-60, 1e60

// roundoff is the share of the largest value below which variation is taken
// for rounding error.
const roundoff = 1e-13

// An extent holds the bounds and the total of some values.
type extent struct {
	min, max, sum float64
	count         int
}

func (e extent) join(other extent) extent {
	return extent{min(e.min, other.min), max(e.max, other.max), e.sum + other.sum, e.count + other.count}
}

func (e extent) mean() float64  { return e.sum / float64(e.count) }
func (e extent) peak() float64  { return max(-e.min, e.max) }
func (e extent) constant() bool { return e.max-e.min <= roundoff*e.peak() }

// inspect returns the extent of x, or the reason why purpose, which needs
// minSlots slots, cannot be served.
func inspect(x []float64, minSlots int, purpose string) (extent, error) {
	if len(x) < minSlots {
		return extent{}, fmt.Errorf("too few slots for %s (%d, and %d are needed): use a longer trace",
			purpose, len(x), minSlots)
	}
	e := extent{min: x[0], max: x[0]}
	for _, part := range mapChunks(x, func(_ int, chunk []float64, _ *workspace) extent { return extentOf(chunk) }) {
		e = e.join(part)
	}
	switch {
	case e.peak() == 0 && e.sum == 0:
		return e, errAllZero
	case math.IsNaN(e.sum) || e.peak() < smallestPeak || e.peak() > largestPeak:
		return e, errMagnitude
	}
	return e, nil
}

// inspectVarying is inspect for the estimators that a constant series defeats.
func inspectVarying(x []float64, minSlots int, purpose string) (extent, error) {
	e, err := inspect(x, minSlots, purpose)
	if err == nil && e.constant() {
		err = errConstant
	}
	return e, err
}

func square(v float64) float64 { return v * v }
