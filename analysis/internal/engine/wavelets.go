package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/study"
	"mfq/analysis/scaling"
	"mfq/model"
)

// addWavelets fits both wavelet models to the subject, and runs them (Ribeiro et al., Fig. 1).
func (e *Engine) addWavelets(j *job, r *study.Result, all sources) {
	r.Wavelets.Err = study.ErrPending
	if !j.Wants.Wavelets {
		return
	}
	t, seed := all.subject, j.Scenario.RandomSeed()
	r.Wavelets = t.wavelets.get(j, study.Complete, seed, func() ([]study.Stretch, error) {
		target, err := fitting.NewTarget(t.series.Values, t.getItemSize(j))
		if err != nil {
			return nil, err
		}
		stretches := []study.Stretch{typicalStretch(t.series.Name, t.series.Values)}
		for _, name := range []string{"wig", "mwm"} {
			spec, err := model.Parse(name)
			if err == nil {
				spec, err = target.Quick(j.ctx, spec)
			}
			if err != nil {
				return nil, err
			}
			x, err := spec.Generate(j.ctx, target.Slots(), seed)
			if err != nil {
				return nil, err
			}
			stretches = append(stretches, typicalStretch(name, x))
		}
		return stretches, nil
	})
}

// typicalStretch is the block whose mean is nearest to that of all x.
func typicalStretch(name string, x []float64) study.Stretch {
	length := min(128, len(x))
	s := study.Stretch{Name: name, Negative: float64(floats.Count(func(v float64) bool { return v < 0 }, x)) / float64(len(x))}
	usual, nearest := floats.Sum(x)*float64(length)/float64(len(x)), math.Inf(1)
	for block := range slices.Chunk(x[:len(x)/length*length], length) {
		if gap := math.Abs(floats.Sum(block) - usual); gap < nearest {
			s.Values, nearest = block, gap
		}
	}
	s.Values = slices.Clone(s.Values)
	return s
}

func (e *Engine) addMultipliers(j *job, r *study.Result, all sources) {
	r.Multipliers.Err = study.ErrPending
	if !j.Wants.Multipliers {
		return
	}
	t := all.subject
	r.Multipliers = t.multipliers.get(j, t.needs(study.Full), once{}, func() ([]scaling.Multipliers, error) { return scaling.MeasureMultipliers(t.series.Values) })
}
