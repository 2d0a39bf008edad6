package fitting

import (
	"context"
	"math"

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

// bestOf balances each dial, looks to either side, and keeps the smallest misfit.
func (t *Target) bestOf(ctx context.Context, dials []dial, how trial, progress func(float64)) (model.Spec, error) {
	var best model.Spec
	least := math.Inf(1)
	rough := how
	rough.runs = how.runs/3 | 1
	for i, turn := range dials {
		progress(float64(i) / float64(len(dials)))
		centre, err := t.balance(ctx, turn, rough)
		if err != nil {
			return best, err
		}
		for _, offset := range []float64{0, -0.012, 0.012, -0.03, 0.03} {
			spec := turn(max(0, min(1, centre+offset)))
			m, err := t.try(ctx, spec, how)
			if err != nil {
				return best, err
			}
			if m.size < least {
				best, least = spec, m.size
			}
		}
	}
	return best, nil
}
