// Package whatif grows, copies and shuffles traffic, alike in its slots and in its single arrivals.
package whatif

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/sample"
)

// A Change to the traffic is made alike to a trace and to a model's runs.
type Change struct {
	Grow            float64
	Copies, Shuffle int
}

// Of is the change that a scenario asks for.
func Of(s study.Scenario) Change { return Change{cmp.Or(s.Grow, 1), max(1, s.Copies), s.Shuffle} }

// IsNone says whether the traffic stays as it is.
func (w Change) IsNone() bool { return w == Change{1, 1, 0} }

// Factor is how much the mean grows.
func (w Change) Factor() float64 { return w.Grow * float64(w.Copies) }

// order lists the blocks of a series of so many slots, as they follow after the shuffle.
func (w Change) order(slots int) []int {
	return rand.New(rand.NewPCG(1, 1)).Perm((slots + w.Shuffle - 1) / w.Shuffle)
}

// turns are the slots by which each further copy is rotated. They are random, since evenly
// spaced ones would cancel the traffic's slow swings.
func (w Change) turns(slots int) (turns []int) {
	for random := rand.New(rand.NewPCG(1, 2)); len(turns) < w.Copies-1; {
		turns = append(turns, random.IntN(slots))
	}
	return turns
}

// Apply shuffles, superposes and scales.
func (w Change) Apply(ctx context.Context, x []float64) ([]float64, error) {
	if w.IsNone() {
		return x, nil
	}
	if w.Shuffle > 0 {
		shuffled := make([]float64, 0, len(x))
		for _, b := range w.order(len(x)) {
			shuffled = append(shuffled, x[b*w.Shuffle:min(len(x), (b+1)*w.Shuffle)]...)
		}
		x = shuffled
	}
	sum := slices.Clone(x)
	for _, turn := range w.turns(len(x)) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		floats.Add(sum[:len(x)-turn], x[turn:])
		floats.Add(sum[len(x)-turn:], x[:turn])
	}
	floats.Scale(w.Grow, sum)
	return sum, nil
}

// ApplyTo is Apply for a series, which loses its arrivals.
func (w Change) ApplyTo(ctx context.Context, series *sample.Series) (_ *sample.Series, err error) {
	changed := *series
	if !w.IsNone() {
		changed.Arrivals = nil
	}
	changed.Records *= int64(w.Copies)
	changed.ItemSize *= w.Grow
	changed.Values, err = w.Apply(ctx, series.Values)
	return &changed, err
}

// ApplyToArrivals moves each arrival as Apply moves its slot.
func (w Change) ApplyToArrivals(ctx context.Context, trace *arrivals.Trace, slot time.Duration, slots int) (_ *arrivals.Trace, err error) {
	if w.IsNone() {
		return trace, nil
	}
	width, block := int64(slot), int64(slot)*int64(cmp.Or(min(w.Shuffle, slots), slots))
	moves := []int64{0} // of each block
	if w.Shuffle > 0 {
		order, at := w.order(slots), 0
		moves = make([]int64, len(order))
		for _, b := range order {
			moves[b], at = int64(at-b*w.Shuffle)*width, at+min(w.Shuffle, slots-b*w.Shuffle)
		}
	}
	changed := *trace
	changed.Rearranged = w.Shuffle > 0 || w.Copies > 1
	changed.Log, err = trace.Rewrite(ctx, func(some []arrivals.Arrival) []arrivals.Arrival {
		for i, a := range some {
			some[i].At, some[i].Size = a.At+moves[min(len(moves)-1, int((a.At-trace.Origin)/block))], a.Size*w.Grow
		}
		return some
	})
	if err != nil || w.Copies == 1 {
		return &changed, err
	}
	copies := []*arrivals.Log{changed.Log}
	for _, turn := range w.turns(slots) {
		cut := changed.Search(trace.Origin + int64(turn)*width)
		copies = append(copies, changed.Slice(cut, changed.Len()).Shifted(-int64(turn)*width), changed.Slice(0, cut).Shifted(int64(slots-turn)*width))
	}
	changed.Log, err = arrivals.Merge(ctx, copies...)
	return &changed, err
}
