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
		if !(0 <= a.Low && a.Low <= value && value <= a.High && a.High < math.MaxFloat64) || a.Service < s.whole().mean {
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
