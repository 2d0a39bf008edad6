package model

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func resampling(trace []float64) Spec {
	return Spec{Model: Measured, Splits: MeasureSplits(trace)}.With("mean", stat.Mean(trace, nil))
}

func TestAResamplingNeedsATrace(t *testing.T) {
	if _, err := mustParse(t, "cascade-measured").Generate(context.Background(), 100, 1); !errors.Is(err, ErrNeedsTrace) {
		t.Errorf("got %v", err)
	}
}

func TestAResamplingKeepsTheMeanAtAnyLength(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		trace := rapid.SliceOfN(rapid.Float64Range(0.001, 1000), 1, 600).Draw(r, "trace")
		s := resampling(trace).With("spread", rapid.Float64Range(0, 2).Draw(r, "spread"))
		slots := rapid.IntRange(1, 3000).Draw(r, "slots")
		x := mustGenerate(t, s, slots, 1)
		if mean := stat.Mean(x, nil); math.Abs(mean/s.Get("mean")-1) > 1e-9 || floats.Min(x) < 0 {
			r.Fatalf("mean %g, want %g; least %g", mean, s.Get("mean"), floats.Min(x))
		}
		if !slices.Equal(x, mustGenerate(t, s, slots, 1)) {
			r.Fatal("one seed gave two runs")
		}
	})
}

func TestSpreadSetsTheVariance(t *testing.T) {
	trace := mustGenerate(t, mustParse(t, "cascade-beta:levels=9"), 1<<14, 3)
	s := resampling(trace)
	variance := func(spread float64) float64 {
		return stat.Variance(mustGenerate(t, s.With("spread", spread), len(trace), 1), nil) / stat.Variance(trace, nil)
	}
	if even, measured, wide := variance(0), variance(1), variance(1.5); even > 1e-9 || math.Abs(measured-1) > 0.2 || wide < 2 {
		t.Errorf("the variance is %g, %g and %g times the trace's", even, measured, wide)
	}
}
