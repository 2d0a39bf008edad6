package sizing

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestTheRangeIsFiniteAndHoldsTheAnswer(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTraffic(t)
		original := slices.Clone(x)
		s := newSizer(x)
		target := drawTarget(t, s.whole())
		a := must(s.WithRange(t.Context(), target, must(s.Auto(t.Context(), target))))
		value := target.solvedFor(a)
		if !(0 <= a.Low && a.Low <= value && value <= a.High && a.High < math.MaxFloat64) || a.Service < s.whole().Mean {
			t.Fatalf("%+v: got %+v", target, a)
		}
		if again := must(s.WithRange(t.Context(), target, a)); !slices.Equal(again.Warnings, a.Warnings) {
			t.Fatalf("warnings %q became %q", a.Warnings, again.Warnings)
		}
		if !slices.Equal(x, original) {
			t.Fatal("the trace was changed")
		}
	})
}

func TestWarnings(t *testing.T) {
	const slots = 1 << 14
	steady := func(k int, work float64) float64 { return work }
	spike := func(k int, work float64) float64 {
		if k == 5000 {
			return 30000
		}
		return work
	}
	for _, c := range []struct {
		name   string
		change func(k int, work float64) float64
		target Target
		want   []string
	}{
		{"steady", steady, Target{Prob: 1e-2, Buffer: 10}, nil},
		{"ramp", func(k int, work float64) float64 { return work * (1 + 0.4*float64(k)/slots) }, Target{Prob: 1e-2}, []string{"drifts"}},
		{"hump", func(k int, work float64) float64 { return work * float64(1+k/(slots/3)%2) }, Target{Prob: 1e-2}, []string{"drifts"}},
		{"spike", spike, Target{Prob: 1e-2, Buffer: 10}, []string{"one burst"}},
		{"rare", steady, Target{Prob: 1e-7, Buffer: 10}, []string{"rarer than"}},
		{"rare spike", spike, Target{Prob: 1e-7, Buffer: 10}, []string{"one burst", "rarer than"}},
		{"deep buffer", steady, Target{Prob: 1e-2, Buffer: 1e9}, []string{"at its mean rate"}},
	} {
		x := synthetic(t, "poisson:mean=5", slots)
		for k := range x {
			x[k] = c.change(k, x[k])
		}
		s := newSizer(x)
		a := must(s.WithRange(t.Context(), c.target, must(s.Auto(t.Context(), c.target))))
		if !slices.EqualFunc(a.Warnings, c.want, strings.Contains) {
			t.Errorf("%s: got %q, want %q", c.name, a.Warnings, c.want)
		}
	}
}

// Four parts peak at 100 and four at 200, and a part needs its peak. The sd of eight
// logs that take two values d apart is s = (d/2)·√(8/7).
func TestRangeByHand(t *testing.T) {
	x := make([]float64, 80)
	for part := range 8 {
		x[10*part] = float64(100 + part%2*100)
	}
	for _, c := range []struct {
		target    Target
		low, high float64
	}{
		// d = ln(201.875/101.875), and the range is 200·exp(±1.4·√(0.28·s)).
		{Target{Prob: 1e-3}, 127.8, 313.0},
		// d = ln 2, and the range is (150 + 50)·exp(±1.61·s) − 50.
		{Target{Prob: 1e-3, Service: 50}, 60.0, 313.5},
	} {
		s := New(x, nil)
		a := must(s.WithRange(t.Context(), c.target, must(s.Replay(t.Context(), c.target))))
		if math.Abs(a.Low/c.low-1) > 0.01 || math.Abs(a.High/c.high-1) > 0.01 {
			t.Errorf("%+v: range %.1f to %.1f, want %.1f to %.1f", c.target, a.Low, a.High, c.low, c.high)
		}
	}
}

func TestDriftWarningGivesTheQuietestAndBusiestQuarter(t *testing.T) {
	x := make([]float64, 800)
	for k := range x {
		x[k] = float64(1 + k/200) // 1, 2, 3 and 4, with mean 2.5
	}
	if got := New(x, nil).drift(); !strings.Contains(got, "40% to 160%") {
		t.Errorf("got %q, want 40%% to 160%%", got)
	}
}
