package model

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestPeriodsAreParetoAndKeepTheirShare(t *testing.T) {
	// The mean burst is 2·3/2 = 3, so the mean silence is 9, and the shortest 9·1.5/2.5 = 5.4.
	p := newPeriods(0.25, 2, 3, 2.5)
	for seed := range 5 {
		var count, longOn, longOff, last float64
		p.each(0, 1e6, stream(0).fork(seed), func(from, to float64) {
			count++
			if to-from > 4 {
				longOn++
			}
			if from-last > 10.8 {
				longOff++
			}
			last = to
		})
		for what, pair := range map[string][2]float64{"cycle": {1e6 / count, 12}, "P[on > 4]": {longOn / count, 0.125}, "P[off > 10.8]": {longOff / count, math.Pow(2, -2.5)}} {
			if math.Abs(pair[0]/pair[1]-1) > 0.04 {
				t.Errorf("seed %d: %s = %g, want %g", seed, what, pair[0], pair[1])
			}
		}
	}
}

// Connections as short as the periods would show any bias from the phase that they open in.
func TestPeriodsLeaveTheMeanAlone(t *testing.T) {
	const want = 0.5 * 3 * 5 * 0.2 * 0.5 // λ μ r_on γ₁ γ₂
	for _, periods := range []string{"burst=5,alpha_on=1.4,alpha_off=3", "burst=0.1", "packet=2", "packet=0.5,jitter=0.6"} {
		spec, err := Parse("hoo:lambda=0.5,alpha=3,b=2,gamma2=0.5," + periods)
		if err != nil {
			t.Fatal(err)
		}
		for seed := range uint64(3) {
			if mean := stat.Mean(mustGenerate(t, spec, 1<<18, seed), nil); math.Abs(mean/want-1) > 0.03 {
				t.Errorf("%s, seed %d: mean %g, want %g", periods, seed, mean, want)
			}
		}
	}
}
