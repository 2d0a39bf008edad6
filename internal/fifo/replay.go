package fifo

import (
	"cmp"
	"context"
	"math"
	"slices"

	"mfq/internal/arrivals"
)

// A Replay is one pass of a log through the queue. It notes the state of the queue every
// few thousand arrivals, so that a later question reruns only the stretches that bear on it.
type Replay struct {
	Rate float64
	// Mean is the mean of V, and Depth the greatest V + s.
	Mean, Depth float64

	log       *arrivals.Log
	stretches []stretch
	atLeast   []int // the arrivals whose V is in each bin or a higher one
	lowestBin int64
}

type stretch struct {
	from, to int
	entry    float64 // the backlog before it
	began    int     // where the busy period that is open then began
	highest  float64 // V + s
}

// V is counted in bins of its exponent and top six bits, which are under 1.6% wide. Bin 0 is
// the empty queue, and the last one is above all the work that there is.
const (
	binShift = 52 - 6
	binCount = 80 << 6
)

func bitsOf(v float64) int64 { return int64(math.Float64bits(v)) }

func (r *Replay) bin(v float64) int {
	return int(min(binCount-1, max(bitsOf(v)>>binShift-r.lowestBin, min(1, bitsOf(v)))))
}

// edge is the least V in a bin.
func (r *Replay) edge(bin int) float64 {
	if bin <= 1 {
		return math.Float64frombits(uint64(bin))
	}
	return math.Float64frombits(uint64(int64(bin)+r.lowestBin) << binShift)
}

// Run replays a log, which must not be empty, from an empty queue.
func Run(ctx context.Context, l *arrivals.Log, rate float64) (*Replay, error) {
	r := &Replay{Rate: rate, log: l, atLeast: make([]int, binCount+1), lowestBin: max(0, bitsOf(l.Work)>>binShift-binCount+4)}
	// Two sets of counts, so that a run of equal bins does not wait on one address.
	var counts [2][binCount]int
	q, began := r.serverAt(stretch{}), 0
	for c := range l.Reader().Chunks(0, l.Len()) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s := stretch{from: c.First, to: c.First + len(c.Gap), entry: q.backlog, began: began}
		found, highest := q.admit(c)
		sum := 0.0
		for k, v := range found {
			sum += v
			counts[k&1][r.bin(v)]++
		}
		s.highest, began = highest, periodStart(found, c.First, began)
		r.stretches, r.Mean, r.Depth = append(r.stretches, s), r.Mean+sum/float64(l.Len()), max(r.Depth, highest)
	}
	for bin := binCount - 1; bin >= 0; bin-- {
		r.atLeast[bin] = r.atLeast[bin+1] + counts[0][bin] + counts[1][bin]
	}
	return r, l.Err()
}

func (r *Replay) serverAt(s stretch) server { return server{perNanosecond(r.Rate), s.entry} }

// rerun returns the V and the size of each arrival in a stretch.
func (r *Replay) rerun(reader *arrivals.Reader, s stretch) (found, sizes []float64) {
	q := r.serverAt(s)
	for c := range reader.Chunks(s.from, s.to) {
		found, _ = q.admit(c)
		sizes = c.Size
	}
	return found, sizes
}

// Above is the share of arrivals that find more than b, interpolated within a bin. It is
// for plots; Overflows is exact.
func (r *Replay) Above(b float64) float64 {
	bin := max(1, r.bin(b))
	lo, hi := r.edge(bin), r.edge(bin+1)
	inside := float64(r.atLeast[bin]-r.atLeast[bin+1]) * max(0, min(1, (hi-b)/(hi-lo)))
	return (float64(r.atLeast[bin+1]) + inside) / float64(r.log.Len())
}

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
	results := make([]Overflow, len(buffers))
	// A limited queue differs from the unlimited one only from a drop until that one empties.
	limited, apart := make([]server, len(buffers)), make([]bool, len(buffers))
	reader := r.log.Reader()
	for _, s := range r.stretches {
		matters := func(i int) bool { return apart[i] || s.highest > buffers[i]*slack }
		if !slices.Contains(apart, true) && !slices.ContainsFunc(buffers, func(b float64) bool { return s.highest > b*slack }) {
			continue
		}
		for c := range reader.Chunks(s.from, s.to) {
			for i, b := range buffers {
				if !apart[i] {
					limited[i] = r.serverAt(s)
				}
				if result := &results[i]; matters(i) {
					limited[i].limit(c, b*slack, func(k int) { result.Dropped, result.DroppedWork = result.Dropped+1, result.DroppedWork+c.Size[k] })
				}
			}
			q := r.serverAt(s)
			found, _ := q.admit(c)
			for i, b := range buffers {
				if matters(i) {
					results[i].Late += countAbove(found, b*slack)
					apart[i] = limited[i].backlog != q.backlog
				}
			}
		}
	}
	for i, b := range buffers {
		results[i].Buffer = b
	}
	return results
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

// A Period is a busy period: the arrivals from First up to End. The backlog is highest,
// at Backlog, just after the arrival Peak.
type Period struct {
	First, Peak, End int
	Backlog          float64
}

// Worst returns the busy periods with the highest backlog, at most count, the worst first.
func (r *Replay) Worst(count int) (worst []Period) {
	floor, reader := 0.0, r.log.Reader()
	var open Period // has a Backlog if it belongs among the worst
	keep := func(end int) {
		open.End = end
		at, _ := slices.BinarySearchFunc(worst, open, func(a, b Period) int { return cmp.Or(cmp.Compare(b.Backlog, a.Backlog), a.First-b.First) })
		if worst = slices.Insert(worst, at, open); len(worst) >= count {
			worst = worst[:count]
			floor = worst[count-1].Backlog
		}
	}
	for _, s := range r.stretches {
		if open.Backlog == 0 && s.highest <= floor {
			continue
		}
		found, sizes := r.rerun(reader, s)
		for k, v := range found {
			if open.Backlog > 0 && v == 0 {
				keep(s.from + k)
				open.Backlog = 0
			}
			if backlog := v + sizes[k]; backlog > floor && backlog > open.Backlog {
				if open.Backlog == 0 {
					open.First = periodStart(found[:k+1], s.from, s.began)
				}
				open.Peak, open.Backlog = s.from+k, backlog
			}
		}
	}
	if open.Backlog > 0 {
		keep(r.log.Len())
	}
	return worst
}
