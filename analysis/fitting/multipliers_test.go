package fitting

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"mfq/model"
)

// splitTree splits one lump with multipliers that are drawn without mfq's own generators.
func splitTree(levels int, draw func(level int) float64) []float64 {
	x := []float64{math.Ldexp(1, levels)}
	for level := range levels {
		var finer []float64
		for _, mass := range x {
			r := draw(level)
			finer = append(finer, mass*r, mass*(1-r))
		}
		x = finer
	}
	return x
}

// byRejection draws from a density on 0 to 1 that is exp(−penalty(r − ½)), up to a constant.
func byRejection(random *rand.Rand, penalty func(float64) float64) float64 {
	for {
		if r := random.Float64(); random.ExpFloat64() > penalty(r-0.5) {
			return r
		}
	}
}

func multipliersOf(t *testing.T, name string, x []float64) (*Multipliers, error) {
	t.Helper()
	spec, err := model.Parse(name)
	if err != nil {
		t.Fatal(err)
	}
	target, err := NewTarget(x, 1)
	if err != nil {
		t.Fatal(err)
	}
	return target.Multipliers(spec.Model)
}

func TestTheMultipliersIntervalsCover(t *testing.T) {
	if testing.Short() {
		t.Skip("slow, and only numerical")
	}
	for _, c := range []struct {
		name  string
		truth []float64
		draw  func(*rand.Rand) float64
	}{
		{"cascade-beta", []float64{15}, func(r *rand.Rand) float64 { return distuv.Beta{Alpha: 15, Beta: 15, Src: r}.Rand() }},
		{"cascade-exp", []float64{11}, func(r *rand.Rand) float64 { return byRejection(r, func(u float64) float64 { return 11 * math.Abs(u) }) }},
		{"cascade-gauss", []float64{36}, func(r *rand.Rand) float64 { return byRejection(r, func(u float64) float64 { return 36 * u * u }) }},
		{"cascade-pd", []float64{0.34 * 0.27 * 0.27, 0.66, 0.27}, func(r *rand.Rand) float64 {
			if r.Float64() < 0.66 {
				return 0.5
			}
			return 0.5 + 0.27*(2*r.Float64()-1)
		}},
	} {
		const seeds = 400
		covered, oneLaw := make([]int, len(c.truth)), 0
		for seed := range uint64(seeds) {
			random := rand.New(rand.NewPCG(seed, 3))
			m, err := multipliersOf(t, c.name, splitTree(12, func(int) float64 { return c.draw(random) }))
			if err != nil || m.AtLimit {
				t.Fatal(m, err)
			}
			for i, e := range m.Estimates {
				if e.Low <= c.truth[i] && c.truth[i] <= e.High {
					covered[i]++
				}
			}
			if m.OneLaw {
				oneLaw++
			}
		}
		t.Logf("%s: of %d, %v cover and %d have one law", c.name, seeds, covered, oneLaw)
		if slices.Min(covered) < seeds*92/100 || slices.Max(covered) > seeds*98/100 || oneLaw < seeds*99/100 {
			t.Errorf("%s is off", c.name)
		}
	}
}

func TestMultipliersThatChangeWithScaleHaveNoOneLaw(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 4))
		m, err := multipliersOf(t, "cascade-beta", splitTree(14, func(level int) float64 {
			alpha := 5 * math.Pow(1.2, float64(13-level))
			return distuv.Beta{Alpha: alpha, Beta: alpha, Src: random}.Rand()
		}))
		if err != nil || m.OneLaw || m.Finer.Slots != 2 || math.Abs(m.Finer.Value-5) > 0.4 || m.Coarser.Value < 8 {
			t.Errorf("seed %d: %+v, %v", seed, m, err)
		}
	}
}

func TestMultipliersFindTheDepthOfARowOfTrees(t *testing.T) {
	law := distuv.Beta{Alpha: 4, Beta: 4, Src: rand.NewPCG(1, 5)}
	var x []float64
	for range 500 {
		x = append(x, splitTree(5, func(int) float64 { return law.Rand() })...)
	}
	m, err := multipliersOf(t, "cascade-beta", x)
	if err != nil || !m.OneLaw || m.Spec.Get("levels") != 5 || math.Abs(m.Spec.Get("alpha")-4) > 0.2 {
		t.Errorf("%+v, %v", m, err)
	}
}

func TestSomeTracesHaveNoMultipliers(t *testing.T) {
	for name, x := range map[string][]float64{"short": slices.Repeat([]float64{1, 2}, 50),
		"negative": slices.Repeat([]float64{-1, 2}, 500), "constant": slices.Repeat([]float64{3}, 1000)} {
		if m, err := multipliersOf(t, "cascade-pd", x); err == nil {
			t.Errorf("%s: %+v", name, m)
		}
	}
}
