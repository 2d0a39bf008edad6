package fitting

import (
	"context"
	"math"
	"math/bits"

	"mfq/model"
)

const thoroughCascadeSlots = 1 << 17

// coarsened sums the trace into at most limit slots. A cascade summed in pairs is
// the same cascade with one level fewer, so a fit there carries over.
func (t *Target) coarsened(limit int) (coarse *Target, dropped int) {
	for coarse = t; len(coarse.x) > limit; {
		coarse = coarse.coarser()
	}
	return coarse, bits.Len(uint(len(t.x))) - bits.Len(uint(len(coarse.x)))
}

// chooseCascadeLevels puts four trees in a run. In a single one the first two splits decide
// the whole queue, and runs differ from each other more than from the trace.
// A trace that is burstier than any four trees of cascade-pd gets the single one.
func (t *Target) chooseCascadeLevels() float64 {
	levels := float64(model.LevelsFor(t.Slots()))
	coarse, dropped := t.coarsened(1 << 16)
	burstiest, err := model.Parse("cascade-pd:p=0,d=0.5")
	if err != nil {
		return levels
	}
	m, err := coarse.try(context.Background(), burstiest.With("levels", levels-2-float64(dropped)), trial{runs: 3, slots: coarse.Slots()})
	if err != nil || m.bias < 0 {
		return levels
	}
	return levels - 2
}

// matchCascade fits to the queue, not to the moments (Gao and Rubin, §5).
func (t *Target) matchCascade(ctx context.Context, spec model.Spec, thorough bool, progress func(float64)) ([]candidate, error) {
	spec = spec.Or("levels", t.cascadeLevels())
	if spec.Has("alpha") || spec.Has("p") && spec.Has("d") {
		return only(spec), nil
	}
	levels, limit := spec.Get("levels"), 1<<16
	if thorough {
		limit = thoroughCascadeSlots
	}
	coarse, dropped := t.coarsened(limit)
	spec = spec.With("levels", levels-float64(dropped))
	how := trial{runs: 5, slots: coarse.Slots()}
	if thorough {
		how.runs = min(41, 3<<19/how.slots|1)
		found, err := coarse.bestOf(ctx, cascadeDials(spec, true), how, progress)
		for i := range found {
			found[i].spec = found[i].spec.With("levels", levels)
		}
		return found, err
	}
	turn := cascadeDials(spec, false)[0]
	u, err := coarse.balance(ctx, turn, how)
	found := turn.at(u)
	found.spec = found.spec.With("levels", levels)
	return []candidate{found}, err
}

// cascadeLeavesOpen says whether a very different value of p misses the queue by no more than the fitted
// one does, give or take chance. Unless the depth is given, it is only assumed, so both usual ones are tried.
func (t *Target) cascadeLeavesOpen(ctx context.Context, given, fitted model.Spec, p model.Param) bool {
	coarse, dropped := t.coarsened(1 << 15)
	try := func(value, levels float64) (misfit, error) {
		spec := fitted.With(p.Name, value).With("levels", max(1, levels-float64(dropped))).With("mean", math.Ldexp(fitted.Get("mean"), dropped))
		return coarse.try(ctx, spec, trial{runs: 15, slots: coarse.Slots()})
	}
	depths := []float64{fitted.Get("levels")}
	best, err := try(fitted.Get(p.Name), depths[0])
	if err != nil {
		return false
	}
	if oneTree := float64(model.LevelsFor(t.Slots())); !given.Has("levels") {
		depths = []float64{oneTree, oneTree - 2}
	}
	below, above := farFrom(p, fitted.Get(p.Name))
	for _, levels := range depths {
		for _, value := range []float64{below, above} {
			if p.Check(value) != nil {
				continue
			}
			if rival, err := try(value, levels); err == nil && rival.size <= best.size+max(best.scatter, rival.scatter) {
				return true
			}
		}
	}
	return false
}

const leastD, mostD = 0.002, 0.5

func turnD(spec model.Spec) dial {
	return func(u float64) model.Spec { return spec.With("d", between(leastD, mostD, u)) }
}

func cascadeDials(spec model.Spec, thorough bool) []dial {
	if alpha, ok := spec.Model.Param("alpha"); ok {
		return []dial{func(u float64) model.Spec { return spec.With("alpha", between(alpha.Max, alpha.Min, u)) }}
	}
	switch {
	case spec.Has("p"):
		return []dial{turnD(spec)}
	case spec.Has("d"):
		return []dial{func(u float64) model.Spec { return spec.With("p", model.Round(1-between(1e-3, 1, u), 6)) }}
	case !thorough:
		// The queue pins down (1 − p)d², not the pair: keep the paper's p while d can follow.
		return []dial{func(u float64) model.Spec {
			strength := between(1e-6, mostD*mostD, u)
			p := min(spec.Get("p"), model.Round(1-strength/(mostD*mostD), 3))
			return spec.With("p", p).With("d", model.Round(math.Sqrt(strength/(1-p)), 3))
		}}
	}
	var dials []dial
	for _, p := range []float64{0.66, 0.15, 0.4, 0.85} {
		dials = append(dials, turnD(spec.With("p", p)))
	}
	return dials
}

// A Contour is an equi-burstiness curve: the (p, d) at which cascade-pd is as bursty
// as the trace at one load.
type Contour struct {
	Load float64
	P, D []float64
}

// EquiBurstiness traces the contour for each load of a fit. The best fit is where they meet.
func (t *Target) EquiBurstiness(ctx context.Context) ([]Contour, error) {
	spec, err := model.Parse("cascade-pd")
	if err != nil {
		return nil, err
	}
	coarse, dropped := t.coarsened(1 << 16)
	spec = spec.With("levels", t.cascadeLevels()-float64(dropped))
	var contours []Contour
	for i, load := range fitLoads {
		c := Contour{Load: load}
		for _, p := range []float64{0, 0.2, 0.4, 0.55, 0.66, 0.75, 0.82, 0.88, 0.92, 0.95} {
			turn := turnD(spec.With("p", p))
			u, err := coarse.balance(ctx, turn, trial{runs: 9, slots: coarse.Slots(), only: i + 1})
			if err != nil {
				return nil, err
			}
			if u > 0 && u < 1 {
				c.P, c.D = append(c.P, p), append(c.D, turn(u).Get("d"))
			}
		}
		contours = append(contours, c)
	}
	return contours, nil
}
