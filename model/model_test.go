package model

import (
	"context"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func mustParse(t testing.TB, text string) Spec {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustGenerate(t testing.TB, s Spec, slots int, seed uint64) []float64 {
	t.Helper()
	x, err := s.Generate(context.Background(), slots, seed)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// blockMoment is the mean of |K_t − shift·t|^q over whole blocks.
func blockMoment(x []float64, t int, shift, q float64) float64 {
	var sum float64
	for k := 0; k+t <= len(x); k += t {
		sum += math.Pow(math.Abs(floats.Sum(x[k:k+t])-shift*float64(t)), q)
	}
	return sum / float64(len(x)/t)
}

// Every closed form is an expectation, so the mean over runs must lie within a
// few standard errors of it.
func TestGeneratorsMatchTheirClosedForms(t *testing.T) {
	if testing.Short() {
		t.Skip("slow, and only numerical")
	}
	const slots, runs = 1 << 11, 200
	specs := []string{
		"cascade-beta:alpha=2,levels=5", "mwm:levels=6,sd=30,H=0.9", "mwm:levels=8,profile=0/0.3/0.2/-0.4",
		"wig:levels=8,profile=0/0.3/0.2/-0.4", "fgn:H=0.3", "fgn:H=0.95", "poisson:mean=1e7,size=3", "poisson:mean=0.05",
		"hoo:lambda=0.2,gamma1=0.5,gamma2=0.3,b=2", "hoo:lambda=0.2,gamma1=1,gamma2=0.5", "mginf:lambda=3,b=0.2,alpha=2.5",
	}
	for _, m := range All {
		specs = append(specs, m.Name)
	}
	for _, text := range specs {
		t.Run(text, func(t *testing.T) {
			s := mustParse(t, text)
			p := s.Build(slots)
			samples := make([][]float64, runs)
			for r := range samples {
				samples[r] = make([]float64, slots)
				if err := p.Fill(context.Background(), samples[r], uint64(r)); err != nil {
					t.Fatal(err)
				}
			}
			check := func(name string, want float64, measure func([]float64) float64) {
				values := make([]float64, runs)
				for r, x := range samples {
					values[r] = measure(x)
				}
				got, sd := stat.MeanStdDev(values, nil)
				if math.Abs(got-want) > 4*sd/math.Sqrt(runs)+1e-9*want {
					t.Errorf("%s: measured %g ± %g, closed form %g", name, got, sd/math.Sqrt(runs), want)
				}
			}
			check("mean", p.Mean, func(x []float64) float64 { return stat.Mean(x, nil) })
			for _, j := range []int{0, 2, 4} {
				if p.Variances != nil {
					check("variance", p.Variances[j], func(x []float64) float64 { return blockMoment(x, 1<<j, p.Mean, 2) })
				}
				if p.LogMoments != nil {
					shift := 0.0
					if p.Centred {
						shift = p.Mean
					}
					check("moment", math.Exp(p.LogMoments(3)[j]), func(x []float64) float64 { return blockMoment(x, 1<<j, shift, 3) })
				}
			}
		})
	}
}

func TestMultiplierSecondMoments(t *testing.T) {
	for text, want := range map[string]float64{
		"cascade-pd:p=0.66,d=0.27": 0.25 + 0.34*0.27*0.27/3,
		"cascade-exp:alpha=11":     0.265130,
		"cascade-gauss:alpha=36":   0.263883,
		"cascade-beta:alpha=15":    16.0 / 62,
	} {
		logs := mustParse(t, text).Build(1024).LogMoments(2)
		if got := math.Exp(logs[0] - logs[1]); math.Abs(got-want) > 5e-7 {
			t.Errorf("%s: E r² = %.7f, want %.6f", text, got, want)
		}
	}
}

func TestRunsDoNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, m := range All {
		runtime.GOMAXPROCS(1)
		one := mustGenerate(t, Spec{Model: m}, 150001, 7)
		runtime.GOMAXPROCS(5)
		if !slices.Equal(one, mustGenerate(t, Spec{Model: m}, 150001, 7)) {
			t.Errorf("%s differs between 1 and 5 cores", m.Name)
		}
		if slices.Equal(one, mustGenerate(t, Spec{Model: m}, 150001, 8)) {
			t.Errorf("%s ignores its seed", m.Name)
		}
	}
}

func TestASmallStepMakesASmallChange(t *testing.T) {
	coarse := func(x []float64) (sums []float64) {
		for block := range slices.Chunk(x, 64) {
			sums = append(sums, floats.Sum(block))
		}
		return sums
	}
	for _, m := range All {
		base := Spec{Model: m}.With("lambda", 0.05).With("gamma2", 0.8)
		before := coarse(mustGenerate(t, base, 1<<15, 1))
		for _, p := range m.Params {
			if p.Whole || m == gg && p.Log { // a new rate stretches gg's time: see TestARateOnlyStretchesTime
				continue
			}
			after := coarse(mustGenerate(t, base.With(p.Name, p.Nudge(base.Get(p.Name), 1)), 1<<15, 1))
			if r := stat.Correlation(before, after, nil); r < 0.8 {
				t.Errorf("%s: one step of %s leaves a correlation of %.2f", m.Name, p.Name, r)
			}
		}
	}
}

func TestRangeEndsGiveFiniteRunsOrAReason(t *testing.T) {
	for _, m := range All {
		for _, p := range m.Params {
			for _, v := range []float64{p.Min, p.Max} {
				s := Spec{Model: m}.With(p.Name, v)
				x, err := s.Generate(context.Background(), 3000, 1)
				if err != nil && !strings.Contains(err.Error(), "too many") {
					t.Errorf("%s: %v", s, err)
				}
				process := s.Build(3000)
				x = append(append(x, process.Variances...), process.Mean)
				if process.LogMoments != nil {
					x = append(append(x, process.LogMoments(0.5)...), process.LogMoments(500)...)
				}
				if sum := floats.Sum(x); math.IsNaN(sum) || math.IsInf(sum, 0) {
					t.Errorf("%s gives %g", s, sum)
				}
			}
		}
	}
}

func TestCascadesKeepTheirMassAtAnyLength(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		s := Spec{Model: All[rapid.IntRange(0, 3).Draw(r, "model")]}.With("mean", 3).
			With("levels", float64(rapid.IntRange(1, 18).Draw(r, "levels")))
		x := mustGenerate(t, s, rapid.IntRange(1, 20000).Draw(r, "slots"), 1)
		if mean := stat.Mean(x, nil); math.Abs(mean-3) > 1e-9 || floats.Min(x) < 0 {
			r.Fatalf("mean %g, least %g", mean, floats.Min(x))
		}
	})
}

