package theory

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// exponentialMix has sizes of mean 1.
func exponentialMix(rate float64) (m Mix) {
	for size := 0.01; size < 40; size += 0.02 {
		m.Sizes, m.Rates = append(m.Sizes, size), append(m.Rates, rate*0.02*math.Exp(-size))
	}
	return m
}

func TestFineSlotsGiveTheTailOfMM1(t *testing.T) {
	for _, load := range []float64{0.3, 0.8, 0.99} {
		mix := exponentialMix(1e-3)
		tail := mix.SlottedTail(floats.Dot(mix.Sizes, mix.Rates) / load)
		for _, decays := range []float64{0.1, 1, 5, 20} {
			near(t, fmt.Sprint("the tail at load ", load), tail(decays/(1-load)), load*math.Exp(-decays), 0.02)
		}
	}
}

func TestSlottedTailAgainstASimulation(t *testing.T) {
	const slots = 1 << 21
	for _, c := range []struct {
		mix     Mix
		load    float64
		buffers []float64
	}{
		{Mix{[]float64{64, 1500}, []float64{4, 3}}, 0.53, []float64{100, 1000, 3000}},
		{Mix{[]float64{64, 1500}, []float64{0.2, 0.1}}, 0.6, []float64{100, 2000, 4000}},
		{Mix{[]float64{1, 7}, []float64{300, 100}}, 0.91, []float64{5, 30, 80}},
		{Mix{[]float64{1, 20, 500}, []float64{2, 0.05, 0.002}}, 0.5, []float64{10, 100, 400}},
	} {
		service, random := floats.Dot(c.mix.Sizes, c.mix.Rates)/c.load, rand.NewPCG(1, 2)
		queue, above := 0.0, make([]float64, len(c.buffers))
		for range slots {
			for i, size := range c.mix.Sizes {
				queue += size * distuv.Poisson{Lambda: c.mix.Rates[i], Src: random}.Rand()
			}
			queue = max(0, queue-service)
			for i, b := range c.buffers {
				if queue > b {
					above[i]++
				}
			}
		}
		tail := c.mix.SlottedTail(service)
		for i, b := range c.buffers {
			near(t, fmt.Sprint(c.mix, " above ", b), tail(b), above[i]/slots, 0.06)
		}
	}
}

func TestSlottedTailIsAlwaysAFallingProbability(t *testing.T) {
	for _, rate := range []float64{1e-6, 1, 100, 1e6} {
		for _, load := range []float64{1e-9, 0.01, 0.5, 0.999, 1 - 1e-7, 1 - 1e-13} {
			tail, before := Mix{[]float64{1, 30}, []float64{rate, rate}}.SlottedTail(31*rate/load), 1.0
			for b := 1e-3; b < 1e18; b *= 3 {
				p := tail(b)
				if !(p >= 0 && p <= before) || load >= 0.999 && rate <= 1 && b < 1 && p < 0.95 {
					t.Fatalf("rate %g, load %g: the tail at %g is %g, after %g", rate, load, b, p, before)
				}
				before = p
			}
		}
	}
}

func BenchmarkSlottedTail(b *testing.B) {
	mix := Mix{[]float64{64, 1500}, []float64{4, 3}}
	for b.Loop() {
		mix.SlottedTail(9000)
	}
}
