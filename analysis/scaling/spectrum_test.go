package scaling

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"
)

func spectrumOf(x []float64, centred bool, lo, hi int) Legendre {
	return Spectrum(x, must(must(Measure(x, centred)).Fit(lo, hi)), centred)
}

func TestTransformOfParabola(t *testing.T) {
	// τ₀ = aq − bq²/2 has f = 1 − (α − a)²/2b.
	const a, b = 1.05, 0.1
	q := tabulate(21, func(i int) float64 { return float64(i)/2 - 5 })
	s := Transform(q, tabulate(len(q), func(i int) float64 { return a*q[i] - b*q[i]*q[i]/2 }))
	if len(s.Alpha) != len(q) || !slices.IsSorted(s.Alpha) {
		t.Fatalf("α = %v", s.Alpha)
	}
	for i := 1; i < len(q)-1; i++ {
		checkNear(t, "f", s.F[i], 1-square(s.Alpha[i]-a)/(2*b), 1e-12)
	}
}

func TestTransformOfLineIsOnePoint(t *testing.T) {
	s := Transform([]float64{-2, 1, 2, 3, 4}, []float64{math.Inf(-1), 0.8, 1.6, math.NaN(), 3.2})
	if len(s.Alpha) != 1 {
		t.Fatalf("α = %v", s.Alpha)
	}
	checkNear(t, "α", s.Alpha[0], 0.8, 1e-12)
	checkNear(t, "f", s.F[0], 1, 1e-12)
	if s := Transform([]float64{1}, []float64{1}); s.Withheld == "" || s.Alpha != nil {
		t.Errorf("one order gave %+v", s)
	}
}

func TestSpectrumOfBinomialMeasure(t *testing.T) {
	// Slots that took the heavy side a share w of the time have
	// α = −w log₂ p − (1−w) log₂(1−p), and f is the entropy of w.
	const p = 0.6
	x := tabulate(1<<14, func(i int) float64 { return math.Pow(p/(1-p), float64(bits.OnesCount(uint(i)))) })
	s := spectrumOf(x, false, 1, 1024)
	if s.Withheld != "" || s.Alpha[0] > 0.9 || s.Alpha[len(s.Alpha)-1] < 1.15 {
		t.Fatalf("want both branches, got %+v", s)
	}
	for i, alpha := range s.Alpha {
		w := (alpha + math.Log2(1-p)) / math.Log2((1-p)/p)
		checkNear(t, "f", s.F[i], -w*math.Log2(w)-(1-w)*math.Log2(1-w), 0.01)
	}
}

func TestSpectrumWithholdsNegativeOrders(t *testing.T) {
	gap := scrambled(4096)
	gap[100] = 0
	for want, s := range map[string]Legendre{
		"empty":              spectrumOf(gap, false, 1, 256),
		"centred":            spectrumOf(scrambled(4096), true, 1, 256),
		"slots are negative": spectrumOf(autoregressive(0)(t, 4096, 1), false, 1, 256),
	} {
		if !strings.Contains(s.Withheld, want) || len(s.Alpha) < 2 {
			t.Errorf("want the left branch and a reason with %q, got %+v", want, s)
		}
	}
	if s := spectrumOf(gap, false, 2, 256); s.Withheld != "" {
		t.Errorf("no block in the range is empty, yet: %s", s.Withheld)
	}
}
