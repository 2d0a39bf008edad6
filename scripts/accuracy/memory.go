package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// A knownSource is traffic whose long-run Hurst exponent is known.
type knownSource struct {
	family
	h float64
}

func plainModel(name, text string) family {
	return mapped(name, text, func(x float64) float64 { return x })
}

// longMemorySources all have the Hurst exponent h. Pareto periods of index α give (3 − α)/2.
func longMemorySources(h float64) []knownSource {
	noise, index := fmt.Sprintf("fgn:mean=1,sd=1,H=%g", h), 3-2*h
	return []knownSource{
		{plainModel("fGn", noise), h},
		{mapped("exp(fGn)", noise, func(x float64) float64 { return math.Exp(x - 1) }), h},
		{family{"Poisson, fGn rate", func(ctx context.Context, slots int, seed uint64) ([]float64, error) {
			x, err := generate(ctx, noise, slots, seed)
			random := rand.NewPCG(seed, 1)
			for k, v := range x {
				x[k] = distuv.Poisson{Lambda: max(1e-9, 4+v), Src: random}.Rand()
			}
			return x, err
		}}, h},
		{plainModel("mginf", fmt.Sprintf("mginf:alpha=%g", index)), h},
		{onOff("Pareto on-off", 20, func(r *rand.Rand) float64 { return 10 * math.Exp(r.ExpFloat64()/index) }), h},
	}
}

// markovSource switches between Poisson arrivals of 2 and of 10 a slot.
func markovSource(meanPeriod float64) knownSource {
	state := onOff("", 1, func(r *rand.Rand) float64 { return meanPeriod * r.ExpFloat64() })
	return knownSource{family{fmt.Sprintf("Markov, %g slots", meanPeriod), func(ctx context.Context, slots int, seed uint64) ([]float64, error) {
		x, err := state.generate(ctx, slots, seed)
		random := rand.NewPCG(seed, 1)
		for k, on := range x {
			x[k] = distuv.Poisson{Lambda: 2 + 8*on, Src: random}.Rand()
		}
		return x, err
	}}, 0.5}
}

// betaCascade has H = −½ log₂ E r², with E r² = (α + 1)/(4α + 2).
func betaCascade(alpha float64) knownSource {
	return knownSource{plainModel(fmt.Sprintf("Beta(%g) cascade", alpha), fmt.Sprintf("cascade-beta:alpha=%g", alpha)),
		-math.Log2((alpha+1)/(4*alpha+2)) / 2}
}

// onOff sums sources that send 1 a slot while on, and start one trace length early.
func onOff(name string, sources int, period func(*rand.Rand) float64) family {
	return family{name, func(_ context.Context, slots int, seed uint64) ([]float64, error) {
		x, random := make([]float64, slots), rand.New(rand.NewPCG(seed, 2))
		for range sources {
			on := random.IntN(2) == 0
			for start := -float64(slots); start < float64(slots); on = !on {
				end := min(start+period(random), float64(slots))
				for k := max(0, int(start)); on && float64(k) < end; k++ {
					x[k] += min(end, float64(k+1)) - max(start, float64(k))
				}
				start = end
			}
		}
		return x, nil
	}}
}
