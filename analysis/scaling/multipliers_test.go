package scaling

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Independent exponential slots make blocks of t slots Gamma(t), so L/(L + R) is exactly Beta(t, t).
func TestMultipliersOfExponentialSlotsAreBeta(t *testing.T) {
	densities := map[int]func(a float64) float64{1: func(float64) float64 { return 0.5 }, 2: func(a float64) float64 { return 0.75 * (1 - a*a) }}
	for seed := range uint64(5) {
		random, x := rand.New(rand.NewPCG(seed, 0)), make([]float64, 1<<18)
		for k := range x {
			x[k] = random.ExpFloat64()
		}
		all, err := MeasureMultipliers(x)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range all[:4] {
			if math.Abs(m.Shape/float64(m.Scale)-1) > 0.05 {
				t.Errorf("seed %d: p = %g at scale %d", seed, m.Shape, m.Scale)
			}
			for i := 0; i < len(m.Density) && m.Scale <= 2; i++ {
				want := densities[m.Scale]((m.Edges[i] + m.Edges[i+1]) / 2)
				if math.Abs(m.Density[i]-want) > 0.04 || math.Abs(m.Beta[i]-want) > 0.02 {
					t.Errorf("seed %d, scale %d, bin %d: measured %g, fitted %g, want %g", seed, m.Scale, i, m.Density[i], m.Beta[i], want)
				}
			}
		}
	}
}

func TestMultipliersAreRefusedWithAReason(t *testing.T) {
	negative := make([]float64, 1000)
	negative[3] = -1
	for _, x := range [][]float64{nil, {1, 2, 3}, make([]float64, 1000), negative} {
		if _, err := MeasureMultipliers(x); err == nil {
			t.Errorf("no error for %d slots", len(x))
		}
	}
}
