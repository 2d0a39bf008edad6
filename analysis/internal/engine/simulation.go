package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/queue"
	"mfq/internal/hugepages"
	"mfq/internal/notation"
	"mfq/model"
	"mfq/sample"
)

// Budgets in nanoseconds, to be held against model.Process.Cost.
const (
	glanceBudget = 10e6
	runBudget    = 350e6
	replayCost   = 2
	describeCost = 30 // the moments and H, which a Glance takes only of a short run
)

const (
	aloneSlots = 1 << 17
	// runMemory bounds the slots kept over all runs, unless the user asks for more.
	runMemory, maxRunMemory = 1 << 22, 1 << 26
)

// settle fills in a model that has no trace to follow. With a load and no λ, the
// link serves one unit a slot, as in Liu and Baras.
func settle(s study.Scenario, spec model.Spec) model.Spec {
	if spec.Takes("lambda") && s.Load > 0 {
		return fitting.WithMean(spec, s.Load)
	}
	if isCascade := spec.Takes("levels") && !spec.Model.Profiled; isCascade {
		return spec.Or("levels", float64(model.LevelsFor(cmp.Or(s.Slots, aloneSlots))))
	}
	return spec
}

// A plan says what to simulate.
type plan struct {
	spec        string
	splits      *model.Splits
	slots, runs int
	arrivals    int // the most single ones; 0 for none
	seed        uint64
	whatIf      whatif.Change
	atStarts    bool
}

func (j *job) plan(spec model.Spec) (plan, *model.Process) {
	sc := j.Scenario
	p := plan{spec: spec.String(), splits: spec.Splits, slots: sc.Slots, runs: sc.Runs, seed: sc.RandomSeed(), whatIf: whatif.Of(sc)}
	if p.slots == 0 {
		p.slots = aloneSlots
		if spec.Model == model.Measured {
			p.slots = min(fitting.MaxSlots, len(j.Trace.Values))
		} else if j.Trace != nil {
			p.slots = min(fitting.MaxSlots, 1<<model.LevelsFor(len(j.Trace.Values)))
		} else if spec.Has("levels") {
			p.slots = max(p.slots, min(fitting.MaxSlots, 1<<int(spec.Get("levels"))))
		} else if spec.Takes("ca") {
			p.slots = renewalSlots(spec.Build(p.slots).Renewal)
		}
		p.slots = affordable(p.slots, spec.Build(p.slots).Cost, runBudget)
	}
	process := spec.Build(p.slots)
	if process.Renewal != nil && j.Trace == nil {
		p.arrivals = max(mostArrivals, int(min(mostCopied, float64(sc.Slots)*process.Renewal.Rate+1)))
	}
	if p.runs == 0 {
		p.runs = max(2, min(8, runMemory/p.slots, int(4*runBudget/(process.Cost*float64(p.slots)))))
	}
	p.runs = max(1, min(p.runs, maxRunMemory/p.slots))
	p.atStarts = sc.QueueAt == "starts" && process.Flows != nil && p.whatIf.IsNone()
	return p, process
}

// affordable halves a run until it fits the budget.
func affordable(slots int, cost, budget float64) int {
	for slots > 1024 && float64(slots)*cost > budget {
		slots /= 2
	}
	return slots
}

