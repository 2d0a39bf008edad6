package model

import (
	"context"
	"math"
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

// A gapCounter walks over a stream's exponential gaps, −ln u. It multiplies the u instead of adding logarithms (Knuth).
type gapCounter struct {
	random  stream
	product float64
	passed  int
}

func newGapCounter(random stream) gapCounter {
	first := random.next()
	return gapCounter{random: random, product: first}
}

// advance goes a span further, and returns how many gaps have ended so far.
func (g *gapCounter) advance(span float64) int {
	const step = 500 // whose exponential does not overflow
	random, product, passed := g.random, g.product, g.passed
	for ; span > 0; span -= step {
		for product *= math.Exp(min(span, step)); product > 1; product *= random.next() {
			passed++
		}
	}
	*g = gapCounter{random, product, passed}
	return passed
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
