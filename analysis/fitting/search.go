package fitting

import (
	"cmp"
	"context"
	"math"
	"slices"

	"mfq/model"
)

// A dial turns one knob of a model: burstier as u goes from 0 to 1.
type dial func(u float64) model.Spec

// between is the point u of the way from lo to hi on a log scale, to three digits.
func between(lo, hi, u float64) float64 { return model.Round(lo*math.Pow(hi/lo, u), 3) }

// balance finds where the model is neither burstier nor smoother than the trace.
// The bias rises with u, which the size of the misfit does not.
func (t *Target) balance(ctx context.Context, turn dial, how trial) (float64, error) {
	lo, hi := 0.0, 1.0
	var below, above float64
	for range 6 {
		u := (lo + hi) / 2
		m, err := t.try(ctx, turn(u), how)
		if err != nil {
			return 0, err
		}
		if m.bias < 0 {
			lo, below = u, -m.bias
		} else {
			hi, above = u, m.bias
		}
	}
	switch {
	case lo == 0:
		return 0, nil
	case hi == 1:
		return 1, nil
	}
	return lo + (hi-lo)*below/(below+above), nil
}

// A candidate is the best setting of one dial.
type candidate struct {
	spec model.Spec
	misfit
	limited []string // the parameters that stand at an end of what was searched
}

// only is the outcome of a fit that has no rivals to compare.
func only(spec model.Spec) []candidate { return []candidate{{spec: spec}} }

// at is the dial's candidate at u.
func (turn dial) at(u float64) candidate {
	c := candidate{spec: turn(max(0, min(1, u)))}
	if u <= 0 || u >= 1 {
		middle := turn(0.5)
		for _, p := range c.spec.Model.Params {
			if c.spec.Get(p.Name) != middle.Get(p.Name) {
				c.limited = append(c.limited, p.Name)
			}
		}
	}
	return c
}

// bestOf balances each dial, looks to either side, and keeps its smallest misfit. The best comes first.
func (t *Target) bestOf(ctx context.Context, dials []dial, how trial, progress func(float64)) ([]candidate, error) {
	bests := make([]candidate, len(dials))
	rough := how
	rough.runs = how.runs/3 | 1
	for i, turn := range dials {
		progress(float64(i) / float64(len(dials)))
		for r := range how.sweeps {
			how.sweeps[r].base.lambda, how.sweeps[r].latest.lambda = 0, 0
		}
		centre, err := t.balance(ctx, turn, rough)
		if err != nil {
			return nil, err
		}
		offsets := []float64{0.03, 0.012, 0, -0.012, -0.03} // the burstiest first, as a sweep likes them
		if centre == 0 || centre == 1 {                     // the trace is beyond the dial's reach
			offsets = []float64{0}
		}
		for k, offset := range offsets {
			c := turn.at(centre + offset)
			if c.misfit, err = t.try(ctx, c.spec, how); err != nil {
				return nil, err
			}
			if k == 0 || c.size < bests[i].size || c.size == bests[i].size && offset >= 0 {
				bests[i] = c
			}
		}
	}
	slices.SortStableFunc(bests, func(a, b candidate) int { return cmp.Compare(a.size, b.size) })
	return bests, nil
}
