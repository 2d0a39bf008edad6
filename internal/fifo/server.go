// Package fifo is the queue that a packet sees: arrivals served one by one, first in and
// first out, at a constant rate. Arrival i finds
//
//	V_i = max(0, V_{i−1} + s_{i−1} − R(t_i − t_{i−1}))
//
// ahead of it and waits V_i/R. It is late if V_i > b, and a finite buffer drops it if
// V_i + s_i > b. Rates are in work a second.
package fifo

import "mfq/internal/arrivals"

// slack is added to rates and buffers, so that rounding cannot turn a tie into an overflow.
// Ties are the rule in a log of whole seconds.
const slack = 1 + 1e-14

func perNanosecond(rate float64) float64 { return rate / 1e9 * slack }

// A server is a queue between two arrivals. Its zero backlog is the empty queue.
type server struct {
	drain   float64 // work a nanosecond
	backlog float64 // V + s of the latest arrival
}

// admit runs a chunk through an unlimited queue. It returns each V, in place of the
// chunk's gaps, and the greatest V + s.
func (q *server) admit(c arrivals.Chunk) (found []float64, highest float64) {
	q.backlog, highest = recurse(c.Gap, c.Size[:len(c.Gap)], q.drain, q.backlog)
	return c.Gap, highest
}

// recursePortable replaces each gap by its V, and returns the last and the greatest V + s.
func recursePortable(gaps, sizes []float64, drain, v float64) (last, highest float64) {
	size := 0.0
	for k, gap := range gaps {
		v = max(0, v+(size-float64(drain*gap))) // the conversion forbids a fused multiply, which rounds differently
		gaps[k], size = v, sizes[k]
		highest = max(highest, v+size)
	}
	return v + size, highest
}

// limit runs a chunk through a queue that holds at most buffer, and calls drop with the
// place in the chunk of each arrival that it turns away. Until then it rounds as admit does.
func (q *server) limit(c arrivals.Chunk, buffer float64, drop func(k int)) {
	// The signs are reversed because min compiles to fewer instructions than max.
	v, size, drain, sizes := -q.backlog, 0.0, q.drain, c.Size[:len(c.Gap)]
	for k, gap := range c.Gap {
		v = min(0, v+(float64(drain*gap)-size))
		size = sizes[k]
		if size-v > buffer {
			size = 0
			drop(k)
		}
	}
	q.backlog = size - v
}

// periodStart is where the busy period that is open at the end of found began, given
// the index of found's first and the same answer for the arrivals before it.
func periodStart(found []float64, first, before int) int {
	for k := len(found) - 1; k >= 0; k-- {
		if found[k] == 0 {
			return first + k
		}
	}
	return before
}

// Depth is the least depth of a token bucket of this rate that passes every arrival at
// once. It is also the least buffer that drops none.
func Depth(l *arrivals.Log, rate float64) (depth float64) {
	q := server{drain: perNanosecond(rate)}
	for c := range l.Reader().Chunks(0, l.Len()) {
		_, highest := q.admit(c)
		depth = max(depth, highest)
	}
	return depth
}
