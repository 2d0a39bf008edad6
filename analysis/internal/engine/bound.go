package engine

import (
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
)

func (e *Engine) addBound(j *stage.Job, r *study.Result, _ traffic.Sources) {
	r.Bound.Err = study.ErrPending
	if !j.Wants.Bound {
		return
	}
	seed := j.Scenario.RandomSeed()
	r.Bound = e.bound.Get(j, study.Complete, seed, func() (*study.HurstBound, error) {
		return measure.HurstBound(j.Ctx, func(run int) uint64 { return traffic.RunSeed(seed, run) })
	})
}
