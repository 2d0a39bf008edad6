package arrivals

import (
	"context"
	"errors"
	"math"
	"slices"

	"mfq/internal/histogram"
)

// A Pacing says what a shaper did to the arrivals that went through it.
type Pacing struct {
	Pattern string  // as the user wrote it, if a flag asked for the shaper
	Rate    float64 // work a second
	Count   int
	Work    float64
	// Mean, P99 and Longest are the seconds for which it held them. P99 is rounded up, by under 1%.
	Mean, P99, Longest float64
}

// ErrTooSlow says that a shaper would hold arrivals beyond the times that can be written.
var ErrTooSlow = errors.New("the pace is far too slow for this traffic")

// Without returns the arrivals whose tags are not chosen. There may be none.
func (t *Trace) Without(ctx context.Context, chosen func(tag uint32) bool) (*Trace, error) {
	return t.edit(ctx, t.choose(chosen, false), unchanged)
}

func unchanged(some []Arrival) []Arrival { return some }

// Pace sends the chosen arrivals through a FIFO shaper, at a rate in work a second: each leaves at
// d_i = max(t_i, d_{i-1} + s_{i-1}/rate). What it did is the last of the result's Paced.
func (t *Trace) Pace(ctx context.Context, chosen func(tag uint32) bool, rate float64) (*Trace, error) {
	const latest = 1 << 62
	var (
		pacing   = Pacing{Rate: rate}
		holds    = histogram.New(histogram.NewBins(7, 80<<7, 1, 40))
		previous = t.First
		busy     float64 // nanoseconds from the previous arrival until the shaper is free
		tooSlow  bool
	)
	shape := func(some []Arrival) []Arrival {
		for i, a := range some {
			hold := max(0, busy-float64(a.At-previous))
			tooSlow = tooSlow || !(hold+float64(max(0, a.At)) < latest)
			if tooSlow {
				return nil
			}
			previous, busy = a.At, hold+a.Size/rate*1e9
			some[i].At += int64(math.Round(hold))
			pacing.Count, pacing.Work = pacing.Count+1, pacing.Work+a.Size
			pacing.Mean += hold / 1e9
			holds.Add(hold / 1e9)
		}
		return some
	}
	log, err := mergeHeads(ctx, []*head{
		{reader: t.Reader(), wanted: t.choose(chosen, false), edit: unchanged},
		{reader: t.Reader(), wanted: t.choose(chosen, true), edit: shape, rank: 1},
	})
	if err != nil {
		return nil, err
	}
	if tooSlow {
		return nil, ErrTooSlow
	}
	pacing.Mean /= float64(max(1, pacing.Count))
	holds.Accumulate()
	pacing.P99, pacing.Longest = holds.Ceiling(0.01), holds.Highest
	all := *t
	all.Log, all.Paced = log, append(slices.Clip(t.Paced), pacing)
	return &all, nil
}
