package model

import (
	"fmt"
	"math"
)

// gaussianProcess has the closed forms of normal K_t (Dang, Molnár and Maricza,
// Lemma 1): E|K_t − mt|^q = (2 Var K_t)^(q/2) Γ((q + 1)/2) / √π.
func gaussianProcess(mean float64, variances []float64) *Process {
	negative := math.Erfc(mean/math.Sqrt(2*variances[0])) / 2
	return &Process{
		Mean:      mean,
		Facts:     []Fact{{"negative slots", fmt.Sprintf("%.1f%%", 100*negative)}},
		Variances: variances,
		Centred:   true,
		LogMoments: func(q float64) []float64 {
			factor := logGamma((q+1)/2) - math.Log(math.Pi)/2
			logs := make([]float64, len(variances))
			for j, v := range variances {
				logs[j] = q/2*math.Log(2*v) + factor
			}
			return logs
		},
	}
}
