package model

import (
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"
)

// poisson has independent Poisson counts of equal arrivals.
var poisson = &Model{
	Name:    "poisson",
	Summary: "independent arrivals of one size: the textbook's traffic",
	Formula: "poisson",
	Params:  []Param{meanParam(7), workParam("size", "work", 1, "work in one arrival, such as a packet")},
	build: func(s Spec, slots int) *Process {
		mean, size := s.Get("mean"), s.Get("size")
		variances := make([]float64, LevelsFor(slots)+1)
		for j := range variances {
			variances[j] = math.Ldexp(mean*size, j)
		}
		return &Process{Mean: mean, Variances: variances, Hurst: 0.5, ItemSize: size, Cost: 20,
			Renewal: &Renewal{Rate: mean / size, Size: size, CA: 1, walk: poissonWalk(mean/size, size)},
			generate: func(ctx context.Context, out []float64, seed uint64) error {
				count := poissonQuantile(mean / size)
				return inChunks(ctx, len(out), 4096, func(lo, hi int) {
					for k := lo; k < hi; k++ {
						out[k] = size * count(stream(seed).at(k))
					}
				})
			}}
	},
}

// poissonWalk spreads each slot's count over the slot. Exponential gaps, scaled to fill it, give
// uniform times that are already in order.
func poissonWalk(rate, size float64) func(int, uint64, visitor) {
	return func(slots int, seed uint64, visit visitor) {
		count, gap := poissonQuantile(rate), gammaQuantile(1)
		var times []float64
		for k := range slots {
			gaps, total := stream(seed).fork(k), 0.0
			times = times[:0]
			for i := range int(count(stream(seed).at(k))) + 1 {
				total += gap(gaps.at(i))
				times = append(times, total)
			}
			for _, t := range times[:len(times)-1] {
				if !visit(float64(k)+t/total, size, false) {
					return
				}
			}
		}
	}
}

// poissonQuantile draws counts by inversion, so that they move little with the rate.
func poissonQuantile(rate float64) func(bits uint64) float64 {
	sd := math.Sqrt(rate)
	if rate > 1e5 {
		// Cornish-Fisher: at this rate the next term is below a thousandth of a count.
		normal := normalTable()
		return func(bits uint64) float64 {
			z := normal.signed(bits)
			return math.Round(rate + sd*z + (z*z-1)/6)
		}
	}
	first := math.Floor(max(0, rate-9*sd))
	var cdf []float64
	for k, sum := first, 0.0; k < rate+9*sd+20; k++ {
		sum += distuv.Poisson{Lambda: rate}.Prob(k)
		cdf = append(cdf, sum)
	}
	return func(bits uint64) float64 {
		return first + float64(sort.SearchFloat64s(cdf, uniform(bits)*cdf[len(cdf)-1]))
	}
}
