package fitting

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"mfq/model"
)

func targetFrom(t *testing.T, text string) (*Target, model.Spec) {
	t.Helper()
	spec, err := model.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	x, err := spec.Generate(context.Background(), 1<<14, 99)
	if err != nil {
		t.Fatal(err)
	}
	target, err := NewTarget(x, 1)
	if err != nil {
		t.Fatal(err)
	}
	return target, spec
}

func TestContoursPassNearACascadesOwnParameters(t *testing.T) {
	target, _ := targetFrom(t, "cascade-pd:p=0.66,d=0.3,levels=12")
	contours, err := target.EquiBurstiness(context.Background())
	if err != nil || len(contours) != 3 {
		t.Fatalf("%d contours, %v", len(contours), err)
	}
	for _, c := range contours {
		if len(c.P) < 5 || c.P[4] != 0.66 || math.Abs(c.D[4]-0.3) > 0.06 || c.D[0] >= c.D[4] {
			t.Errorf("load %g: p %v, d %v", c.Load, c.P, c.D)
		}
	}
}

func TestEveryFitKeepsTheMeanAndWhatWasGiven(t *testing.T) {
	target, _ := targetFrom(t, "mwm:mean=40,sd=30,levels=11")
	for _, m := range model.All {
		first := m.Params[0]
		for _, given := range []model.Spec{{Model: m}, model.Spec{Model: m}.With(first.Name, first.Default)} {
			spec, err := target.Quick(context.Background(), given)
			if err != nil {
				t.Fatal(err)
			}
			if given.Has(first.Name) && spec.Get(first.Name) != first.Default {
				t.Errorf("%s became %s", given, spec)
			}
			if mean := spec.Build(1 << 14).Mean; !given.Has("mean") && math.Abs(mean/target.mean-1) > 1e-9 {
				t.Errorf("%s has mean %g, want %g", spec, mean, target.mean)
			}
		}
	}
}

func TestWaveletModelsTakeTheVarianceOfEachScale(t *testing.T) {
	target, _ := targetFrom(t, "hoo:lambda=0.1")
	want, _ := target.variances()
	for _, name := range []string{"mwm", "wig"} {
		spec, _ := model.Parse(name)
		spec, _ = target.Quick(context.Background(), spec)
		for j, got := range spec.Build(1 << 14).Variances {
			if math.Abs(got/want.Var[j]-1) > 0.002 {
				t.Errorf("%s at 2^%d: %g, want %g", name, j, got, want.Var[j])
			}
		}
	}
}

func TestAFitOfConnectionsFindsAHeavyTailOrSaysItCannotAndCanBeCancelled(t *testing.T) {
	target, truth := targetFrom(t, "mginf:alpha=1.4,lambda=0.05,b=3")
	got, err := target.Assess(context.Background(), truth.Unset(), func(float64) {})
	if err != nil || got.Spec.Get("alpha") > 2 && !slices.Contains(got.Undetermined, "alpha") || got.Factor > 2 {
		t.Errorf("%+v; %v", got, err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	if _, err := target.Fit(ctx, truth.Unset(), func(float64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gives %v", err)
	}
}

// everyFourth is the trace 4, 0, 0, 0, …, with mean 1 and variance 3.
func everyFourth(t *testing.T) *Target {
	t.Helper()
	x := make([]float64, 1024)
	for k := 0; k < len(x); k += 4 {
		x[k] = 4
	}
	target, err := NewTarget(x, 1)
	if err != nil {
		t.Fatal(err)
	}
	return target
}

// Every quantile of the trace's queue is 4 − 1/load, and the model is too steady to
// queue at all. With one mean slot added to both, their ratio is 5 − 1/load.
func TestScoreByHand(t *testing.T) {
	steady, _ := model.Parse("fgn:mean=1,sd=0.01,H=0.5")
	got, err := everyFourth(t).Score(t.Context(), steady)
	if want := math.Cbrt((5 - 1/0.3) * (5 - 1/0.5) * (5 - 1/0.7)); err != nil || math.Abs(got/want-1) > 0.02 {
		t.Errorf("misses by %.3f, want %.3f; %v", got, want, err)
	}
}

func TestFGnTakesTheTracesDeviationAndH(t *testing.T) {
	target, truth := targetFrom(t, "fgn:mean=50,sd=6,H=0.7")
	spec, err := target.Quick(t.Context(), truth.Unset())
	if err != nil || math.Abs(spec.Get("sd")-6) > 0.3 || math.Abs(spec.Get("H")-0.7) > 0.06 {
		t.Errorf("fitted %s to %s; %v", spec, truth, err)
	}
}

func TestATraceBeyondTheCascadesReachPutsItAtItsLimit(t *testing.T) {
	x := make([]float64, 1024)
	x[100] = 1
	target, err := NewTarget(x, 1)
	if err != nil {
		t.Fatal(err)
	}
	spec, _ := model.Parse("cascade-pd")
	got, err := target.Assess(t.Context(), spec, func(float64) {})
	if err != nil || !slices.Equal(got.AtLimit, []string{"p", "d"}) {
		t.Errorf("%+v, %v", got, err)
	}
	if got, err = target.Assess(t.Context(), spec.With("p", 0), func(float64) {}); err != nil || !slices.Equal(got.AtLimit, []string{"d"}) {
		t.Errorf("with p given: %+v, %v", got, err)
	}
}

// A smooth trace builds no queue, so a bursty model misses it by more the heavier the load.
func TestAnAddedLoadCountsInTheScore(t *testing.T) {
	target, _ := targetFrom(t, "fgn:mean=10,sd=0.1")
	bursty, _ := model.Parse("cascade-pd:p=0,d=0.3,mean=10,levels=10")
	score := func(target *Target) float64 {
		factor, err := target.Score(context.Background(), bursty)
		if err != nil {
			t.Fatal(err)
		}
		return factor
	}
	if light, usual, heavy := score(target.AlsoAt(0.02)), score(target), score(target.AlsoAt(0.95)); light >= usual || heavy <= usual {
		t.Errorf("misses by %g with a light load, %g with none and %g with a heavy one", light, usual, heavy)
	}
	if target.AlsoAt(0.5) != target || target.AlsoAt(1.2) != target {
		t.Error("a load that it has, or an overload, was added")
	}
}
