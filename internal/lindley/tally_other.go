//go:build !amd64 || purego

package lindley

func (t *tally) advance(d *Distribution, x []float64, width, n int) {
	t.advancePortable(d, x, width, n)
}

func (t *queuePairs) advance(x *[lanes][]float64, service, buffer float64) {
	t.advancePortable(x, service, buffer)
}
