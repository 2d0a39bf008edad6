package scaling

import (
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// TestMain fixes the seed of the property tests; -rapid.seed overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func errorOf[T any](_ T, err error) error { return err }

func TestErrorsNameTheCause(t *testing.T) {
	constant, moments := slices.Repeat([]float64{0.1}, 500), must(Measure(scrambled(500), false))
	for _, c := range []struct {
		err  error
		want string
	}{
		{errorOf(Measure(nil, false)), "too few slots"},
		{errorOf(Measure(make([]float64, 500), false)), "every slot is zero"},
		{errorOf(Measure(constant, true)), "use raw moments"},
		{errorOf(Measure([]float64{1, math.NaN(), 99: 3}, false)), "not finite"},
		{errorOf(Measure([]float64{1, 1e200, 99: 3}, false)), "change their unit"},
		{errorOf(moments.Fit(3, 7)), "within 1:128"},
		{errorOf(moments.Fit(64, 2)), "fewer than two scales"},
		{errorOf(VarianceTime(constant)), "the same work"},
		{errorOf(Estimate(constant)), "the same work"},
		{errorOf(Estimate(scrambled(63))), "64 are needed"},
		{errorOf(Estimate(tabulate(5000, func(i int) float64 { return float64(i) }))), "ramp"},
		{errorOf(Diagnose(t.Context(), scrambled(500), nil)), "needs the Hurst estimate"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", c.err, c.want)
		}
	}
}

// awkwardSeries draws a short pattern, repeated, with a few odd slots.
func awkwardSeries(r *rapid.T) []float64 {
	value := rapid.SampledFrom([]float64{0, 0, 0, 1, -1, 0.1, 1500, 1e-30, 1e30, -1e30})
	pattern := rapid.SliceOfN(value, 1, 9).Draw(r, "pattern")
	n := rapid.OneOf(rapid.IntRange(1, 130), rapid.IntRange(130, 1500)).Draw(r, "slots")
	x := tabulate(n, func(i int) float64 { return pattern[i%len(pattern)] })
	for range rapid.IntRange(0, 4).Draw(r, "odd slots") {
		x[rapid.IntRange(0, n-1).Draw(r, "slot")] = value.Draw(r, "value")
	}
	return x
}

func TestAwkwardSeriesGiveFiniteResults(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		x := awkwardSeries(r)
		original := slices.Clone(x)
		var out strings.Builder
		for _, centred := range []bool{false, true} {
			if m, err := Measure(x, centred); err == nil {
				f, _ := m.Fit(m.DefaultRange())
				fmt.Fprintln(&out, *m, f, Spectrum(x, f, centred))
			}
		}
		v, _ := VarianceTime(x)
		slope, _ := v.Hurst(1, len(x))
		fmt.Fprintln(&out, v, slope)
		if h, err := Estimate(x); err == nil {
			d := must(Diagnose(t.Context(), x, h))
			fmt.Fprintln(&out, *h, *d)
			for _, opinion := range []*float64{d.VarianceTimeH, d.WhittleH} {
				if opinion != nil {
					fmt.Fprintln(&out, *opinion)
				}
			}
		}
		if text := out.String(); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
			r.Fatalf("not finite:\n%s", text)
		}
		if !slices.Equal(x, original) {
			r.Fatal("the input was changed")
		}
	})
}
