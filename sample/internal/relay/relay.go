// Package relay shares the parts of a file among cores. Each core takes its part all the way,
// and waits its turn for the steps that must be in order. What it has read then never leaves
// its own cache, which measured a third faster than handing it to one core that merges.
package relay

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Cores is how many are worth using. With more, they would only wait for their turns.
func Cores() int { return min(runtime.GOMAXPROCS(0), 6) }

// Run calls do for the parts 0, 1, 2 and so on, on as many goroutines as there are workers,
// until each has had false for an answer.
func Run[W any](workers []W, do func(worker W, part int64) bool) {
	var next atomic.Int64
	work := func(w W) {
		for do(w, next.Add(1)-1) {
		}
	}
	var others sync.WaitGroup
	for _, w := range workers[1:] {
		others.Go(func() { work(w) })
	}
	work(workers[0])
	others.Wait()
}

// A Baton lets the parts through one step in order. Every part must take it once.
type Baton struct {
	turn    atomic.Int64
	stopped bool

	mu     sync.Mutex
	passed sync.Cond
}

// Take runs step in a part's turn, and reports whether to go on. Once a step says not to, no later one runs.
func (b *Baton) Take(part int64, step func() bool) bool {
	b.await(part)
	goOn := !b.stopped && step()
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stopped = !goOn
	b.turn.Add(1)
	b.passed.Broadcast()
	return goOn
}

// await spins at first, since the turn usually comes sooner than a sleeping core could wake.
func (b *Baton) await(part int64) {
	const patience = 150 * time.Microsecond
	for start := time.Now(); time.Since(start) < patience; runtime.Gosched() {
		for range 1000 {
			if b.turn.Load() == part {
				return
			}
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.passed.L == nil {
		b.passed.L = &b.mu
	}
	for b.turn.Load() != part {
		b.passed.Wait()
	}
}
