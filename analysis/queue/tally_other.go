//go:build !amd64 || purego

package queue

func (t *tally) run(d *Distribution, x []float64) { t.runPortable(d, x) }
