package sizing

import (
	"context"
	"errors"
	"fmt"
	"math"

	"mfq/internal/notation"
	"mfq/internal/station"
)

// ErrNoRate says that too many arrivals miss the target at any rate, as where those that share a timestamp overflow the buffer.
var ErrNoRate = errors.New("no rate is enough")

// A need is the least value at which a replay meets a target.
type need struct {
	value    float64
	episodes int
}

func (t Target) trials(s station.Station) *station.Trials {
	return station.NewTrials(s, station.Question{Loss: t.Loss, Counted: t.Counted, FixedBuffer: !t.asksForBuffer() && t.Delay == 0})
}

// needAt solves t at a station by replay, to the precision of g.
func needAt(ctx context.Context, s station.Station, t Target, g grid, guess float64) (need, error) {
	extent, trials := s.Extent(), t.trials(s)
	low := t.least(extent.Mean)
	high := max(low, extent.AmpleService(t.Delay))
	if t.asksForBuffer() {
		high = extent.AmpleBuffer(t.Service, trials.Question)
	}
	whole := func(value float64) float64 { // servers, or places
		switch {
		case t.asksForBuffer() && t.Counted:
			return math.Floor(value)
		case !t.asksForBuffer() && extent.Step > 0:
			return math.Floor(value/extent.Step) * extent.Step
		}
		return value
	}
	if t.asksForBuffer() && t.Counted {
		guess = 16
	}
	if extent.Step > 0 && !t.asksForBuffer() {
		low, high = (math.Floor(low/extent.Step)+1.5)*extent.Step, (float64(extent.Count)+low/extent.Step+2)*extent.Step
	}
	known := map[float64]float64{}
	narrowing := func(value float64) float64 {
		value = whole(value)
		share, tried := known[value]
		if tried {
			return share
		}
		share = trials.Share(t.point(value))
		known[value] = share
		if share > t.Prob && !extent.Scheduled && !t.Counted {
			trials.Narrow()
		}
		return share
	}
	reports := g == fineGrid
	if extent.Scheduled && extent.Step == 0 {
		g = max(g, mediumGrid)
	}
	value, err := search{narrowing, t.Prob, g}.least(ctx, low, high, max(guess, low))
	if err != nil {
		return need{}, err
	}
	if share := trials.Share(t.point(whole(value))); value == high && share > t.Prob && reports {
		return need{}, unreachable(t, extent, share)
	}
	return need{whole(value), trials.Episodes}, s.Extent().Err
}

// unreachable says why a share still misses t at an ample rate or buffer.
func unreachable(t Target, extent station.Extent, share float64) error {
	missed, limited := notation.Percent(share), extent.Limit != nil && !t.Loss
	switch {
	case t.asksForBuffer() && limited:
		return fmt.Errorf("no buffer or delay is enough: what the limit drops at this rate misses the target too, and that is %s; raise the rate or --limit", missed)
	case t.asksForBuffer():
		return fmt.Errorf("no buffer is enough: at this rate %s of the %s miss the target with any; raise the rate", missed, extent.Noun)
	case extent.OwnRules:
		return fmt.Errorf("%w: at any rate this queue drops or delays %s of the %s; allow more of them, or change the queue", ErrNoRate, missed, extent.Noun)
	case limited:
		return fmt.Errorf("%w: even with an empty queue between timestamps, %s of the %s are dropped or late; allow a longer wait, or a larger queue", ErrNoRate, missed, extent.Noun)
	}
	return fmt.Errorf("%w: even with an empty queue between timestamps, %s of the %s overflow this buffer; allow a longer wait, or a larger queue", ErrNoRate, missed, extent.Noun)
}

// episodesAt counts the busy periods that overflow when what t solves for has this value.
func episodesAt(s station.Station, t Target, value float64) int {
	trials := t.trials(s)
	trials.Share(t.point(value))
	return trials.Episodes
}
