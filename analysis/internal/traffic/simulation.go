package traffic

import (
	"cmp"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/internal/whatif"
	"mfq/internal/hugepages"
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
	AloneSlots = 1 << 17
	// runMemory bounds the slots kept over all runs, unless the user asks for more.
	runMemory, maxRunMemory = 1 << 22, 1 << 26
)

// Settle fills in a model that has no trace to follow. With a load and no λ, the
// link serves one unit a slot, as in Liu and Baras.
func Settle(s study.Scenario, spec model.Spec) model.Spec {
	if spec.Takes("lambda") && s.Load > 0 {
		return fitting.WithMean(spec, s.Load)
	}
	if isCascade := spec.Takes("levels") && !spec.Model.Profiled; isCascade {
		return spec.Or("levels", float64(model.LevelsFor(cmp.Or(s.Slots, AloneSlots))))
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

func newPlan(j *stage.Job, spec model.Spec) (plan, *model.Process) {
	sc := j.Scenario
	p := plan{spec: spec.String(), splits: spec.Splits, slots: sc.Slots, runs: sc.Runs, seed: sc.RandomSeed(), whatIf: whatif.Of(sc)}
	if p.slots == 0 {
		p.slots = AloneSlots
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

// A Simulator keeps a model's latest runs.
type Simulator struct {
	simulation stage.Stage[plan, *Source]
	steady     steadyStages
}

// Simulate returns the model's runs: as many and as long as the effort allows.
func (s *Simulator) Simulate(j *stage.Job, spec model.Spec, shared *InvariantCache) (*Source, error) {
	want, process := newPlan(j, spec)
	now, runs := want, want.runs
	cost := process.Cost + replayCost + float64(want.whatIf.Copies-1)/4
	if j.Effort == study.Glance && !s.simulation.Has(want) {
		now.slots = affordable(want.slots, cost, glanceBudget)
		if now.slots < want.slots && now.slots <= quickSlots {
			now.slots = affordable(now.slots, cost+describeCost, glanceBudget)
		}
		if want.arrivals > 0 && process.Renewal.Rate*float64(want.slots) > briefArrivals {
			now.slots = min(now.slots, AloneSlots)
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
		j.MarkProvisional()
		return nil, study.ErrPending
	}
	generate := func(run int) ([]float64, error) {
		x := hugepages.Make[float64](now.slots)
		if err := process.Fill(j.Ctx, x, RunSeed(now.seed, run)); err != nil {
			return nil, err
		}
		return now.whatIf.Apply(j.Ctx, x)
	}
	first := s.simulation.Get(j, study.Glance, now, func() (*Source, error) {
		s.simulation.Forget() // let the old runs go before making new ones
		run, err := shared.firstRun(j, now, func() ([]float64, error) { return generate(0) })
		if err != nil {
			return nil, err
		}
		t := New(ModelSeries(spec, process, run.values, UnitsOf(j.Scenario, j.Trace)))
		t.invariants, t.ID.plan = &run.invariants, now
		t.Simulated, t.shortened, t.Expected = true, now != want, process.Mean*now.whatIf.Factor()
		t.Steady, t.memory = s.newSteadyModel(j, spec, want, process), memoryOf(process)
		if now.whatIf.IsNone() {
			t.Forms = process
		}
		t.Renewal = changedRenewal(process.Renewal, now.whatIf)
		if now.arrivals > 0 {
			return t, t.addArrivals(j.Ctx, process.Renewal, now)
		}
		return t, nil
	})
	if !first.OK() {
		return nil, first.Err
	}
	t := first.Value
	for len(t.Runs) < runs {
		x, err := generate(len(t.Runs))
		if err != nil {
			return nil, err
		}
		t.Runs = append(t.Runs, x)
	}
	for now.atStarts && len(t.Starts) < len(t.Runs) {
		starts, err := process.Flows.ActivityStarts(j.Ctx, now.slots, RunSeed(now.seed, len(t.Starts)))
		if err != nil {
			return nil, err
		}
		t.Starts = append(t.Starts, starts)
	}
	if now != want || len(t.Runs) < want.runs {
		j.MarkProvisional()
	}
	return t, nil
}

// RunSeed spaces the runs so that neighbouring seeds share none.
func RunSeed(seed uint64, run int) uint64 { return seed + uint64(run)<<40 }

func ModelSeries(spec model.Spec, process *model.Process, x []float64, u units.Units) *sample.Series {
	return &sample.Series{Name: spec.Model.Name, Values: x, Slot: u.Slot, Unit: u.Work,
		Records: int64(len(x)), Noun: "slots", ItemSize: process.ItemSize, How: "synthetic: " + spec.Model.Summary}
}
