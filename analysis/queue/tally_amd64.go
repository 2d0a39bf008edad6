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
	tallyAVX2(t, &x[0], width, n, d.service, &covered)
}

//go:noescape
func tallyAVX2(t *tally, x *float64, width, n int, service float64, covered *[2]float64)

// advance takes the same number of slots, and at least one, for each lane.
func (t *twins) advance(x *[lanes][]float64, service, buffer float64) {
	if cpu.X86.HasAVX2 {
		twinsAVX2(t, x, service, buffer)
	} else {
		t.advancePortable(x, service, buffer)
	}
}

//go:noescape
func twinsAVX2(t *twins, x *[lanes][]float64, service, buffer float64)
