package engine

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/sample"
)

// A whatIf is a change to the traffic, made alike to a trace and to a model's runs.
type whatIf struct {
	grow            float64
	copies, shuffle int
}

func whatIfOf(s study.Scenario) whatIf { return whatIf{cmp.Or(s.Grow, 1), max(1, s.Copies), s.Shuffle} }

func (w whatIf) changesNothing() bool { return w == whatIf{1, 1, 0} }

// factor is how much the mean grows.
func (w whatIf) factor() float64 { return w.grow * float64(w.copies) }

// order lists the blocks of a series of so many slots, as they follow after the shuffle.
func (w whatIf) order(slots int) []int {
	return rand.New(rand.NewPCG(1, 1)).Perm((slots + w.shuffle - 1) / w.shuffle)
}

// turns are the slots by which each further copy is rotated. They are random, since evenly
// spaced ones would cancel the traffic's slow swings.
func (w whatIf) turns(slots int) (turns []int) {
	for random := rand.New(rand.NewPCG(1, 2)); len(turns) < w.copies-1; {
		turns = append(turns, random.IntN(slots))
	}
	return turns
}

// apply shuffles, superposes and scales.
func (w whatIf) apply(ctx context.Context, x []float64) ([]float64, error) {
	if w.changesNothing() {
		return x, nil
	}
	if w.shuffle > 0 {
		shuffled := make([]float64, 0, len(x))
		for _, b := range w.order(len(x)) {
			shuffled = append(shuffled, x[b*w.shuffle:min(len(x), (b+1)*w.shuffle)]...)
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
	floats.Scale(w.grow, sum)
	return sum, nil
}

func (w whatIf) applyTo(ctx context.Context, series *sample.Series) (_ *sample.Series, err error) {
	changed := *series
	if !w.changesNothing() {
		changed.Arrivals = nil
	}
	changed.Records *= int64(w.copies)
	changed.ItemSize *= w.grow
	changed.Values, err = w.apply(ctx, series.Values)
	return &changed, err
}

// mostCopied bounds the arrivals that --copies may make.
const mostCopied = 50_000_000

// applyToArrivals moves each arrival as apply moves its slot.
func (w whatIf) applyToArrivals(ctx context.Context, trace *arrivals.Trace, slot time.Duration, slots int) (_ *arrivals.Trace, err error) {
	if w.changesNothing() {
		return trace, nil
	}
	width, block := int64(slot), int64(slot)*int64(cmp.Or(min(w.shuffle, slots), slots))
	moves := []int64{0} // of each block
	if w.shuffle > 0 {
		order, at := w.order(slots), 0
		moves = make([]int64, len(order))
		for _, b := range order {
			moves[b], at = int64(at-b*w.shuffle)*width, at+min(w.shuffle, slots-b*w.shuffle)
		}
	}
	changed := *trace
	changed.Rearranged = w.shuffle > 0 || w.copies > 1
	changed.Log, err = trace.Rewrite(ctx, func(some []arrivals.Arrival) []arrivals.Arrival {
		for i, a := range some {
			some[i].At, some[i].Size = a.At+moves[min(len(moves)-1, int((a.At-trace.Origin)/block))], a.Size*w.grow
		}
		return some
	})
	if err != nil || w.copies == 1 {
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

// newTraceTraffic is a trace after the what-ifs.
func newTraceTraffic(j *job, trace *sample.Series, w whatIf) (*traffic, error) {
	series, err := w.applyTo(j.ctx, trace)
	if err != nil {
		return nil, err
	}
	t := newTraffic(series)
	switch read := trace.Arrivals; {
	case read == nil || read.Len() == 0 || read.Work <= 0:
	case w.copies > 1 && read.Len()*w.copies > mostCopied:
		series.Warnings = append(slices.Clip(series.Warnings), fmt.Sprintf("%d copies make too many %s to replay one by one, so every figure is from slots", w.copies, read.Noun))
	default:
		t.packets = &packets{read: read, whatIf: w, slot: series.Slot, slots: series.Values}
	}
	return t, nil
}
