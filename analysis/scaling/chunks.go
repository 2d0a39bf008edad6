package scaling

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// chunkSlots is small enough to stay in cache. It is fixed, so that sums are
// taken in the same order on any number of cores.
const chunkSlots = 1 << 13

// A workspace is one goroutine's scratch memory.
type workspace [chunkSlots]float64

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// mapChunks calls work on every chunk of x, on all cores, and returns the
// results in order. start is the index in x at which the chunk begins.
func mapChunks[T any](x []float64, work func(start int, chunk []float64, scratch *workspace) T) []T {
	results := make([]T, (len(x)+chunkSlots-1)/chunkSlots)
	var taken atomic.Int64
	drain := func() {
		scratch := workspaces.Get().(*workspace)
		defer workspaces.Put(scratch)
		for {
			i := int(taken.Add(1)) - 1
			if i >= len(results) {
				return
			}
			start := i * chunkSlots
			results[i] = work(start, x[start:min(start+chunkSlots, len(x))], scratch)
		}
	}
	var helpers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(results)) - 1 {
		helpers.Go(drain)
	}
	drain()
	helpers.Wait()
	return results
}
