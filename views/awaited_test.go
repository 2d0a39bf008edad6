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
	if !slices.ContainsFunc(f.Curves, func(c plot.Curve) bool { return c.Name == "share of packets" && c.Absent != "" }) ||
		len(curveNamed(t, f, "replay").X) == 0 {
		t.Errorf("the curves are %+v", f.Curves)
	}
}
