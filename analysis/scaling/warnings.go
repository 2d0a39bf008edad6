package scaling

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"mfq/internal/notation"
)

// warnings lists what would make a single H mislead.
func (ev *evidence) warnings() []string {
	all := []string{ev.extremeH(), ev.trend, ev.periodicity, ev.twoRegimes(), ev.disagreement()}
	var found []string
	for _, warning := range all {
		if warning != "" {
			found = append(found, warning)
		}
	}
	return found
}

func (ev *evidence) extremeH() string {
	switch h := ev.hurst.H; {
	case !ev.hurst.Valid():
		return ev.hurst.String() + ": try a steadier window or another slot"
	case h >= 0.95:
		return fmt.Sprintf("H = %.2f is near 1: averages settle very slowly, so predictions are fragile", clipped(h))
	}
	return ""
}

// trendWarning compares the two halves of the trace. Their difference is the Haar detail
// of the whole, and the line through the coarse octaves, which no trend affects, tells
// how large long memory alone would make it.
func trendWarning(x []float64, coarse []octave) string {
	half := len(x) / 2
	rise := stat.Mean(x[half:], nil) - stat.Mean(x[:half], nil)
	l, top := fitLine(coarse), math.Log2(float64(len(x)))
	steepest := max(l.slope+l.slopeError, 0)
	expectedEnergy := math.Exp2(l.at(l.centre) + steepest*(top-l.centre))
	const sigmas = 3
	if square(rise)*float64(half)/2 < square(sigmas)*expectedEnergy {
		return ""
	}
	direction := "higher"
	if rise < 0 {
		direction = "lower"
	}
	return fmt.Sprintf("trend: the second half is %s than the first by more than chance; try a steadier window", direction)
}

func cycleWarning(x []float64, spectrum periodogram, variance float64) string {
	c := spectrum.strongestCycle()
	if len(x) > maxFFT {
		// Averaging in blocks hides short periods, so look for those in one stretch.
		if fast := newPeriodogram(x[:maxFFT]).strongestCycle(); fast.variance > 1.1*c.variance {
			c = fast
		}
	}
	const minShare = 0.01
	if c.variance < minShare*variance {
		return ""
	}
	period := strconv.FormatFloat(c.period, 'g', 3, 64)
	if c.period >= 100 {
		period = strconv.FormatFloat(c.period, 'f', 0, 64)
	}
	return fmt.Sprintf("a cycle repeats about every %s slots: it distorts the scaling near that scale", period)
}

func (ev *evidence) twoRegimes() string {
	r := ev.regimes
	if r == nil {
		return ""
	}
	return fmt.Sprintf("two scaling regimes: H is %s up to about %s and %s at coarse scales; fit each range separately, with --scales %d:%d and --scales %d:%d",
		spell(r.fine.hurst()), notation.Counted(1<<r.fine.last, "slots"), spell(r.coarse.hurst()),
		1<<r.fine.first, 1<<r.fine.last, 1<<r.coarse.first, 1<<r.coarse.last)
}

func (ev *evidence) disagreement() string {
	var dissent []string
	if ev.varianceTime.dissents() {
		dissent = append(dissent, "variance-time "+spell(ev.varianceTime.h))
	}
	if ev.whittle.dissents() {
		dissent = append(dissent, "Whittle "+spell(ev.whittle.h))
	}
	if dissent == nil || !ev.hurst.Valid() {
		return ""
	}
	return fmt.Sprintf("estimates of H disagree (wavelet %.2f, %s): treat H as approximate", clipped(ev.hurst.H), strings.Join(dissent, ", "))
}

func (o *opinion) dissents() bool {
	const minGap = 0.1
	return o != nil && math.Abs(o.h-o.expected) > max(minGap, o.tolerance)
}
