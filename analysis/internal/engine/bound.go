package engine

import (
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
)

func (e *Engine) addBound(j *job, r *study.Result, _ sources) {
	r.Bound.Err = study.ErrPending
	if !j.Wants.Bound {
		return
	}
	seed := j.Scenario.RandomSeed()
	r.Bound = e.bound.get(j, study.Complete, seed, func() (*study.HurstBound, error) {
		return measure.HurstBound(j.ctx, func(run int) uint64 { return runSeed(seed, run) })
	})
}
