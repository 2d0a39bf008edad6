package scaling

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

func TestVarianceTimeMatchesNumPy(t *testing.T) {
	v := must(VarianceTime(scrambled(20011)))
	checkNear(t, "Var K_2", v.Var[1], 185383.3011045, 1e-6)
	checkNear(t, "Var K_256", v.Var[8], 40719777.93968, 1e-4)
	checkNear(t, "H", must(v.Hurst(2, 256)), 0.555514840705, 1e-10)
}

func TestLogscaleMatchesNumPy(t *testing.T) {
	want := []float64{
		16.37650107, 16.38203554, 16.47483613, 16.50733139, 16.83944397, 17.00573578,
		17.03643095, 17.47724928, 17.67631045, 17.11886059, 18.10552916,
	}
	got := must(Estimate(scrambled(20011))).Logscale.Energy
	if !floats.EqualApprox(got, want, 1e-8) {
		t.Errorf("energies %v, want %v", got, want)
	}
}

func TestFGnEnergiesMatchSciPy(t *testing.T) {
	got := fgnEnergies(0.8)
	for i, want := range []float64{-1.150532503214, -0.486427058411, 0.183246941569, 0.808733223046} {
		checkNear(t, fmt.Sprint("octave ", i+1), got[i+1], want, 1e-9)
	}
}

func TestWhittleMatchesSciPy(t *testing.T) {
	h, _, _ := newPeriodogram(scrambled(16384)).whittle(8)
	checkNear(t, "H", h, 0.557525, 1e-5)
}

func TestEstimateIgnoresUnitMeanAndSmoothTrend(t *testing.T) {
	x := fgn(0.8)(t, 5000, 1)
	want := must(Estimate(x))
	rapid.Check(t, func(r *rapid.T) {
		unit := math.Pow(10, rapid.Float64Range(-30, 30).Draw(r, "decade"))
		trend := rapid.SliceOfN(rapid.Float64Range(-1e4, 1e4), 3, 3).Draw(r, "polynomial")
		got := must(Estimate(tabulate(len(x), func(i int) float64 {
			at := float64(i) / float64(len(x))
			return unit * (x[i] + trend[0] + trend[1]*at + trend[2]*at*at)
		})))
		if math.Abs(got.H-want.H) > 1e-7 || math.Abs(got.High-want.High) > 1e-7 {
			r.Fatalf("H = %v up to %v, want %v up to %v", got.H, got.High, want.H, want.High)
		}
	})
}

func TestFitRangeStartsBeyondAKnee(t *testing.T) {
	if first := must(Estimate(fgn(0.8)(t, 1<<16, 1))).Logscale.First; first != 3 {
		t.Errorf("fGn is fitted from octave %d, want 3", first)
	}
	if first := must(Estimate(autoregressive(0.9)(t, 1<<16, 1))).Logscale.First; first < 6 {
		t.Errorf("AR(1) is fitted from octave %d, want 6 or more", first)
	}
}

// White noise of variance 1 has energy log₂ 1 = 0 at every octave.
func TestLogscaleIntervalsCoverWhiteNoise95TimesIn100(t *testing.T) {
	const seeds, octaves = 100, 5
	covered := 0
	for seed := range uint64(seeds) {
		l := must(Estimate(fromModel("fgn:sd=1,H=0.5")(t, 4096, seed))).Logscale
		for j := range octaves {
			if l.Low[j] < 0 && 0 < l.High[j] {
				covered++
			}
		}
	}
	checkNear(t, "share covered", float64(covered)/(seeds*octaves), 0.95, 0.03)
}
