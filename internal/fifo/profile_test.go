package fifo

import (
	"math"
	"math/rand/v2"
	"testing"

	"mfq/internal/arrivals"
)

func TestTheProfileIsTheHighestBacklogInEachColumn(t *testing.T) {
	eachCase(t, func(all []arrivals.Arrival, r *Replay, random *rand.Rand) {
		found, _, _ := plain(all, r.Rate, math.Inf(1))
		for _, step := range []int64{1e3, 1e6, 1e8, 6e9} {
			edges := []int64{all[random.IntN(len(all))].At - random.Int64N(4)*step}
			for range 12 {
				edges = append(edges, edges[len(edges)-1]+step)
			}
			for column, got := range r.Profile(edges) {
				want := 0.0
				for i, a := range all {
					if a.At < edges[column+1] {
						want = max(want, found[i]+a.Size-r.Rate*float64(max(0, edges[column]-a.At))/1e9)
					}
				}
				near(t, "the highest backlog", got, want)
			}
		}
	})
}
