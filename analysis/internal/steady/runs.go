package steady

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Stream is a model's traffic as a row of independent pieces, each stationary from its
// start. The queue is carried from one to the next, and only one is in memory at a time.
type Stream struct {
	Mean  float64
	Piece int // slots
	// Fill makes a piece, in x if it can.
	Fill func(ctx context.Context, x []float64, index int) ([]float64, error)
	// For connections of Pareto length: their index and the mean rate of one.
	Alpha, Rate float64
}

const (
	batches = 8
	// episodes is how many busy periods must pass a buffer for the tail there to count as measured.
	episodes = 10
	// A histogram has 32 bins an octave, from 2⁻²⁴ to 2⁴⁰ times the mean work in a slot.
	binShift, octave = 47, 32
	bins             = 64 * octave
)

// A tally is the queue at one service rate, over a stream.
type tally struct {
	service float64
	floor   int
	above   [][bins + 1]float64 // for each batch: the slots in each bin, and in the end the share above its lower edge
	sum     float64

	queue         float64
	peak          int64           // the bits of the current busy period's longest queue
	peaks         [episodes]int64 // of the highest busy periods, ascending
	busy, longest int64           // slots in the current and in the longest busy period
}

func (t *tally) bin(q float64) int {
	return max(0, min(bins-1, int((math.Float64bits(q)-1)>>binShift)-t.floor))
}

func (t *tally) edge(bin int) float64 {
	if bin == 0 {
		return 0
	}
	return math.Float64frombits(uint64(bin+t.floor) << binShift)
}

// run masks instead of branching, since whether the queue is empty cannot be predicted.
// Queues are compared by their bits, which are in the same order.
func (t *tally) run(x []float64, total *[bins + 1]float64) {
	var counts [2 * bins]uint32 // the upper half takes the empty slots
	q, peak, busy, longest, sum := t.queue, t.peak, t.busy, t.longest, 0.0
	service, floor := t.service, int64(t.floor)
	for _, work := range x {
		bits := int64(math.Float64bits(q + (work - service)))
		bits &^= bits >> 63
		empty := (bits - 1) >> 63
		q = math.Float64frombits(uint64(bits))
		bin := (bits-1)>>binShift - floor
		counts[(min(bins-1, bin&^(bin>>63))|empty&bins)&(2*bins-1)]++
		if peak&empty > t.peaks[0] {
			t.peaks[0] = peak
			slices.Sort(t.peaks[:])
		}
		rise := bits - peak
		peak, busy, sum = (peak+rise&^(rise>>63))&^empty, (busy+1)&^empty, sum+q
		if busy > longest {
			longest = busy
		}
	}
	for bin, count := range counts[:bins] {
		total[bin] += float64(count)
	}
	t.queue, t.peak, t.busy, t.longest, t.sum = q, peak, busy, longest, t.sum+sum
}

// Tails runs about so many slots at each service rate, after a warm-up of an eighth as many.
func (s Stream) Tails(ctx context.Context, slots int, services ...float64) ([]*Tail, error) {
	groups := max(2, min(batches, slots/s.Piece))
	each := max(1, slots/s.Piece/groups)
	tallies := make([]tally, len(services))
	for i, service := range services {
		tallies[i] = tally{service: service, above: make([][bins + 1]float64, groups),
			floor: max(0, int(math.Float64bits(s.Mean)>>binShift)-24*octave)}
	}
	buffer := make([]float64, s.Piece)
	for piece := range (groups + 1) * each {
		x, err := s.Fill(ctx, buffer, piece)
		if err != nil {
			return nil, err
		}
		var wg sync.WaitGroup
		for i := range tallies {
			t := &tallies[i]
			if piece == each { // the warm-up ends
				t.above[0], t.sum, t.peaks = [bins + 1]float64{}, 0, [episodes]int64{}
			}
			wg.Go(func() {
				if ctx.Err() == nil {
					t.run(x, &t.above[max(0, piece/each-1)])
				}
			})
		}
		if wg.Wait(); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	tails := make([]*Tail, len(services))
	for i := range tallies {
		tails[i] = s.tail(&tallies[i], groups*each*s.Piece)
	}
	return tails, nil
}

// shares is each batch's P[Q > b].
func (t *tally) shares(b float64) []float64 {
	bin := 0
	if b > 0 {
		bin = t.bin(b)
	}
	along := min(1, (b-t.edge(bin))/(t.edge(bin+1)-t.edge(bin)))
	shares := make([]float64, len(t.above))
	for i := range shares {
		shares[i] = (1-along)*t.above[i][bin] + along*t.above[i][bin+1]
	}
	return shares
}

func (s Stream) tail(t *tally, slots int) *Tail {
	groups := float64(len(t.above))
	for i := range t.above {
		for bin := bins - 1; bin >= 0; bin-- {
			t.above[i][bin] = t.above[i][bin]*groups/float64(slots) + t.above[i][bin+1]
		}
	}
	student := distuv.StudentsT{Sigma: 1, Nu: groups - 1}.Quantile(0.975) / math.Sqrt(groups)
	tail := &Tail{Slots: slots, Mean: t.sum / float64(slots), Reach: math.Float64frombits(uint64(t.peaks[0])), Limit: "too few busy periods get this far",
		At: func(b float64) float64 { return min(1, stat.Mean(t.shares(b), nil)) },
		Band: func(b float64) (low, high float64) {
			mean, sd := stat.MeanStdDev(t.shares(b), nil)
			if mean == 0 {
				return 0, 0
			}
			return spread(mean, student*sd/mean)
		}}
	spare := t.service - s.Mean
	if s.Alpha > 0 {
		// Connections longer than a piece are cut short. They hold a share (t/piece)^(α − 1) of
		// the tail at a buffer that takes t slots to drain, and a tenth is let pass.
		if reach := spare * float64(s.Piece) * math.Pow(0.1, 1/(s.Alpha-1)); reach < tail.Reach {
			tail.Reach, tail.Limit = reach, "some connections outlast any run"
		}
	}
	if t.longest > int64(slots/batches) {
		tail.Reach, tail.Limit = 0, "the queue settles too slowly at this load"
	}
	beyond := 0.0
	for bin := t.bin(max(tail.Reach, t.edge(1))); bin < bins; bin++ {
		beyond += (t.edge(bin+1) - t.edge(bin)) * tail.At(t.edge(bin+1))
	}
	tail.MeanAtLeast = beyond > tail.Mean/5
	// If k long connections overload the link, the tail falls as b^(−k(α − 1)) (Likhanov and Mazumdar).
	if s.Alpha > 0 && (math.Floor(spare/s.Rate)+1)*(s.Alpha-1) <= 1 {
		tail.Mean, tail.MeanAtLeast = math.Inf(1), false
	}
	return tail
}
