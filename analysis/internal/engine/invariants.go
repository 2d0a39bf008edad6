package engine

import (
	"cmp"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/queue"
	"mfq/analysis/scaling"
	"mfq/sample"
)

// invariants are the stages that depend on a series alone.
type invariants struct {
	moments    byConvention[stage[once, *scaling.Moments]]
	variances  stage[once, scaling.Variances]
	hurst      stage[once, *scaling.Hurst]
	diagnosis  stage[once, *scaling.Diagnosis]
	multiscale stage[once, *queue.Multiscale]
}

// An invariantCache holds the invariants of the latest trace and simulated run, for the engines of a family to share.
type invariantCache struct {
	trace stage[traceKey, *invariants]
	run   stage[plan, *firstRun]
}

type traceKey struct {
	read   *sample.Series
	whatIf whatif.Change
}

type firstRun struct {
	values []float64
	invariants
}

func (e *Engine) traceInvariants(j *job, w whatif.Change) *invariants {
	cache := &cmp.Or(e.shared.trace, &e.own).trace
	found := cache.get(j, study.Glance, traceKey{j.Trace, w}, func() (*invariants, error) { return new(invariants), nil })
	return cmp.Or(found.Value, new(invariants)) // there is none once the job is cancelled
}

func (e *Engine) firstRun(j *job, p plan, generate func() ([]float64, error)) (*firstRun, error) {
	cache := &cmp.Or(e.shared.run, &e.own).run
	run := cache.get(j, study.Glance, p, func() (*firstRun, error) {
		cache.last = nil // let the old run go before making a new one
		values, err := generate()
		return &firstRun{values: values}, err
	})
	return run.Value, run.Err
}
