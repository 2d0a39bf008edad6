//go:build !purego

package queue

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
	covered := [2]float64{math.Float64frombits(uint64(d.floor)<<binShift + 1), math.Float64frombits(uint64(d.floor+binCount) << binShift)}
	tallyAVX2(&t.counts, &x[0], width, d.service, &covered, &t.ends, &t.longest, n)
}

//go:noescape
func tallyAVX2(counts *[lanes][binCount]uint32, x *float64, width int, service float64, covered *[2]float64, ends, longest *[lanes]float64, n int)

func (t *twin) advance(x []float64, service, buffer float64) { twinSSE2(t, x, service, buffer) }

//go:noescape
func twinSSE2(t *twin, x []float64, service, buffer float64)
