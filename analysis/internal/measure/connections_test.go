package measure

import (
	"math"
	"math/rand/v2"
	"testing"

	"mfq/analysis/internal/studytest"
)

// plantedSpans are what a trace of 100 s shows of Pareto connections, from 1 s long, that began up to 1000 s before it.
func plantedSpans(seed uint64, alpha float64) (spans []span) {
	random := rand.New(rand.NewPCG(seed, 7))
	for at := -1000.0; at < 100; at += random.ExpFloat64() / 20 {
		if end := at + math.Pow(random.Float64(), -1/alpha); end > 0 {
			s := span{int64(1e9 * at), int64(1e9 * end), 2e8}
			if at < 0 {
				s.first = random.Int64N(s.silence)
			}
			if end > 100 {
				s.last = 100e9 - random.Int64N(s.silence)
			}
			spans = append(spans, s)
		}
	}
	return spans
}

func TestConnectionsGiveThePlantedIndex(t *testing.T) {
	if testing.Short() {
		t.Skip("slow, and only numerical")
	}
	const seeds = 200
	for _, alpha := range []float64{1.1, 1.5, 2.5} {
		var mean, above, covered float64
		for seed := range uint64(seeds) {
			c, err := ParetoTail(Lifetimes(plantedSpans(seed, alpha), 0, 100e9))
			if err != nil {
				t.Fatal(err)
			}
			mean, above = mean+c.Alpha/seeds, above+c.Above*math.Pow(c.From, alpha)/seeds
			if c.Low < alpha && alpha < c.High {
				covered++
			}
		}
		t.Logf("α = %g: mean %.3f, covered %g of %d", alpha, mean, covered, seeds)
		studytest.Near(t, "mean α", mean, alpha, 0.02*alpha)
		studytest.Near(t, "tail over the true one", above, 1, 0.03)
		studytest.Near(t, "coverage", covered/seeds, 0.95, 0.04)
	}
}
