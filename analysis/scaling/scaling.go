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
	errAllZero   = errors.New("every slot is zero, so there is nothing to scale: check the filters and the value column")
	errConstant  = errors.New("every slot holds the same work, so there is no variation to measure: try a shorter slot")
	errMagnitude = errors.New("the values are not finite, or lie beyond 1e-60 to 1e60: change their unit")
)

// The largest value must lie in this range, which keeps fourth powers finite.
const smallestPeak, largestPeak = 1e-60, 1e60

// roundoff is the share of the largest value below which variation is taken
// for rounding error.
const roundoff = 1e-13

// An extent holds the bounds and the mean of a series.
type extent struct{ min, max, mean float64 }

func (e extent) peak() float64  { return max(-e.min, e.max) }
func (e extent) constant() bool { return e.max-e.min <= roundoff*e.peak() }

// inspect returns the extent of x, or the reason why purpose, which needs
// minSlots slots, cannot be served.
func inspect(x []float64, minSlots int, purpose string) (extent, error) {
	if len(x) < minSlots {
		return extent{}, fmt.Errorf("too few slots for %s (%d, and %d are needed): use a shorter slot or a longer trace",
			purpose, len(x), minSlots)
	}
	e := extent{min: x[0], max: x[0]}
	for _, part := range mapChunks(x, func(_ int, chunk []float64, _ *workspace) extent { return extentOf(chunk, len(x)) }) {
		e = extent{min(e.min, part.min), max(e.max, part.max), e.mean + part.mean}
	}
	switch {
	case e.peak() == 0 && e.mean == 0:
		return e, errAllZero
	case math.IsNaN(e.mean) || e.peak() < smallestPeak || e.peak() > largestPeak:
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

// extentOf returns the bounds of a chunk and its part of the mean of n slots.
func extentOf(chunk []float64, n int) extent {
	lo, hi, sum := chunk[0], chunk[0], 0.0
	for _, v := range chunk {
		sum += v
		if v < lo {
			lo = v
		}
		if v > hi {
			hi = v
		}
	}
	return extent{lo, hi, sum / float64(n)}
}

// sumPairs writes the sums of neighbouring pairs of src, less offset, to dst,
// which may be src itself. An odd last value is dropped.
func sumPairs(dst, src []float64, offset float64) []float64 {
	dst = dst[:len(src)/2]
	for i := range dst {
		dst[i] = src[2*i] + src[2*i+1] - offset
	}
	return dst
}

func square(v float64) float64 { return v * v }
