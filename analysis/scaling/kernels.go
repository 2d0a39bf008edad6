package scaling

import "math"

// These are the inner loops in plain Go. On amd64, AVX2 versions take whole
// groups of values, which makes Measure about five times faster.

// extentPortable returns the extent of values, of which there is at least one.
func extentPortable(values []float64) extent {
	lo, hi, sum := values[0], values[0], 0.0
	for _, v := range values {
		sum += v
		if v < lo {
			lo = v
		}
		if v > hi {
			hi = v
		}
	}
	return extent{lo, hi, sum, len(values)}
}

// sumPairsPortable writes the sums of neighbouring pairs of src, less offset, to
// dst, which may be src itself. An odd last value is dropped.
func sumPairsPortable(dst, src []float64, offset float64) []float64 {
	dst = dst[:len(src)/2]
	for i := range dst {
		dst[i] = src[2*i] + src[2*i+1] - offset
	}
	return dst
}

// addPowersPortable adds Σ |gain·k|^q to sums, by repeated multiplication with
// the square root. Four blocks go together to hide the multiplier's latency.
func addPowersPortable(sums *[orders]float64, blocks []float64, gain float64) {
	for len(blocks) > 0 {
		var k [4]float64
		blocks = blocks[copy(k[:], blocks):]
		r0, r1 := math.Sqrt(math.Abs(gain*k[0])), math.Sqrt(math.Abs(gain*k[1]))
		r2, r3 := math.Sqrt(math.Abs(gain*k[2])), math.Sqrt(math.Abs(gain*k[3]))
		p0, p1, p2, p3 := r0, r1, r2, r3
		for i := range sums {
			sums[i] += (p0 + p1) + (p2 + p3)
			p0, p1, p2, p3 = p0*r0, p1*r1, p2*r2, p3*r3
		}
	}
}
