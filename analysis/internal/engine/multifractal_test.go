package engine

import (
	"strings"
	"testing"

	"mfq/analysis/internal/studytest"
)

// The slotted M/D/1 queue at load 0.9 has P[Q > 20] = 0.012.
func TestMultifractalTakesTheLesserMoments(t *testing.T) {
	studytest.Numerical(t)
	const line = "--model poisson:mean=0.9 --rate 1/slot --buffer 20"
	c := formulasOf(t, line).Curve("multifractal")
	near(t, "by default", c.AtTarget, 0.012, 0.003)
	if !strings.HasPrefix(c.Note, "centred") {
		t.Errorf("the note is %q", c.Note)
	}
	near(t, "as asked", formulasOf(t, line+" --moments raw").Curve("multifractal").AtTarget, 0.61, 0.05)
}

func TestPlotsUseTheMomentsThatSuitTheTraffic(t *testing.T) {
	studytest.Numerical(t)
	for _, load := range []string{" --load 0.3", " --load 0.95"} {
		if !result(t, "sample:backbone"+load).Trace.Centred || result(t, "sample:cascade"+load).Trace.Centred {
			t.Errorf("at%s, want centred moments for smooth traffic and raw ones for a cascade", load)
		}
	}
}
