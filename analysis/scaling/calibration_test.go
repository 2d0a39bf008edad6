package scaling

import (
	"flag"
	"math"
	"testing"
)

var calibrationRuns = flag.Int("runs", 20, "seeds for each source in TestCalibration")

// A tally sums up the estimates and diagnoses of many runs of one source.
type tally struct {
	rms, halfWidth, covered, warned float64
	classes                         map[string]float64 // shares of the runs
}

func calibrate(t *testing.T, s source, trueH float64) tally {
	result := tally{classes: map[string]float64{}}
	share := 1 / float64(*calibrationRuns)
	for seed := range uint64(*calibrationRuns) {
		x := s(t, 1<<17, seed+1)
		h := must(Estimate(x))
		d := must(Diagnose(t.Context(), x, h))
		result.rms += share * square(h.H-trueH)
		result.halfWidth += share * (h.High - h.H)
		result.classes[d.Class] += share
		if h.Low <= trueH && trueH <= h.High {
			result.covered += share
		}
		if len(d.Warnings) > 0 {
			result.warned += share
		}
	}
	result.rms = math.Sqrt(result.rms)
	return result
}

// TestCalibration holds the estimate and the diagnosis to their targets on 2^17
// slots. With -v it prints the figures.
func TestCalibration(t *testing.T) {
	if testing.Short() {
		t.Skip("many long runs")
	}
	for _, c := range []struct {
		name     string
		source   source
		trueH    float64
		class    string // for 90% of the runs; empty where the source is a known limit
		gaussian bool   // exact fGn, where the interval and the warnings have targets
	}{
		{"fGn 0.55", fgn(0.55), 0.55, monofractal, true},
		{"fGn 0.7", fgn(0.7), 0.7, monofractal, true},
		{"fGn 0.9", fgn(0.9), 0.9, monofractal, true},
		{"Beta(15) cascade", beta15, -math.Log2(8.0/31) / 2, multifractal, false},
		{"Poisson", fromModel("poisson:mean=5"), 0.5, shortRange, false},
		{"Pareto 1.5", pareto(1.5), 0.5, shortRange, false},
		{"AR(1) 0.9", autoregressive(0.9), 0.5, shortRange, false},
		{"clipped fGn 0.8", fgn(0.8).mapped(func(_ int, v float64) float64 { return max(v, 0) }), 0.8, monofractal, false},
		{"exp fGn 0.8", fgn(0.8).mapped(func(_ int, v float64) float64 { return math.Exp(v / 7) }), 0.8, "", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			got := calibrate(t, c.source, c.trueH)
			t.Logf("RMS error %.4f, interval ±%.3f, covered %.3f, warned %.3f, %v", got.rms, got.halfWidth, got.covered, got.warned, got.classes)
			const slack = 1e-9 // shares are sums of rounded fractions
			if c.class != "" && got.classes[c.class] < 0.9-slack {
				t.Errorf("want %s in 90%% of the runs", c.class)
			}
			if c.gaussian && (got.rms > 0.01 || got.covered < 0.85-slack || got.warned > 0.1+slack) {
				t.Error("want an RMS error up to 0.01, 85% covered and up to 10% warned")
			}
		})
	}
}
