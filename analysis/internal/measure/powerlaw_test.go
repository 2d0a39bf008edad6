package measure

import (
	"math"
	"testing"
)

func TestAKnownAlphaGivesThePowerLawsHeight(t *testing.T) {
	law, err := PowerLawWith(1.5, func(b float64) float64 { return min(0.2, 0.7/math.Sqrt(b)) })
	if beta := math.Exp(law.LogBeta); err != nil || math.Abs(beta-0.7) > 1e-9 {
		t.Errorf("β = %g, want 0.7; %v", beta, err)
	}
	if _, err := PowerLawWith(1.5, func(float64) float64 { return 0 }); err == nil {
		t.Error("a queue that never forms has a power law")
	}
}