func TestOneMoreLevelRefinesACascade(t *testing.T) {
	s := mustParse(t, "cascade-beta")
	coarse, fine := mustGenerate(t, s, 1<<12, 1), mustGenerate(t, s, 1<<13, 1)
	for k, want := range coarse {
		if got := (fine[2*k] + fine[2*k+1]) / 2; math.Abs(got/want-1) > 1e-12 {
			t.Fatalf("slot %d: %g became %g", k, want, got)
		}
	}
}

func TestTheLinkIsEmptyBeforeAnActivityPeriod(t *testing.T) {
	s := mustParse(t, "mginf")
	x := mustGenerate(t, s, 1<<16, 4)
	starts, err := s.Build(1<<16).Flows.ActivityStarts(context.Background(), 1<<16, 4)
	if err != nil || len(starts) < 100 {
		t.Fatalf("%d starts, %v", len(starts), err)
	}
	for _, k := range starts {
		if x[k] == 0 || x[k] >= 2 {
			t.Errorf("slot %d opens an activity period but holds %g", k, x[k])
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"FGN: h=0.8 ,mean=3":         "fgn:H=0.8,mean=3",
		"hoo:lambda=1/200":           "hoo:lambda=0.005",
		"mwm:profile=0/-0.5":         "mwm:profile=0/-0.5",
		"brownian":                   `unknown model "brownian"`,
		"cascade-pd:p=1.5":           "p = 1.5 is out of range; use 0 to 1",
		"cascade-pd:p=NaN":           "out of range",
		"cascade-pd:q=1":             `no parameter "q"; it has p, d`,
		"cascade-pd:p":               "p needs a number",
		"mwm:levels=2.5":             "whole number",
		"wig:profile=0/x":            `profile holds "x"`,
		"cascade-beta:profile=0/0.1": `no parameter "profile"`,
	} {
		s, err := Parse(text)
		got := s.String()
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("Parse(%q) gives %q, want %q", text, got, want)
		}
	}
}

func TestNudgeUpThenDownReturns(t *testing.T) {
	for _, m := range All {
		for _, p := range m.Params {
			start := p.Nudge(p.At(0.4), 0)
			if up := p.Nudge(start, 1); up <= start || p.Nudge(up, -1) != start {
				t.Errorf("%s %s: %g → %g → %g", m.Name, p.Name, start, up, p.Nudge(up, -1))
			}
		}
	}
}

func BenchmarkGenerate(b *testing.B) {
	out := make([]float64, 1<<20)
	for _, m := range All {
		b.Run(m.Name, func(b *testing.B) {
			for b.Loop() {
				if err := (Spec{Model: m}).Build(len(out)).Fill(context.Background(), out, 1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
