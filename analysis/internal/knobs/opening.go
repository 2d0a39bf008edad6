package knobs

import (
	"context"
	"math"
	"strings"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/question"
	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
	"mfq/model"
)

// modelChoice is the knob that chooses the model. One that is only named opens where its own formula holds.
func modelChoice(s study.Scenario, r *study.Result) Knob {
	var names []string
	for _, m := range model.Named() {
		if m != model.Measured || r.Trace != nil {
			names = append(names, m.Name)
		}
	}
	current := s.Spec().Model
	k := choiceKnob(s, "model", "model", current.Name, current.Summary, names)
	turn, enter := k.Turn, k.Enter
	k.Turn = func(steps int) study.Scenario {
		if s.IsKendall() { // only the list leaves it, since the queue's settings would be lost
			return s
		}
		return opened(turn(steps), r)
	}
	k.Enter = func(text string) (study.Scenario, error) {
		chosen, err := enter(withRatesOf(s, text))
		if err == nil && chosen.IsKendall() != s.IsKendall() { // the two kinds have no settings in common
			return entering(study.Scenario{View: s.View, Style: s.Style}, "model")(text)
		}
		if err == nil && chosen.IsKendall() && study.Kendall(chosen).Urgent == 0 {
			chosen.Discipline = "" // it may have needed the classes
		}
		if err != nil || chosen.IsKendall() || strings.Contains(text, ":") {
			return chosen, err
		}
		return opened(chosen, r), nil
	}
	return k
}

// opened gives the model of s the few values that its formula needs, on the link of r.
func opened(s study.Scenario, r *study.Result) study.Scenario {
	if r.Service <= 0 || r.Load <= 0 {
		return s
	}
	spec := s.Spec()
	load, service := link(s, r)
	if load >= 1 {
		load = question.DefaultLoad
	}
	if r.Trace == nil && s.FixesRate() && s.Load == 0 {
		spec = carrying(spec, r.Spec.Build(2).Mean*load*service/(r.Load*r.Service))
	}
	switch {
	case spec.Takes("lambda") && r.Trace != nil:
		spec = fastFlowsLike(spec, r.Trace.Series.Values, r.Trace.Mean/load)
	case spec.Takes("lambda"):
		spec = fastFlowsAlone(spec, load, s.Load > 0)
	case spec.Takes("cs") && r.Trace != nil && r.Input.Arrivals != nil:
		spec = spec.With("cs", 1) // G/M/1 has an exact tail, and keeps the trace's gaps
	}
	s.Model = spec
	return s
}

// carrying counts a model's work in another unit, so that it has this mean.
func carrying(spec model.Spec, mean float64) model.Spec {
	factor := model.Round(mean/spec.Build(2).Mean, 4)
	scaled := spec
	for _, p := range spec.Model.Params {
		if factor != 1 && strings.HasPrefix(p.Unit, "work") {
			scaled = scaled.With(p.Name, model.Round(factor*spec.Get(p.Name), 6))
		}
	}
	return scaled
}

// fastFlow is the least rate at which a connection opens, in service rates. The hoo formula holds
// at any load from 1, and the rest is room to turn r_on or γ down.
const fastFlow = 2

// spedUp multiplies the rate of each connection, and leaves the other values of spec as they are given.
func spedUp(spec, complete model.Spec, factor float64) model.Spec {
	for _, p := range spec.Model.Params {
		if p.Unit == "work/slot" {
			spec = spec.With(p.Name, model.Round(factor*complete.Get(p.Name), 3))
		}
	}
	return spec
}

// fastFlowsAlone makes connections faster and as much rarer, which λ does itself if it follows the load.
func fastFlowsAlone(spec model.Spec, load float64, followsLoad bool) model.Spec {
	complete := spec
	if followsLoad {
		complete = fitting.WithMean(spec, load)
	}
	factor := fastFlow * complete.Build(2).Flows.Active() / load
	if factor <= 1 {
		return spec
	}
	fast := spedUp(spec, complete, factor)
	if followsLoad {
		return fast
	}
	return fast.With("lambda", model.Round(fitting.WithMean(fast, spec.Build(2).Mean).Get("lambda"), 4))
}

// fastFlowsLike keeps a trace's fit if its connections are fast. Otherwise it makes them
// fast, and so much shorter that the queue is as long as the trace's.
func fastFlowsLike(spec model.Spec, trace []float64, service float64) model.Spec {
	target, err := fitting.NewTarget(trace, 1)
	if err != nil {
		return spec
	}
	fit, err := target.Quick(context.Background(), spec)
	if err != nil {
		return spec
	}
	process := fit.Build(2)
	factor := fastFlow * service / process.Flows.Rate
	if factor <= 1 {
		return spec
	}
	fast, stretch := spedUp(spec, fit, factor), 1/factor
	want := queueSize(trace, service)
	for range stretchRounds { // the queue is in proportion to the lengths, but for what slots hide
		trial := fitting.WithMean(stretched(fast, stretch).With("alpha", fit.Get("alpha")), process.Mean)
		x, err := trial.Generate(context.Background(), min(target.Slots(), trialSlots), 1)
		if err != nil {
			break
		}
		stretch *= want / queueSize(x, service)
	}
	return stretched(fast, stretch)
}

const stretchRounds, trialSlots = 3, 1 << 17

// stretched multiplies the lengths of connections and of their bursts alike, since the formula takes bursts to be brief.
func stretched(spec model.Spec, factor float64) model.Spec {
	for _, name := range []string{"b", "burst"} {
		spec = spec.With(name, model.Round(factor*spec.Get(name), 2))
	}
	return spec
}

// queueSize is the geometric mean of the buffer quantiles that a fit compares, each with a tenth of a slot's service added.
func queueSize(x []float64, service float64) float64 {
	d, size := queue.Replay(x, service), 1.0
	probs := []float64{1e-1, 3.16e-2, 1e-2, 3.16e-3, 1e-3}
	for _, prob := range probs {
		size *= d.Level(prob)/service + 0.1
	}
	return math.Pow(size, 1/float64(len(probs)))
}
