package engine

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/whatif"
	"mfq/internal/notation"
	"mfq/model"
	"mfq/sample"
)

// Synthesise returns one run of the scenario's model, and a scenario that makes the
// same run, without a trace unless the model resamples it. With a trace, what the model leaves out is fitted to it.
func Synthesise(ctx context.Context, sc study.Scenario, trace *sample.Series, progress func(float64)) (*sample.Series, study.Scenario, error) {
	if sc.IsKendall() {
		return nil, sc, errNoTraffic
	}
	u := traffic.UnitsOf(sc, trace)
	remake := study.Scenario{Input: sample.Options{Slot: u.Slot, Unit: u.Work}, Model: traffic.Settle(sc, sc.Spec()), Slots: cmp.Or(sc.Slots, traffic.AloneSlots),
		Seed: sc.RandomSeed(), SeedSet: true, Grow: sc.Grow, Copies: sc.Copies, Shuffle: sc.Shuffle}
	if trace != nil {
		target, err := newFitTarget(trace)
		if err == nil {
			remake.Model, err = target.Fit(ctx, measure.WithVariability(sc.Spec(), trace), progress)
		}
		if err != nil {
			return nil, remake, err
		}
		remake.Slots = cmp.Or(sc.Slots, len(trace.Values))
		if remake.Model.Model == model.Measured {
			remake.Traces, remake.Input, remake.Direction = sc.Traces, sc.Input, sc.Direction
		}
	}
	x, err := remake.Model.Generate(ctx, remake.Slots, remake.Seed)
	if err != nil {
		return nil, remake, err
	}
	series := traffic.ModelSeries(remake.Model, remake.Model.Build(remake.Slots), x, u)
	if negative := floats.Count(func(v float64) bool { return v < 0 }, x); negative > 0 {
		series.Warnings = []string{notation.Percent(float64(negative)/float64(len(x))) + " of the slots are negative, as a Gaussian model's can be"}
	}
	series, err = whatif.Of(sc).ApplyTo(ctx, series)
	return series, remake, err
}
