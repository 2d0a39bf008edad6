//go:build !purego

package lindley

import (
	"math"

	"golang.org/x/sys/cpu"
)

func (t *tally) advance(d *Distribution, x []float64, width, n int) {
	if !cpu.X86.HasAVX2 {
		t.advancePortable(d, x, width, n)
		return
	}
	// The least and the greatest length that the bins cover.
	covered := [2]float64{math.Nextafter(d.lengths.Edge(0), math.Inf(1)), d.lengths.Edge(binCount)}
	tallyAVX2(t, &x[0], width, n, d.service, &covered)
}

//go:noescape
func tallyAVX2(t *tally, x *float64, width, n int, service float64, covered *[2]float64)

// advance takes the same number of slots, and at least one, for each lane.
func (t *queuePairs) advance(x *[lanes][]float64, service, buffer float64) {
	if cpu.X86.HasAVX2 {
		pairsAVX2(t, x, service, buffer)
	} else {
		t.advancePortable(x, service, buffer)
	}
}

//go:noescape
func pairsAVX2(t *queuePairs, x *[lanes][]float64, service, buffer float64)
