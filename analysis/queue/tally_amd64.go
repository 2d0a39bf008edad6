//go:build !purego

package queue

import (
	"math"

	"golang.org/x/sys/cpu"
)

func (t *tally) run(d *Distribution, x []float64) {
	if !cpu.X86.HasAVX2 || len(x) < lanes {
		t.runPortable(d, x)
		return
	}
	*t = tally{}
	var longest [lanes]float64
	// The least and the greatest length that the bins cover.
	covered := [2]float64{math.Float64frombits(uint64(d.floor)<<binShift + 1), math.Float64frombits(uint64(d.floor+binCount) << binShift)}
	tallyAVX2(&t.counts, &x[0], len(x)/lanes, d.service, &covered, &t.ends, &longest)
	t.longest = max(longest[0], longest[1], longest[2], longest[3])
}

//go:noescape
func tallyAVX2(counts *[lanes][binCount]uint32, x *float64, width int, service float64, covered *[2]float64, ends, longest *[lanes]float64)
