package fitting

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/queue"
	"mfq/model"
)

// The Pareto indices on offer lie between these.
const lightest, heaviest = 2.5, 1.1

// shortestLengths are the values of b that a thorough fit tries.
var shortestLengths = []float64{0.4, 3, 15, 80}

// inferTailIndex reads the Pareto index off the queue's tail (Liu and Baras, §4.2),
// at the lowest load that shows one. A steep tail gives the largest index on offer.
func (t *Target) inferTailIndex() float64 {
	for _, load := range []float64{0.5, 0.7, 0.9} {
		if law, err := queue.InferPowerLaw(queue.Replay(t.x, t.mean/load)); err == nil {
			return model.Round(max(heaviest, min(lightest, law.Alpha)), 3)
		}
	}
	return lightest
}

// WithMean sets λ, if it is left out, so that the connections carry this mean.
func WithMean(spec model.Spec, mean float64) model.Spec {
	if spec.Has("lambda") {
		return spec
	}
	return spec.With("lambda", mean/spec.With("lambda", 1).Build(1).Mean)
}

// matchFlows takes the tail's slope from α and its height from the connections' rate
// and length; λ keeps the mean.
func (t *Target) matchFlows(ctx context.Context, spec model.Spec, thorough bool, progress func(float64)) ([]candidate, error) {
	rate := "r"
	if spec.Takes("r_on") {
		rate = "r_on"
	}
	inferred := !spec.Has("alpha")
	if inferred {
		spec = spec.With("alpha", t.tailIndex())
	}
	if spec.Has(rate) {
		return only(WithMean(spec, t.mean)), nil
	}
	if spec.Has("lambda") {
		return only(spec.With(rate, t.mean/spec.With(rate, 1).Build(1).Mean)), nil
	}
	bases := []model.Spec{spec}
	if thorough && !spec.Has("b") {
		bases = nil
		for _, b := range shortestLengths {
			bases = append(bases, spec.With("b", b))
		}
	}
	if thorough && inferred {
		// A finite trace's tail bends down early and reads too steep, so try a heavier one too.
		for _, base := range bases {
			bases = append(bases, base.With("alpha", model.Round(1+0.55*(base.Get("alpha")-1), 3)))
		}
	}
	var dials []dial
	for _, base := range bases {
		share := base.With(rate, 1).Build(1).Flows.Rate
		// Fewer, faster connections are burstier. The most are bounded by their cost.
		most := min(25, 8*base.Get("b"))
		dials = append(dials, func(u float64) model.Spec {
			open := between(most, 0.01, u)
			return WithMean(base.With(rate, model.Round(t.mean/open/share, 3)), t.mean)
		})
	}
	if thorough {
		return t.bestOf(ctx, dials, trial{runs: 9, slots: min(t.Slots(), 1<<16), sweeps: make([]sweep, 9)}, progress)
	}
	u, err := t.balance(ctx, dials[0], trial{runs: 3, slots: min(t.Slots(), 1<<15), sweeps: make([]sweep, 3)})
	return []candidate{dials[0].at(u)}, err
}

// A sweep makes one seed's runs along a dial. A larger λ only adds connections, so each run
// builds on an earlier one: the latest, or if that has too many, the one that it was built on.
type sweep struct{ base, latest flowRun }

type flowRun struct {
	lambda, rate float64
	x            []float64
}

func (s *sweep) fill(ctx context.Context, f *model.Flows, out []float64, seed uint64) error {
	if s.latest.lambda <= f.Lambda {
		s.base, s.latest = s.latest, s.base
	}
	if s.base.lambda > f.Lambda {
		s.base.lambda = 0
	}
	err := f.FillBeyond(ctx, out, seed, s.base.lambda)
	if s.base.lambda > 0 {
		floats.AddScaled(out, f.Rate/s.base.rate, s.base.x)
	}
	s.latest = flowRun{f.Lambda, f.Rate, append(s.latest.x[:0], out...)}
	return err
}

// endsFlowSearch says whether a parameter of hoo or mginf has the first or last value on offer.
func endsFlowSearch(spec model.Spec, name string) bool {
	switch value := spec.Get(name); {
	case !spec.Takes("lambda"):
	case name == "b":
		return value == shortestLengths[0] || value == shortestLengths[len(shortestLengths)-1]
	case name == "alpha":
		return value >= lightest || value <= heaviest
	}
	return false
}
