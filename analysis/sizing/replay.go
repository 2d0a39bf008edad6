package sizing

import (
	"context"
	"errors"
	"fmt"

	"mfq/internal/notation"
	"mfq/internal/station"
)

// ErrNoRate says that arrivals which share a timestamp overflow the buffer at any rate.
var ErrNoRate = errors.New("no rate is enough")

// A need is the least value at which a replay meets a target.
type need struct {
	value    float64
	episodes int
}

func (t Target) trials(s station.Station) *station.Trials {
	return station.NewTrials(s, station.Question{Loss: t.Loss, FixedBuffer: !t.asksForBuffer() && t.Delay == 0})
}

// needAt solves t at a station by replay, to the precision of g.
func needAt(ctx context.Context, s station.Station, t Target, g grid, guess float64) (need, error) {
	extent, trials := s.Extent(), t.trials(s)
	low := t.least(extent.Mean)
	high := max(low, extent.AmpleService(t.Delay))
	if t.asksForBuffer() {
		high = extent.AmpleBuffer(t.Service)
	}
	narrowing := func(value float64) float64 {
		share := trials.Share(t.point(value))
		if share > t.Prob {
			trials.Narrow()
		}
		return share
	}
	value, err := search{narrowing, t.Prob, g}.least(ctx, low, high, max(guess, low))
	if err != nil {
		return need{}, err
	}
	if share := trials.Share(t.point(value)); value == high && share > t.Prob && g == fineGrid {
		return need{}, fmt.Errorf("%w: even with an empty queue between timestamps, %s of the %s overflow this buffer; give a larger --buffer",
			ErrNoRate, notation.Percent(share), extent.Noun)
	}
	return need{value, trials.Episodes}, s.Extent().Err
}

// episodesAt counts the busy periods that overflow when what t solves for has this value.
func episodesAt(s station.Station, t Target, value float64) int {
	trials := t.trials(s)
	trials.Share(t.point(value))
	return trials.Episodes
}
