package tui

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/model"
	"mfq/sample"
)

// An opening is the rate or servers, buffer and direction that the explorer chose for a trace, where the user gave none.
type opening struct {
	rate      analysis.Rate
	servers   int
	delay     analysis.Buffer
	buffer    string
	direction string
	reason    string
}

// keepsSettings holds for a lesson, and for the trace in hand read again.
func (e *explorer) keepsSettings(sc analysis.Scenario) bool {
	return e.course.page != nil || e.source.holds(sc) && !e.source.isPart
}

// opener returns the function that chooses where a trace opens. That sizes the trace, so it belongs in
// a task.
func (e *explorer) opener(sc analysis.Scenario) func(context.Context, *sample.Series) (analysis.Scenario, *opening) {
	keep, showing := e.keepsSettings(sc), e.result != nil
	return func(ctx context.Context, series *sample.Series) (analysis.Scenario, *opening) {
		units := analysis.Units{Work: series.Unit, Slot: series.Slot}
		if showing && sc.Check(units) != nil {
			sc = withoutUnits(sc) // they were in the last trace's units
		}
		if keep {
			return sc, nil
		}
		if opensResampled(sc) {
			sc.Model = model.Spec{Model: model.Measured}
		}
		return chooseOpening(ctx, sc, series)
	}
}

// opensResampled holds for a user's own trace with no model chosen. A family or a pin may name the default model's parameters.
func opensResampled(sc analysis.Scenario) bool {
	isExample := func(name string) bool { return strings.HasPrefix(name, "sample:") }
	return sc.Model.Model == nil && sc.Vary == "" && len(sc.Pin) == 0 && !slices.ContainsFunc(sc.Traces, isExample)
}

func chooseOpening(ctx context.Context, sc analysis.Scenario, series *sample.Series) (analysis.Scenario, *opening) {
	opened, chosen := analysis.Opening(ctx, sc, series), &opening{}
	if len(opened.Buffers) > len(sc.Buffers) {
		chosen.buffer = opened.Buffers[0].String()
	}
	if opened.Delay != sc.Delay {
		chosen.delay = opened.Delay
	}
	if opened.Direction != sc.Direction {
		chosen.direction, chosen.reason = opened.Direction, opened.Direction+" is the busier direction · "
	}
	if opened.Servers != sc.Servers {
		chosen.servers = opened.Servers
	}
	if opened.Rate != sc.Rate {
		direction := chosen.reason
		chosen.rate, chosen.reason = opened.Rate, "near what it needs"
		if opened.Rate.String() == strconv.FormatFloat(series.Arrivals.LinkRate/1e6, 'g', -1, 64)+"Mbit/s" {
			chosen.reason = "the capture's interface speed"
		}
		rate := opened.Rate.String()
		if unit := strings.TrimLeft(rate, "0123456789."); strings.HasSuffix(unit, "bit/s") {
			rate = strings.TrimSuffix(rate, unit) + " " + unit
		}
		chosen.reason = "opened at " + rate + ", " + chosen.reason + " · " + direction
	}
	return opened, chosen
}

// openLate gives a pipe or a long file, once it has ended, the opening that a short file gets at the start. It was
// chosen for the scenario asked, and lapses if the user has set a rate or buffer since.
func (e *explorer) openLate(asked, opened analysis.Scenario, chosen opening) {
	sc := &e.scenario
	if sc.Rate == asked.Rate && sc.Load == asked.Load && sc.Servers == asked.Servers && sc.Delay == asked.Delay && slices.Equal(sc.Buffers, asked.Buffers) {
		sc.Rate, sc.Servers, sc.Delay, sc.Buffers, e.opening = opened.Rate, opened.Servers, opened.Delay, opened.Buffers, chosen
		e.home.Rate, e.home.Servers, e.home.Delay, e.home.Buffers = opened.Rate, opened.Servers, opened.Delay, opened.Buffers
		if sc.Direction == asked.Direction {
			sc.Direction, e.home.Direction = opened.Direction, opened.Direction
		}
	}
}

// without takes out of sc what the user has left as it was chosen.
func (o opening) without(sc analysis.Scenario) analysis.Scenario {
	if sc.Rate == o.rate {
		sc.Rate = analysis.Rate{}
	}
	if sc.Servers == o.servers {
		sc.Servers = 0
	}
	if sc.Direction == o.direction {
		sc.Direction = ""
	}
	if sc.Delay == o.delay {
		sc.Delay = analysis.Buffer{}
	}
	if len(sc.Buffers) == 1 && sc.Buffers[0].String() == o.buffer {
		sc.Buffers = nil
	}
	return sc
}

// withoutUnits takes out of sc the settings that are in one trace's units.
func withoutUnits(sc analysis.Scenario) analysis.Scenario {
	sc.Rate, sc.Delay, sc.Limit, sc.Buffers = analysis.Rate{}, analysis.Buffer{}, analysis.Buffer{}, nil
	return sc
}
