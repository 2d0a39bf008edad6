package sizing

import (
	"context"
	"errors"
	"fmt"
	"math"

	"mfq/analysis/queue"
)

// farthest bounds a formula's answer, as a multiple of the mean or the service rate.
const farthest = 1e100

// Solve finds the least capacity or buffer at which a tail formula meets t, on traffic
// of this mean work per slot. The tail must not rise with either argument.
func Solve(tail queue.Tail, mean float64, t Target) (Answer, error) {
	if err := t.Check(mean); err != nil {
		return Answer{}, err
	}
	if t.Loss {
		return Answer{}, errors.New("this method predicts P[Q > b], not the share of work lost: size for loss by replay, by multiscale or with the default method")
	}
	value, err := solveFormula(context.Background(), t.asShare(tail, mean), mean, t)
	if err != nil {
		return Answer{}, err
	}
	return t.answer(value, ""), nil
}

// solveFormula is the least value at which formula(service, buffer) is at most t.Prob.
func solveFormula(ctx context.Context, formula func(service, buffer float64) float64, mean float64, t Target) (float64, error) {
	share := func(value float64) float64 {
		service, buffer := t.point(value)
		if service < mean {
			return 1
		}
		if p := formula(service, buffer); !math.IsNaN(p) {
			return p
		}
		return 1
	}
	low := t.least(mean)
	if share(low) <= t.Prob {
		return low, nil
	}
	typical := max(math.Abs(mean), t.Service)
	if typical == 0 {
		typical = 1
	}
	high := min(typical*farthest, math.MaxFloat64/2)
	if share(high) > t.Prob {
		return 0, fmt.Errorf("this method never predicts a probability as low as %g here: give a larger probability or buffer, or use another method", t.Prob)
	}
	return search{share, t.Prob, fineGrid}.least(ctx, low, high, 2*typical)
}
