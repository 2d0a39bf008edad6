//go:build !purego

package fifo

// recurse is recursePortable at twice the speed. Go's max must order NaN and −0, which
// takes several instructions in the one chain that each step waits for.
//
//go:noescape
func recurse(gaps, sizes []float64, drain, v float64) (last, highest float64)
