//go:build !amd64 || purego

package fifo

func recurse(gaps, sizes []float64, drain, v float64) (last, highest float64) {
	return recursePortable(gaps, sizes, drain, v)
}
