package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/model"
)

type waveletsKey struct {
	subject traffic.Identity
	seed    uint64
}

// addWavelets fits both wavelet models to the subject, and runs them (Ribeiro et al., Fig. 1).
func (e *Engine) addWavelets(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.Wavelets.Err = study.ErrPending
	if !j.Wants.Wavelets {
		return
	}
	t, seed := all.Subject, j.Scenario.RandomSeed()
	r.Wavelets = e.wavelets.Get(j, study.Complete, waveletsKey{t.ID, seed}, func() ([]study.Stretch, error) {
		target, err := fitting.NewTarget(t.Series.Values, t.ItemSize(j))
		if err != nil {
			return nil, err
		}
		stretches := []study.Stretch{typicalStretch(t.Series.Name, t.Series.Values)}
		for _, name := range []string{"wig", "mwm"} {
			spec, err := model.Parse(name)
			if err == nil {
				spec, err = target.Quick(j.Ctx, spec)
			}
			if err != nil {
				return nil, err
			}
			x, err := spec.Generate(j.Ctx, target.Slots(), seed)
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

func (e *Engine) addMultipliers(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.Multipliers.Err = study.ErrPending
	if !j.Wants.Multipliers {
		return
	}
	r.Multipliers = all.Subject.Multipliers(j)
}
