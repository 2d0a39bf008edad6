package sizing

import (
	"context"
	"errors"
	"fmt"
	"math"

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
	return station.NewTrials(s, station.Question{Loss: t.Loss, Counted: t.Counted, FixedBuffer: !t.asksForBuffer() && t.Delay == 0})
}

// needAt solves t at a station by replay, to the precision of g.
func needAt(ctx context.Context, s station.Station, t Target, g grid, guess float64) (need, error) {
	extent, trials := s.Extent(), t.trials(s)
	low := t.least(extent.Mean)
	high := max(low, extent.AmpleService(t.Delay))
	if t.asksForBuffer() {
		high = extent.AmpleBuffer(t.Service)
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
		high, guess = float64(extent.Count), 16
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
		return need{}, fmt.Errorf("%w: even with an empty queue between timestamps, %s of the %s overflow this buffer; give a larger --buffer",
			ErrNoRate, notation.Percent(share), extent.Noun)
	}
	return need{whole(value), trials.Episodes}, s.Extent().Err
}

// episodesAt counts the busy periods that overflow when what t solves for has this value.
func episodesAt(s station.Station, t Target, value float64) int {
	trials := t.trials(s)
	trials.Share(t.point(value))
	return trials.Episodes
}
