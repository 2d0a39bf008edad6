package fitting

import (
	"context"
	"math"

	"mfq/model"
)

// Quick fills in what spec leaves out, in a few tens of milliseconds.
func (t *Target) Quick(ctx context.Context, spec model.Spec) (model.Spec, error) {
	found, err := t.fit(ctx, spec, false, func(float64) {})
	if err != nil {
		return spec, err
	}
	return found[0].spec, nil
}

// Fit fills in what spec leaves out as well as it can, and reports the share done.
func (t *Target) Fit(ctx context.Context, spec model.Spec, progress func(float64)) (model.Spec, error) {
	result, err := t.Assess(ctx, spec, progress)
	return result.Spec, err
}

// fit gives the candidates that it compared, the best first.
func (t *Target) fit(ctx context.Context, spec model.Spec, thorough bool, progress func(float64)) ([]candidate, error) {
	spec = spec.Or("mean", t.mean).Or("size", t.itemSize)
	switch {
	case spec.Model == model.Measured:
		spec.Splits = t.splits()
		return only(spec.Or("spread", 1)), nil
	case spec.Model.Profiled:
		return only(t.matchScales(spec)), nil
	case spec.Takes("H"):
		return only(t.matchHurst(spec)), nil
	case spec.Takes("off"):
		return only(t.matchOnOff(spec)), nil
	case spec.Takes("lambda"):
		return t.matchFlows(ctx, spec, thorough, progress)
	case spec.Takes("levels"):
		return t.matchCascade(ctx, spec, thorough, progress)
	}
	return only(spec), nil
}

func (t *Target) matchHurst(spec model.Spec) model.Spec {
	spec = spec.Or("sd", model.Round(math.Sqrt(t.variance), 6))
	if spec.Has("H") {
		return spec
	}
	if h, err := t.hurst(); err == nil {
		return spec.With("H", model.Round(h.H, 3))
	}
	return spec.With("H", 0.5)
}

// TreeLevels is the depth of tree that a trace of this length can train: its root
// must be seen a few times for its variance to mean anything.
func TreeLevels(slots int) int { return max(1, model.LevelsFor(slots/4+1)-1) }

// matchScales gives mwm and wig the trace's variance at each scale (Ribeiro et al.,
// §3.4): sd and H are the trend, and the profile is what is left. H is the wavelet
// estimate, since the slope of the variances themselves reads low.
func (t *Target) matchScales(spec model.Spec) model.Spec {
	spec = spec.Or("levels", float64(TreeLevels(len(t.x))))
	v, err := t.variances()
	if spec.Has("H") || spec.Profile != nil || err != nil || v.Scales[0] != 1 {
		return t.matchHurst(spec)
	}
	top := min(int(spec.Get("levels")), len(v.Var)-1)
	spec = t.matchHurst(spec.Or("sd", model.Round(math.Sqrt(v.Var[0]), 6)))
	for j, variance := range v.Var[:top+1] {
		bend := math.Log2(variance/v.Var[0]) - 2*spec.Get("H")*float64(j)
		spec.Profile = append(spec.Profile, math.Round(max(-60, bend)*1000)/1000+0)
	}
	return spec
}
