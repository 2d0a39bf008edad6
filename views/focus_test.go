package views

import (
	"math"
	"slices"
	"testing"
)

func TestTheFocusVisitsEachCurveAndThenNone(t *testing.T) {
	s := twoBurstsScene(t)
	var visited []string
	for s.Focus = s.NextFocus("tails", 1); s.Focus != "" && len(visited) < 10; s.Focus = s.NextFocus("tails", 1) {
		for _, c := range s.Figure("tails").Curves {
			if c.Focused && c.About != "" {
				visited = append(visited, c.Name)
			}
		}
	}
	if want := []string{"trace, measured", "trace, predicted (multiscale)", "model, simulated", "model, predicted (cascade)"}; !slices.Equal(visited, want) {
		t.Errorf("visited %q, want %q", visited, want)
	}
}

func TestResidualsAndBendHaveTheirLinesTakenOut(t *testing.T) {
	s := twoBurstsScene(t, "scaling")
	fit, work := s.Trace.Measured.Value, twoBursts()
	second, fifth := slices.Index(fit.Q, 2), slices.Index(fit.Q, 5)
	near(t, "the residual at one slot", curveNamed(t, s.Figure("residuals"), "q=2").Y[0], math.Sqrt(blockMoment(work, 1, 0, 2)/math.Exp(fit.LogC[second])))
	near(t, "the bend at q = 5", curveNamed(t, s.Figure("bend"), "trace").Y[fifth], fit.Tau0[fifth]-2.5*fit.Tau0[second])
}
