package engine

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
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

// apply shuffles, superposes and scales. The copies are the traffic turned round by
// random offsets: evenly spaced ones would cancel its slow swings.
func (w whatIf) apply(ctx context.Context, x []float64) ([]float64, error) {
	if w.changesNothing() {
		return x, nil
	}
	if w.shuffle > 0 {
		blocks := (len(x) + w.shuffle - 1) / w.shuffle
		shuffled := make([]float64, 0, len(x))
		for _, b := range rand.New(rand.NewPCG(1, 1)).Perm(blocks) {
			shuffled = append(shuffled, x[b*w.shuffle:min(len(x), (b+1)*w.shuffle)]...)
		}
		x = shuffled
	}
	sum, offsets := slices.Clone(x), rand.New(rand.NewPCG(1, 2))
	for range w.copies - 1 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		turn := offsets.IntN(len(x))
		floats.Add(sum[:len(x)-turn], x[turn:])
		floats.Add(sum[len(x)-turn:], x[:turn])
	}
	floats.Scale(w.grow, sum)
	return sum, nil
}

func (w whatIf) applyTo(ctx context.Context, series *sample.Series) (_ *sample.Series, err error) {
	changed := *series
	changed.Records *= int64(w.copies)
	changed.ItemSize *= w.grow
	changed.Values, err = w.apply(ctx, series.Values)
	return &changed, err
}