// simulate returns the model's runs: as many and as long as the effort allows.
func (e *Engine) simulate(j *job, spec model.Spec, u units.Units) (*traffic, error) {
	want, process := j.plan(spec)
	now, runs := want, want.runs
	cost := process.Cost + replayCost + float64(want.whatIf.Copies-1)/4
	if j.Effort == study.Glance && !e.simulation.has(want) {
		now.slots = affordable(want.slots, cost, glanceBudget)
		if now.slots < want.slots && now.slots <= quickSlots {
			now.slots = affordable(now.slots, cost+describeCost, glanceBudget)
		}
		if want.arrivals > 0 && process.Renewal.Rate*float64(want.slots) > briefArrivals {
			now.slots = min(now.slots, aloneSlots)
			now.arrivals = int(min(float64(want.arrivals), max(briefArrivals, 2*process.Renewal.Rate*float64(want.whatIf.Copies))))
		}
		if cost*float64(now.slots) > 4*glanceBudget {
			now.slots = 0
		}
	}
	if j.Effort < study.Complete {
		runs = max(1, min(runs, int(glanceBudget/(cost*float64(want.slots)))))
	}
	if now.slots == 0 {
		j.provisional.Store(true)
		return nil, study.ErrPending
	}
	generate := func(run int) ([]float64, error) {
		x := hugepages.Make[float64](now.slots)
		if err := process.Fill(j.ctx, x, runSeed(now.seed, run)); err != nil {
			return nil, err
		}
		return now.whatIf.Apply(j.ctx, x)
	}
	first := e.simulation.get(j, study.Glance, now, func() (*traffic, error) {
		e.simulation.last = nil // let the old runs go before making new ones
		run, err := e.firstRun(j, now, func() ([]float64, error) { return generate(0) })
		if err != nil {
			return nil, err
		}
		t := newTraffic(modelSeries(spec, process, run.values, u))
		t.invariants = &run.invariants
		t.simulated, t.shortened, t.expected = true, now != want, process.Mean*now.whatIf.Factor()
		t.steady, t.memory = e.newSteadyModel(j, spec, want, process), memoryOf(process)
		if now.whatIf.IsNone() {
			t.forms = process
		}
		t.renewal = changedRenewal(process.Renewal, now.whatIf)
		if now.arrivals > 0 {
			return t, t.addArrivals(j.ctx, process.Renewal, now)
		}
		return t, nil
	})
	if !first.OK() {
		return nil, first.Err
	}
	t := first.Value
	for len(t.runs) < runs {
		x, err := generate(len(t.runs))
		if err != nil {
			return nil, err
		}
		t.runs = append(t.runs, x)
	}
	for now.atStarts && len(t.starts) < len(t.runs) {
		starts, err := process.Flows.ActivityStarts(j.ctx, now.slots, runSeed(now.seed, len(t.starts)))
		if err != nil {
			return nil, err
		}
		t.starts = append(t.starts, starts)
	}
	if now != want || len(t.runs) < want.runs {
		j.provisional.Store(true)
	}
	return t, nil
}

// runSeed spaces the runs so that neighbouring seeds share none.
func runSeed(seed uint64, run int) uint64 { return seed + uint64(run)<<40 }

func modelSeries(spec model.Spec, process *model.Process, x []float64, u units.Units) *sample.Series {
	return &sample.Series{Name: spec.Model.Name, Values: x, Slot: u.Slot, Unit: u.Work,
		Records: int64(len(x)), Noun: "slots", ItemSize: process.ItemSize, How: "synthetic: " + spec.Model.Summary}
}

// modelFacts adds to the model's own facts those that depend on the service rate.
func modelFacts(process *model.Process, mean, service float64) []model.Fact {
	facts := slices.Clip(process.Facts)
	if f := process.Flows; f != nil && service > 0 {
		regime := "slow"
		if queue.Fast(f, service) {
			regime = "fast"
		}
		facts = append(facts, model.Fact{Name: "flows", Value: regime}, model.Fact{Name: "model's load", Value: fmt.Sprintf("%.3g", mean/service)})
	}
	return facts
}

// Synthesise returns one run of the scenario's model, and a scenario that makes the
// same run, without a trace unless the model resamples it. With a trace, what the model leaves out is fitted to it.
func Synthesise(ctx context.Context, sc study.Scenario, trace *sample.Series, progress func(float64)) (*sample.Series, study.Scenario, error) {
	u := unitsOf(sc, trace)
	remake := study.Scenario{Input: sample.Options{Slot: u.Slot, Unit: u.Work}, Model: settle(sc, sc.Spec()), Slots: cmp.Or(sc.Slots, aloneSlots),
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
	series := modelSeries(remake.Model, remake.Model.Build(remake.Slots), x, u)
	if negative := floats.Count(func(v float64) bool { return v < 0 }, x); negative > 0 {
		series.Warnings = []string{notation.Percent(float64(negative)/float64(len(x))) + " of the slots are negative, as a Gaussian model's can be"}
	}
	series, err = whatif.Of(sc).ApplyTo(ctx, series)
	return series, remake, err
}
