package main

import (
	"context"
	"math"
	"math/rand/v2"

	"mfq/model"
)

// A family is a kind of stationary synthetic traffic.
type family struct {
	name     string
	generate func(ctx context.Context, slots int, seed uint64) ([]float64, error)
}

const gaussianNoise = "fgn:mean=1,sd=1,H=0.8"

var families = []family{
	mapped("clipped fGn", gaussianNoise, func(x float64) float64 { return max(0, x) }),
	mapped("exp(fGn)", gaussianNoise, func(x float64) float64 { return math.Exp(x - 1) }),
	mapped("squared fGn", gaussianNoise, func(x float64) float64 { return (x - 1) * (x - 1) }),
	{"cascade", cascades},
	mapped("Poisson", "poisson:mean=5", func(x float64) float64 { return x }),
	{"Poisson batches", batches},
}

func generate(ctx context.Context, text string, slots int, seed uint64) ([]float64, error) {
	spec, err := model.Parse(text)
	if err != nil {
		return nil, err
	}
	return spec.Generate(ctx, slots, seed)
}

func mapped(name, text string, transform func(float64) float64) family {
	return family{name, func(ctx context.Context, slots int, seed uint64) ([]float64, error) {
		x, err := generate(ctx, text, slots, seed)
		for k := range x {
			x[k] = transform(x[k])
		}
		return x, err
	}}
}

// cascades joins independent cascades of one window each. A single long cascade has
// variation on scales that no window of it contains.
func cascades(ctx context.Context, slots int, seed uint64) ([]float64, error) {
	spec, err := model.Parse("cascade-beta:alpha=15,mean=1")
	if err != nil {
		return nil, err
	}
	x, process := make([]float64, slots), spec.Build(windowSlots)
	for start := 0; start < slots; start += windowSlots {
		if err := process.Fill(ctx, x[start:min(slots, start+windowSlots)], seed<<32+uint64(start)); err != nil {
			return nil, err
		}
	}
	return x, nil
}

// batches is Poisson arrivals, one in five slots, of geometric batches with mean 10.
func batches(ctx context.Context, slots int, seed uint64) ([]float64, error) {
	x, err := generate(ctx, "poisson:mean=0.2", slots, seed)
	random := rand.New(rand.NewPCG(seed, 0))
	for k, arrivals := range x {
		x[k] = 0
		for range int(arrivals) {
			x[k] += math.Ceil(random.ExpFloat64() / -math.Log(0.9))
		}
	}
	return x, err
}
