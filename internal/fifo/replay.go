package fifo

import (
	"context"
	"math"
	"sync"

	"mfq/internal/arrivals"
	"mfq/internal/histogram"
)

// A Replay is one pass of a log through the queue. It notes the state of the queue every
// few thousand arrivals, so that a later question reruns only the stretches that bear on it.
type Replay struct {
	Rate float64
	// Mean is the mean of V, and Depth the greatest V + s.
	Mean, Depth float64

	log       *arrivals.Log
	stretches []stretch
	found     *histogram.Histogram // of V
}

type stretch struct {
	from, to int
	entry    float64 // the backlog before it
	began    int     // where the busy period that is open then began
	highest  float64 // V + s

	exit, sum float64 // the backlog after it, and the sum of V
	lastEmpty int     // the last arrival to find the queue empty, or 0
}

// V is counted in bins under 1.6% wide. They reach from rounding error to above all the work that there is.
const (
	binBits  = 6
	octaves  = 80
	binCount = octaves << binBits
)

func bitsOf(v float64) int64 { return int64(math.Float64bits(v)) }

// Run replays a log, which must not be empty, from an empty queue.
//
// Its halves run side by side, each from an empty queue. The second is then corrected for
// the backlog that the first leaves, as far as that makes a difference.
func Run(ctx context.Context, l *arrivals.Log, rate float64) (*Replay, error) {
	r := &Replay{Rate: rate, log: l, found: histogram.New(histogram.NewBins(binBits, binCount, l.Work, octaves-1))}
	for from, to := range l.Stretches() {
		r.stretches = append(r.stretches, stretch{from: from, to: to})
	}
	half := (len(r.stretches) + 1) / 2
	var counts [2]tally
	var wg sync.WaitGroup
	for i, part := range [...][]stretch{r.stretches[:half], r.stretches[half:]} {
		wg.Go(func() {
			reader, backlog := l.Reader(), 0.0
			for k := 0; k < len(part) && ctx.Err() == nil; k++ {
				part[k].entry = backlog
				r.count(reader, &part[k], &counts[i], 1)
				backlog = part[k].exit
			}
		})
	}
	wg.Wait()
	reader, backlog, began := l.Reader(), 0.0, 0
	for k := range r.stretches {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s := &r.stretches[k]
		if s.entry != backlog {
			r.count(reader, s, &counts[1], -1)
			s.entry = backlog
			r.count(reader, s, &counts[1], 1)
		}
		s.began, began, backlog = began, max(began, s.lastEmpty), s.exit
		r.Mean += s.sum / float64(l.Len())
		r.Depth = max(r.Depth, s.highest)
	}
	for bin := range binCount {
		for i := range counts {
			for _, count := range counts[i][bin] {
				r.found.AtLeast[bin] += int(count)
			}
		}
	}
	r.found.Accumulate()
	r.found.Highest = r.Levels(0)[0]
	return r, l.Err()
}

// A tally has several counts for each bin, so that a run of equal bins does not wait on one address.
type tally [binCount][4]int32

// count runs a stretch from its entry, notes the outcome in it, and adds weight to the bin of each V.
func (r *Replay) count(reader *arrivals.Reader, s *stretch, counts *tally, weight int32) {
	q := r.serverAt(*s)
	for c := range reader.Chunks(s.from, s.to) {
		found, highest := q.admit(c)
		s.exit, s.highest, s.lastEmpty = q.backlog, highest, periodStart(found, s.from, 0)
		s.sum = counts.add(found, r.found.Floor, weight)
	}
}

// Inlined in its caller, the loop keeps its variables in memory.
//
//go:noinline
func (t *tally) add(found []float64, floor int64, weight int32) (sum float64) {
	bins := histogram.Bins{Shift: 52 - binBits, Floor: floor, Count: binCount} // with constants, for the compiler
	for k, v := range found {
		sum += v
		t[bins.Of(v)][k&3] += weight
	}
	return sum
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
