package fifo

import (
	"math"

	"mfq/internal/arrivals"
)

// An Overflow is what one buffer does to the arrivals.
type Overflow struct {
	Buffer float64
	// Late arrivals find more than the buffer in an unlimited queue. Dropped ones find no
	// room in a queue of that size.
	Late, Dropped int
	DroppedWork   float64
}

// Overflows says exactly what each buffer does.
func (r *Replay) Overflows(buffers ...float64) []Overflow {
	queues, reader := make([]finite, len(buffers)), r.log.Reader()
	for i, b := range buffers {
		queues[i].Buffer = b
	}
	var active []*finite
	for _, s := range r.stretches {
		active = active[:0]
		for i := range queues {
			if q := &queues[i]; q.apart {
				active = append(active, q)
			} else if s.highest > q.Buffer*slack {
				q.backlog, active = s.entry, append(active, q)
			}
		}
		if len(active) == 0 {
			continue
		}
		for c := range reader.Chunks(s.from, s.to) {
			unlimited := r.serverAt(s)
			limitAll(active, c, unlimited.drain)
			found, _ := unlimited.admit(c)
			for _, q := range active {
				q.Late, q.apart = q.Late+countAbove(found, q.Buffer*slack), q.backlog != unlimited.backlog
			}
		}
	}
	results := make([]Overflow, len(buffers))
	for i, q := range queues {
		results[i] = q.Overflow
	}
	return results
}

// A finite queue differs from the unlimited one only from a drop until that one empties.
type finite struct {
	Overflow
	backlog float64
	apart   bool

	v, admitted float64 // within a chunk: −V, and the latest size or 0
}

// limitAll is server.limit for several queues. It has no branch, so that their steps overlap.
func limitAll(queues []*finite, c arrivals.Chunk, drain float64) {
	q := queues[0]
	if len(queues) == 1 {
		alone := server{drain, q.backlog}
		alone.limit(c, q.Buffer*slack, func(k int) { q.Dropped, q.DroppedWork = q.Dropped+1, q.DroppedWork+c.Size[k] })
		q.backlog = alone.backlog
		return
	}
	for _, q := range queues {
		q.v, q.admitted = -q.backlog, 0
	}
	for k, gap := range c.Gap {
		drained, size := float64(drain*gap), c.Size[k]
		for _, q := range queues {
			v := min(0, q.v+(drained-q.admitted))
			drop := (bitsOf(q.Buffer*slack) - bitsOf(size-v)) >> 63
			q.v, q.admitted = v, math.Float64frombits(uint64(bitsOf(size)&^drop))
			q.Dropped, q.DroppedWork = q.Dropped-int(drop), q.DroppedWork+(size-q.admitted)
		}
	}
	for _, q := range queues {
		q.backlog = q.admitted - q.v
	}
}

// Late is exactly how many arrivals find more than buffer.
func (r *Replay) Late(buffer float64) (count int) {
	reader := r.log.Reader()
	for _, s := range r.stretches {
		if s.highest > buffer*slack {
			found, _ := r.rerun(reader, s)
			count += countAbove(found, buffer*slack)
		}
	}
	return count
}

// countAbove compares bits, which order as the numbers do and need no branch.
func countAbove(found []float64, b float64) (count int) {
	limit := bitsOf(b)
	for _, v := range found {
		count += int(uint64(limit-bitsOf(v)) >> 63)
	}
	return count
}
