package sizing

import (
	"context"
	"math"
)

// A grid is the floats whose lowest so many bits are 0. Answers are the least point of a grid
// that meets the target. That point does not depend on the path of the search, so a stricter
// target cannot give a smaller answer, even by rounding.
type grid uint

const (
	fineGrid   grid = 52 - 26 // steps of at most 1.5e-8 of the value
	mediumGrid grid = 52 - 13 // 0.01%, where each trial runs all of the traffic
	coarseGrid grid = 52 - 9  // 0.2%, for the range
)

func (g grid) below(value float64) int64 { return int64(math.Float64bits(value) >> g) }
func (g grid) value(index int64) float64 { return math.Float64frombits(uint64(index) << g) }

// A search finds where a share that never rises with its argument falls to prob.
type search struct {
	share func(value float64) float64
	prob  float64
	grid  grid
}

// A probe is a grid point and ln(share/prob) there, which is not finite where unknown.
type probe struct {
	index int64
	miss  float64
}

// least is the least value in [low, high] that meets the target, given that high does.
// It starts at guess, which should be slightly low: a replay prunes on values that fail.
func (s search) least(ctx context.Context, low, high, guess float64) (float64, error) {
	fails, meets := probe{s.grid.below(low) - 1, math.NaN()}, probe{s.grid.below(high) + 1, math.NaN()}
	next := s.grid.below(guess)
	reach := int64(1) << (52 - 3 - s.grid) // an eighth of an octave
	var failed, met, lastFailed bool
	for meets.index-fails.index > 1 {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		next = min(max(next, fails.index+1), meets.index-1)
		share := s.share(s.grid.value(next))
		here, tooLow := probe{next, math.Log(share / s.prob)}, share > s.prob
		moved, other := &meets, &fails
		if tooLow {
			moved, other = &fails, &meets
		}
		// Illinois rule: an end that stays put counts half, so both ends close in.
		if tooLow == lastFailed {
			other.miss /= 2
		}
		// A step function gives the secant nothing to follow.
		stalled := math.Abs(here.miss) > 0.8*math.Abs(moved.miss)
		*moved, lastFailed = here, tooLow
		failed, met = failed || tooLow, met || !tooLow

		width := meets.index - fails.index
		along := fails.miss / (fails.miss - meets.miss)
		switch {
		case !met:
			next, reach = next+min(reach, (width+1)/2), 2*reach
		case !failed:
			next, reach = next-reach, 4*reach
		case !stalled && along > 0 && along < 1:
			next = fails.index + int64(along*float64(width)+0.5)
		default:
			next = fails.index + width/2
		}
	}
	return min(max(s.grid.value(meets.index), low), high), nil
}
