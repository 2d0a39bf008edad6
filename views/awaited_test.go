package views

import (
	"slices"
	"testing"

	"mfq/analysis"
	"mfq/views/plot"
)

// The first answer for a long capture comes before its packets have been replayed.
func TestTheTailsAreDrawnWhileThePacketsAreAwaited(t *testing.T) {
	r := analyse(t, onePileUp(t), analysis.Wants{})
	c := r.Curve(arrivalsCurve)
	*c = analysis.Curve{Key: c.Key, Method: c.Method, Err: analysis.ErrPending}
	f := tailsFigure(Scene{Result: r})
	if !slices.ContainsFunc(f.Curves, func(c plot.Curve) bool { return c.Name == "trace, measured (packets)" && c.Absent != "" }) ||
		len(curveNamed(t, f, "trace, measured (time)").X) == 0 {
		t.Errorf("the curves are %+v", f.Curves)
	}
}
