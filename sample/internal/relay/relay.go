// Package relay shares the parts of a file among cores. The core that scans a part also merges
// it, unless it would have to wait. What it has read then seldom leaves its own cache.
package relay

import (
	"runtime"
	"sync"
)

// Cores is how many are worth using. More would only wait for the merging.
func Cores() int { return min(runtime.GOMAXPROCS(0), 6) }

// A Relay takes parts through three steps. It keeps a few, and uses them again.
type Relay[P any] struct {
	New func() P
	// Begin and Merge have the parts in order, one at a time. Once either returns false, no part follows.
	Begin func(P) bool
	Scan  func(P)
	Merge func(P) bool

	beginning sync.Mutex
	begun     int
	ended     bool

	mu               sync.Mutex
	freed            sync.Cond
	free             []P
	made, merged     int
	scanned          map[int]P
	merging, stopped bool
}

// Run returns when the last part has been merged, and no step is under way. It may be called again.
func (r *Relay[P]) Run(cores int) {
	r.freed.L, r.scanned = &r.mu, map[int]P{}
	r.begun, r.merged, r.ended, r.stopped = 0, 0, false, false
	var others sync.WaitGroup
	for range cores - 1 {
		others.Go(func() { r.work(3 * cores) })
	}
	r.work(3 * cores)
	others.Wait()
}

func (r *Relay[P]) work(mostParts int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for !r.stopped {
		if len(r.free) == 0 && r.made == mostParts {
			r.freed.Wait()
			continue
		}
		if len(r.free) == 0 {
			r.free, r.made = append(r.free, r.New()), r.made+1
		}
		part := r.free[len(r.free)-1]
		r.free = r.free[:len(r.free)-1]
		r.mu.Unlock()
		number, ok := r.begin(part)
		if ok {
			r.Scan(part)
		}
		r.mu.Lock()
		if !ok {
			r.release(part)
			return
		}
		r.scanned[number] = part
		r.mergeAll()
	}
}

func (r *Relay[P]) begin(part P) (number int, ok bool) {
	r.beginning.Lock()
	defer r.beginning.Unlock()
	if r.ended {
		return 0, false
	}
	r.begun, r.ended = r.begun+1, !r.Begin(part)
	return r.begun - 1, true
}

// mergeAll merges the parts whose turn has come, unless another core is at it. It needs the lock.
func (r *Relay[P]) mergeAll() {
	for part, ready := r.scanned[r.merged]; ready && !r.merging; part, ready = r.scanned[r.merged] {
		if !r.stopped {
			r.merging = true
			r.mu.Unlock()
			goOn := r.Merge(part)
			r.mu.Lock()
			r.merging, r.stopped = false, !goOn
		}
		delete(r.scanned, r.merged)
		r.merged++
		r.release(part)
	}
}

func (r *Relay[P]) release(part P) {
	r.free = append(r.free, part)
	r.freed.Broadcast()
}
