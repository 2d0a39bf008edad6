//go:build !purego

package scaling

import (
	"slices"

	"golang.org/x/sys/cpu"
)

// The assembly takes one or more whole groups of this many values.
const (
	extentGroup = 16
	pairGroup   = 8
	powerGroup  = 24
)

// inGroups returns how many of n values the assembly can take.
func inGroups(n, group int) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return n - n%group
}

func extentOf(values []float64) extent {
	n := inGroups(len(values), extentGroup)
	if n == 0 {
		return extentPortable(values)
	}
	var lo, hi, sum [4]float64
	extentAVX2(&lo, &hi, &sum, values[:n])
	e := extent{slices.Min(lo[:]), slices.Max(hi[:]), sumLanes(&sum), n}
	if n < len(values) {
		e = e.join(extentPortable(values[n:]))
	}
	return e
}

func sumPairs(dst, src []float64, offset float64) []float64 {
	dst = dst[:len(src)/2]
	n := inGroups(len(src), pairGroup)
	if n > 0 {
		sumPairsAVX2(dst, src[:n], offset)
	}
	sumPairsPortable(dst[n/2:], src[n:], offset)
	return dst
}

func addPowers(sums *[orders]float64, blocks []float64, gain float64) {
	n := inGroups(len(blocks), powerGroup)
	if n > 0 {
		var lanes [orders][4]float64
		addPowersAVX2(&lanes, blocks[:n], gain)
		for i := range lanes {
			sums[i] += sumLanes(&lanes[i])
		}
	}
	addPowersPortable(sums, blocks[n:], gain)
}

func sumLanes(v *[4]float64) float64 { return (v[0] + v[1]) + (v[2] + v[3]) }

//go:noescape
func extentAVX2(lo, hi, sum *[4]float64, values []float64)

//go:noescape
func sumPairsAVX2(dst, src []float64, offset float64)

//go:noescape
func addPowersAVX2(lanes *[orders][4]float64, blocks []float64, gain float64)
