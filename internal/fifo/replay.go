package fifo

import (
	"context"
	"math"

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
