package scaling

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func diagnose(t testing.TB, x []float64) *Diagnosis {
	return must(Diagnose(t.Context(), x, must(Estimate(x))))
}

func TestClasses(t *testing.T) {
	const n = 1 << 16
	spikes := pareto(2.5)(t, n, 1)
	for _, c := range []struct {
		name   string
		source source
		want   string
	}{
		{"fGn", fgn(0.8), monofractal},
		{"fGn about zero", fgn(0.8).mapped(func(_ int, v float64) float64 { return v - 7 }), monofractal},
		{"fGn with scattered spikes", fgn(0.8).mapped(func(i int, v float64) float64 { return v + 3*spikes[i] }), monofractal},
		{"cascade", beta15, multifractal},
		{"Poisson", fromModel("poisson:mean=5"), shortRange},
		{"sparse Poisson", fromModel("poisson:mean=0.01"), shortRange},
		{"Pareto noise", pareto(1.5), shortRange},
		{"AR(1)", autoregressive(0.7), shortRange},
		{"random walk", autoregressive(1), unclear},
	} {
		if d := diagnose(t, c.source(t, n, 1)); d.Class != c.want {
			t.Errorf("%s is %s, want %s: %s", c.name, d.Class, c.want, d.Summary)
		}
	}
}

func withSine(period float64) source {
	return fgn(0.7).mapped(func(i int, v float64) float64 { return v + 4*math.Sin(2*math.Pi*float64(i)/period) })
}

func TestWarnings(t *testing.T) {
	pulses := fgn(0.7).mapped(func(i int, v float64) float64 {
		if i%250 == 0 {
			return v + 100
		}
		return v
	})
	for _, c := range []struct {
		want   string
		source source
		slots  int
	}{
		{"near 1", fgn(0.98), 1 << 16},
		{"above 1", autoregressive(1), 1 << 14},
		{"second half is higher", fgn(0.7).mapped(func(i int, v float64) float64 { return v + float64(i)/1e4 }), 50_000},
		{"second half is lower", fgn(0.7).mapped(func(i int, v float64) float64 { return v - float64(i/25_000)*4 }), 50_000},
		{"every 2 slots", fgn(0.7).mapped(func(i int, v float64) float64 { return v + float64(i%2)*5 }), 5000},
		{"every 37.5 slots", withSine(37.5), 50_000},
		{"every 250 slots", pulses, 50_000},
		{"every 5 slots", withSine(5), 400_000},
		{"every 300 slots", withSine(300), 400_000},
		{"two scaling regimes", autoregressive(0.9), 1 << 16},
		{"disagree", fgn(0.55).mapped(func(i int, v float64) float64 { return v + float64(i)/2e3 }), 50_000},
	} {
		got := diagnose(t, c.source(t, c.slots, 1)).Warnings
		if !slices.ContainsFunc(got, func(w string) bool { return strings.Contains(w, c.want) }) {
			t.Errorf("want a warning with %q, got %q", c.want, got)
		}
	}
}

func TestSecondOpinionsAgreeOnFGn(t *testing.T) {
	d := diagnose(t, fgn(0.7)(t, 300_000, 1))
	checkNear(t, "Whittle", *d.WhittleH, 0.7, 0.03)
	checkNear(t, "variance-time", *d.VarianceTimeH, 0.7, 0.05)
	if d.Confidence != clearly || len(d.Warnings) > 0 {
		t.Errorf("%s %s, with warnings %q", d.Confidence, d.Class, d.Warnings)
	}
}

func TestDiagnoseIsRepeatable(t *testing.T) {
	x := beta15(t, 1<<12, 1)
	if first, second := diagnose(t, x), diagnose(t, x); !reflect.DeepEqual(first, second) {
		t.Errorf("%+v, then %+v", first, second)
	}
}

func TestDiagnoseStopsWhenCancelled(t *testing.T) {
	x := scrambled(4096)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Diagnose(ctx, x, must(Estimate(x))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestHOutsideZeroToOneIsNotQuoted(t *testing.T) {
	noise := fgn(0.5)(t, 1<<14+1, 1)
	for want, x := range map[string][]float64{
		"above 1": autoregressive(1)(t, 1<<14, 1),
		"below 0": tabulate(1<<14, func(i int) float64 { return noise[i+1] - noise[i] }),
	} {
		d := diagnose(t, x)
		if d.Class != unclear || !strings.HasPrefix(d.Summary, "H comes out "+want+", a sign of drift, a cycle or a wrong range") {
			t.Errorf("%s: %s", d.Class, d.Summary)
		}
	}
}
