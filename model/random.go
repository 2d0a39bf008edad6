package model

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// A stream is a counter-based source of random bits (SplitMix64). Draw i depends
// on nothing but the key and i, so cores can share out the work in any way, and
// each node of a tree keeps its draw while parameters move.
type stream uint64

const goldenGamma = 0x9e3779b97f4a7c15

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func (s stream) at(i int) uint64 { return mix(uint64(s) + uint64(i+1)*goldenGamma) }

// fork returns the i-th independent stream below s.
func (s stream) fork(i int) stream { return stream(mix(s.at(i))) }

// next steps through the stream and returns a uniform number in (0, 1).
func (s *stream) next() float64 {
	*s += goldenGamma
	return uniform(mix(uint64(*s)))
}

func uniform(bits uint64) float64 { return (float64(int64(bits>>12)) + 0.5) / (1 << 52) }

// inChunks covers [0, n) with ranges of the given size, on all cores.
func inChunks(ctx context.Context, n, size int, do func(lo, hi int)) error {
	var taken atomic.Int64
	work := func() {
		for ctx.Err() == nil {
			lo := int(taken.Add(int64(size))) - size
			if lo >= n {
				return
			}
			do(lo, min(n, lo+size))
		}
	}
	var wg sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0)-1, n/(8*size)) {
		wg.Go(work)
	}
	work()
	wg.Wait()
	return ctx.Err()
}
