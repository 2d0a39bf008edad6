package sizing

import (
	"math"
	"strings"
	"testing"
)

// brownian is the tail for Brownian traffic of mean 5 and variance 4.
func brownian(service, buffer float64) float64 { return math.Exp(-2 * (service - 5) * buffer / 4) }

func TestSolveMatchesClosedForms(t *testing.T) {
	product := 2 * math.Log(1e6) // (c − 5)·b
	for _, c := range []struct {
		target Target
		want   float64
	}{
		{Target{Prob: 1e-6, Buffer: 10}, 5 + product/10},
		{Target{Prob: 1e-6, Service: 7}, product / 2},
		{Target{Prob: 1e-6, Delay: 3}, (5 + math.Sqrt(25+4*product/3)) / 2},
	} {
		a := must(Solve(brownian, 5, c.target))
		if got := c.target.solvedFor(a); math.Abs(got/c.want-1) > 1e-7 || a.Low != got || a.High != got {
			t.Errorf("%+v: got %+v, want %v", c.target, a, c.want)
		}
	}
}

func TestUnreachableTargetsNameTheCause(t *testing.T) {
	for _, c := range []struct {
		target Target
		want   string
	}{
		{Target{Prob: 0, Buffer: 1}, "probability of 0"},
		{Target{Prob: 1, Buffer: 1}, "below 1"},
		{Target{Prob: math.NaN()}, "below 1"},
		{Target{Prob: 0.1, Buffer: -1}, "buffer must be"},
		{Target{Prob: 0.1, Delay: math.Inf(1)}, "delay must be"},
		{Target{Prob: 0.1, Service: -1}, "service rate must be"},
		{Target{Prob: 0.1, Service: 5}, "not above the mean"},
		{Target{Prob: 0.1, Buffer: 1, Loss: true}, "share of work lost"},
		{Target{Prob: 0.1}, "never predicts"},
	} {
		if _, err := Solve(brownian, 5, c.target); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q", c.target, err, c.want)
		}
	}
}
