package ranking

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHighestAgreesWithSorting(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 1))
		values, count, distinct := make([]float64, 2000), 1+random.IntN(1500), 1<<(seed%12)
		highest := NewHighest(count)
		for i := range values {
			values[i] = float64(random.IntN(distinct))
			highest.Add(values[i])
		}
		slices.Sort(values)
		for _, rank := range []int{0, count / 2, count - 1} {
			if got, want := highest.At(rank), values[len(values)-1-rank]; got != want {
				t.Errorf("seed %d: rank %d is %v, want %v", seed, rank, got, want)
			}
		}
	}
}
