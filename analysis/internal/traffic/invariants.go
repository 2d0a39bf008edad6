package traffic

import (
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/queue"
	"mfq/analysis/scaling"
	"mfq/internal/calendar"
	"mfq/sample"
)

// invariants are the stages that depend on a series alone.
type invariants struct {
	moments    byConvention[stage.Stage[stage.Once, *scaling.Moments]]
	variances  stage.Stage[stage.Once, scaling.Variances]
	adjusted   stage.Stage[calendar.Choice, *adjusted]
	multiscale stage.Stage[stage.Once, *queue.Multiscale]
}

// adjusted is a series less its cycles, with the stages that transform it. A fit range only refits their results.
type adjusted struct {
	values    []float64
	cycles    *calendar.Cycles // nil if there is none
	variances stage.Stage[stage.Once, scaling.Variances]
	hurst     stage.Stage[stage.Once, *scaling.Hurst]
	diagnosis stage.Stage[stage.Once, *scaling.Diagnosis]
}

// An InvariantCache holds the invariants of the latest trace and simulated run, for the engines of a family to share.
type InvariantCache struct {
	trace stage.Stage[traceKey, *invariants]
	run   stage.Stage[plan, *firstRun]
}

type traceKey struct {
	read   *sample.Series
	whatIf whatif.Change
}

type firstRun struct {
	values []float64
	invariants
}

// Share gives a trace's traffic the invariants that are known of it.
func (c *InvariantCache) Share(j *stage.Job, t *Source) {
	found := c.trace.Get(j, study.Glance, traceKey{j.Trace, t.ID.whatIf}, func() (*invariants, error) { return new(invariants), nil })
	if found.OK() { // it is not once the job is cancelled
		t.invariants = found.Value
	}
}

func (c *InvariantCache) firstRun(j *stage.Job, p plan, generate func() ([]float64, error)) (*firstRun, error) {
	run := c.run.Get(j, study.Glance, p, func() (*firstRun, error) {
		c.run.Forget() // let the old run go before making a new one
		values, err := generate()
		return &firstRun{values: values}, err
	})
	return run.Value, run.Err
}
