package histogram

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQuantilesAreThoseOfTheSortedValues(t *testing.T) {
	defer func(usual int) { mostSorted = usual }(mostSorted)
	shares := []float64{0.5, 0.29, 1e-2, 0}
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		values := make([]float64, 1+random.IntN(3000))
		h := New(NewBins(6, 40<<6, 1, 20))
		for i := range values { // zeros, ties, values on an edge, and some past the last bin
			values[i] = []float64{0, 4, math.Floor(9 * random.ExpFloat64()), math.Exp(9 * random.Float64()), 1e9 * random.Float64()}[random.IntN(4+int(seed%2))]
			h.Add(values[i])
		}
		h.Accumulate()
		sorted := slices.Sorted(slices.Values(values))
		for _, mostSorted = range []int{0, 1 << 18} {
			got := h.Exact(shares, 2, func(part int, pass *Pass) {
				pass.See(values[part*len(values)/2:(part+1)*len(values)/2], h.Highest)
			})
			for i, share := range shares {
				want := sorted[len(sorted)-1-int(share*float64(len(sorted))+1e-7)]
				if got[i] != want {
					t.Fatalf("seed %d: %g are above %g, want %g", seed, share, got[i], want)
				}
				if want < 1e6 && (math.Abs(h.Level(share)-want) > want/64 || h.Ceiling(share) < want) {
					t.Fatalf("seed %d: level %g and ceiling %g, want %g", seed, h.Level(share), h.Ceiling(share), want)
				}
			}
		}
	}
}
