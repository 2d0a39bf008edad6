package steady

import (
	"context"
	"math"
	"sync"

	"mfq/internal/lindley"

	"gonum.org/v1/gonum/stat"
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

const batches = 8

// A tally is the queue at one service rate, over a stream.
type tally struct {
	*lindley.LongRun
	service float64
	above   [][]float64 // for each batch: the slots in each bin, and in the end the share above its lower edge
}

func (s Stream) newTally(service float64, groups int) tally {
	t := tally{LongRun: lindley.NewLongRun(s.Mean, service), service: service}
	for range groups {
		t.above = append(t.above, make([]float64, t.Bins.Count+1))
	}
	return t
}

func (t *tally) edge(bin int) float64 {
	if bin == 0 {
		return 0
	}
	return t.Bins.Edge(bin)
}

// Tails runs about so many slots at each service rate, after a warm-up of an eighth as many.
func (s Stream) Tails(ctx context.Context, slots int, services ...float64) ([]*Tail, error) {
	groups := max(2, min(batches, slots/s.Piece))
	each := max(1, slots/s.Piece/groups)
	tallies := make([]tally, len(services))
	for i, service := range services {
		tallies[i] = s.newTally(service, groups)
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
				clear(t.above[0])
				t.EndWarmUp()
			}
			wg.Go(func() {
				if ctx.Err() == nil {
					t.Run(x, t.above[max(0, piece/each-1)])
				}
			})
		}
		wg.Wait()
		if ctx.Err() != nil {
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
		bin = t.Bins.Of(b)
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
		for bin := t.Bins.Count - 1; bin >= 0; bin-- {
			t.above[i][bin] = t.above[i][bin]*groups/float64(slots) + t.above[i][bin+1]
		}
	}
	tail := &Tail{Slots: slots, Mean: t.Sum / float64(slots), Reach: t.Evidence(), Limit: "too few busy periods get this far",
		At:   func(b float64) float64 { return min(1, stat.Mean(t.shares(b), nil)) },
		Band: StudentBand(len(t.above), t.shares)}
	headroom := t.service - s.Mean
	if s.Alpha > 0 {
		// Connections longer than a piece are cut short. They hold a share (t/piece)^(α − 1) of
		// the tail at a buffer that takes t slots to drain, and a tenth is let pass.
		if reach := headroom * float64(s.Piece) * math.Pow(0.1, 1/(s.Alpha-1)); reach < tail.Reach {
			tail.Reach, tail.Limit = reach, "some connections outlast any run"
		}
	}
	if t.LongestBusy > int64(slots/batches) {
		tail.Reach, tail.Limit = 0, "the queue settles too slowly at this load"
	}
	beyond := 0.0
	for bin := t.Bins.Of(max(tail.Reach, t.edge(1))); bin < t.Bins.Count; bin++ {
		beyond += (t.edge(bin+1) - t.edge(bin)) * tail.At(t.edge(bin+1))
	}
	tail.MeanAtLeast = beyond > tail.Mean/5
	// If k long connections overload the link, the tail falls as b^(−k(α − 1)) (Likhanov and Mazumdar).
	if s.Alpha > 0 && (math.Floor(headroom/s.Rate)+1)*(s.Alpha-1) <= 1 {
		tail.Mean, tail.MeanAtLeast = math.Inf(1), false
	}
	return tail
}
