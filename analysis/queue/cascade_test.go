package queue

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

func cascade(t testing.TB, text string) Cascade {
	t.Helper()
	p := process(t, text, 1)
	return Cascade{Mean: p.Mean, Law: p.Cascade}
}

// The values are from NumPy, at c = 2m and b = 1, 10, 100 and 1000 times m.
func TestCascadeMatchesAnIndependentCalculation(t *testing.T) {
	for text, want := range map[string][]float64{
		"cascade-pd:p=0.66,d=0.244": {0.1165, 0.0589, 0.0150, 5.2e-4},
		"cascade-beta:alpha=15":     {0.1515, 0.0856, 0.0233, 2.6e-4},
	} {
		c := cascade(t, text+",levels=14,mean=3")
		for i, p := range want {
			within(t, text, c.Tail(6, 3*math.Pow10(i)), p, 0.015)
		}
	}
}

// For a uniform r, −ln r is exponential, and its sum over n splits has a gamma law.
func TestUniformSplitsHaveGammaMarginals(t *testing.T) {
	const levels = 24
	for _, text := range []string{"cascade-beta:alpha=1", "cascade-pd:p=0,d=0.5"} {
		law := cascade(t, fmt.Sprint(text, ",levels=", levels)).Law
		for splits := 1; splits <= levels; splits++ {
			for _, share := range []float64{0.05, 0.3, 0.6} {
				n := float64(splits)
				want := mathext.GammaIncReg(n, (1-share)*n*math.Ln2)
				within(t, fmt.Sprint(text, " after ", splits), law.Exceeds(levels-splits, math.Exp2(share*n)), want, 0.01)
			}
		}
	}
}

func TestEvenSplitsOverflowNothing(t *testing.T) {
	within(t, "one split", cascade(t, "cascade-pd:p=0.9,d=0.4,levels=1").Tail(1.0001, 0), 0.05, 0.01)
	for _, text := range []string{"cascade-pd:p=1", "cascade-pd:d=0"} {
		within(t, text, cascade(t, text).Tail(1.0001, 0), 0, 0)
	}
}

func TestCascadeTailFallsToZeroAtTheEndsOfEachRange(t *testing.T) {
	for _, text := range []string{"pd:p=0.99,d=0.01", "pd:p=0.99,d=0.5", "exp:alpha=0.1", "exp:alpha=1000", "gauss:alpha=0.1", "gauss:alpha=100000", "beta:alpha=0.02", "beta:alpha=10000"} {
		for _, levels := range []int{1, 7, 24} {
			c, last := cascade(t, fmt.Sprint("cascade-", text, ",levels=", levels)), 1.0
			for _, b := range floats.LogSpan(make([]float64, 200), 1e-3, math.Ldexp(1, levels)) {
				p := c.Tail(1.01, b)
				if !(p >= 0 && p <= last*(1+1e-12)) {
					t.Fatalf("%s, %d levels: %g after %g, at b = %g", text, levels, p, last, b)
				}
				last = p
			}
			within(t, text+" past the whole tree", last, 0, 0)
		}
	}
}

func BenchmarkCascade(b *testing.B) {
	b.Run("parameter", func(b *testing.B) {
		for b.Loop() {
			cascade(b, "cascade-pd:levels=20").Tail(2, 10)
		}
	})
	b.Run("curve", func(b *testing.B) {
		c, buffers := cascade(b, "cascade-pd:levels=20"), floats.LogSpan(make([]float64, 161), 0.1, 1e5)
		for b.Loop() {
			for _, buffer := range buffers {
				c.Tail(2, buffer)
			}
		}
	})
}
