package causes

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestPeriodSurvivesMissedBeatsJitterAndAStray(t *testing.T) {
	found := 0
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		period := 0.1 + 30*random.Float64()
		times := []float64{20 * period * random.Float64()}
		for _, beat := range random.Perm(20)[:11] {
			times = append(times, period*(float64(beat)+0.002*random.NormFloat64()))
		}
		if got := Period(times, 1e-6); math.Abs(got/period-1) < 0.005 {
			found++
		} else if got != 0 {
			t.Errorf("seed %d: period %v, want %v", seed, got, period)
		}
	}
	if found < 196 {
		t.Errorf("found %d of 200 periods", found)
	}
}

func TestTheSpacingWithinClustersIsNoPeriod(t *testing.T) {
	var times []float64 // the first of each cluster is the worst
	for round := range 5 {
		for cluster := range 16 {
			times = append(times, 2*float64(cluster)+0.05*float64(round))
		}
	}
	if got := PeriodOfWorst(times, 1e-6); math.Abs(got-2) > 0.01 {
		t.Errorf("a period of %v, want 2", got)
	}
}

func TestSendersAtSeveralPhasesShowTheirCycle(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 4))
		var times []float64
		for cycle := range 22 {
			for _, phase := range []float64{0, 0.2, 0.4, 1.4} {
				if random.IntN(10) > 0 {
					times = append(times, 2*float64(cycle)+phase+0.001*random.NormFloat64())
				}
			}
		}
		if got := Period(times, 1e-6); math.Abs(got-2) > 0.01 {
			t.Errorf("seed %d: a period of %v, want 2", seed, got)
		}
	}
}

func TestRandomTimesSeldomHaveAPeriod(t *testing.T) {
	for name, draw := range map[string]struct {
		gap        func(*rand.Rand) float64
		resolution float64
	}{
		"Poisson":       {(*rand.Rand).ExpFloat64, 1e-9},
		"clustered":     {func(r *rand.Rand) float64 { return math.Exp(2 * r.NormFloat64()) }, 1e-9},
		"whole seconds": {func(r *rand.Rand) float64 { return math.Ceil(3 * r.ExpFloat64()) }, 1},
	} {
		alarms := 0
		for seed := range uint64(1000) {
			random, times := rand.New(rand.NewPCG(seed, 2)), make([]float64, []int{5, 10, 10, 20, 40}[seed%5])
			for i := 1; i < len(times); i++ {
				times[i] = times[i-1] + draw.gap(random)
			}
			random.Shuffle(len(times), func(i, j int) { times[i], times[j] = times[j], times[i] })
			if PeriodOfWorst(times, draw.resolution) > 0 {
				alarms++
			}
		}
		t.Log(name, alarms)
		if alarms > 5 {
			t.Errorf("%s: %d false alarms in 1000", name, alarms)
		}
	}
}

func TestSmallBurstsDoNotSetThePeriod(t *testing.T) {
	large := []Burst{{18.0016, 18.1478, 142}, {12.9778, 13.1489, 139}, {8.001, 8.1454, 125}, {3.0017, 3.1442, 113}}
	for _, c := range []struct {
		large         int
		small, period float64
	}{{4, 1, 5}, {4, 25, 5}, {2, 1, 0}, {0, 1, 0.1}} {
		bursts := append([]Burst(nil), large[:c.large]...)
		for beat := range 70 {
			at := 0.078 + 0.1*float64(beat)
			bursts = append(bursts, Burst{at, at, c.small})
		}
		if got := PeriodOfBursts(ThatMatter(bursts), 1e-6, PeriodOfWorst); math.Abs(got-c.period) > 0.01 {
			t.Errorf("%+v: a period of %v", c, got)
		}
	}
}
