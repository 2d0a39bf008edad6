// Package engine turns a Scenario into a Result, in stages that rerun only when their inputs change.
package engine

import (
	"cmp"
	"context"
	"sync"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/study"
	"mfq/analysis/sizing"
	"mfq/model"
	"mfq/sample"
)

// An Engine remembers each stage of the last analysis, so that the next reruns only
// what has changed. The zero value is ready, and calls take turns.
type Engine struct {
	mu    sync.Mutex
	trace *sample.Series
	stages
}

// stages are forgotten together when the trace changes.
type stages struct {
	changed    stage[whatIf, *traffic]
	target     stage[once, *fitting.Target]
	spec       stage[string, model.Spec]
	simulation stage[plan, *traffic]
	need       stage[sizeKey, sizing.Answer]
	room       stage[sizeKey, sizing.Answer]
	advice     stage[sizeKey, []study.Advice]
	capacities stage[capacityKey, []study.CapacityCurve]
	timeline   stage[timelineKey, *study.Timeline]
	histogram  stage[[2]*traffic, *study.Histogram]
	survey
}

// Analyse works out as much of the request as its effort allows. It fails only if
// the scenario cannot be applied at all, or if ctx ends.
func (e *Engine) Analyse(ctx context.Context, req study.Request) (*study.Result, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if req.Trace != e.trace {
		e.trace, e.stages = req.Trace, stages{}
	}
	j := &job{ctx: ctx, Request: req}
	r, err := e.analyse(j)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return r, err
}

// sources are the traffic of one analysis. The subject is the trace, or else the model.
type sources struct {
	trace, simulated *traffic // nil where there is none
	subject, sized   *traffic
}

// optionalParts each fill a field of the Result if the request wants it.
var optionalParts = []func(*Engine, *job, *study.Result, sources){
	(*Engine).addTimeline, (*Engine).addHistogram, (*Engine).addSize, (*Engine).addFit,
}

func (e *Engine) analyse(j *job) (*study.Result, error) {
	sc := j.Scenario
	r := &study.Result{Scenario: sc, Units: unitsOf(sc, j.Trace)}
	trace, err := e.getTrace(j)
	if err != nil {
		return nil, err
	}
	var simulated *traffic
	if r.Spec, r.ModelErr = e.completeSpec(j); r.ModelErr == nil {
		simulated, r.ModelErr = e.simulate(j, r.Spec, r.Units)
	}
	subject := cmp.Or(trace, simulated)
	if subject == nil {
		return nil, r.ModelErr
	}
	if err := setQueue(r, subject.expected); err != nil {
		return nil, err
	}

	j.fit = subject.fitKey(j)
	if j.Wants.Table {
		r.Buffers = tableBuffers(r, j, subject)
	}
	if trace != nil {
		r.Trace = trace.describe(j)
	}
	var wg sync.WaitGroup
	modelJob := *j // the two sources share no stage, so their queues can run side by side
	if simulated != nil {
		r.Model = simulated.describe(&modelJob)
		r.Facts = modelFacts(r.Spec.Build(len(simulated.series.Values)), simulated.expected, r.Service)
		wg.Go(func() { r.Model.Queue = simulated.queue(&modelJob, r) })
	}
	if trace != nil {
		r.Trace.Queue = trace.queue(j, r)
	}
	wg.Wait()
	j.provisional = j.provisional || modelJob.provisional

	all := sources{trace: trace, simulated: simulated, subject: subject, sized: subject}
	if sizesTheModel(sc) && simulated != nil {
		all.sized = simulated
	}
	r.Need = e.answer(j, &e.need, all.sized, capacityTarget(r))
	for _, add := range optionalParts {
		add(e, j, r, all)
	}
	r.Warnings = warningsOf(r, subject)
	r.Provisional = j.provisional
	return r, nil
}

// getTrace is the trace after the scenario's what-ifs; nil if there is none.
func (e *Engine) getTrace(j *job) (*traffic, error) {
	if j.Trace == nil {
		return nil, nil
	}
	w := whatIfOf(j.Scenario)
	changed := e.changed.get(j, study.Glance, w, func() (*traffic, error) {
		series, err := w.applyTo(j.ctx, j.Trace)
		if err != nil {
			return nil, err
		}
		return newTraffic(series), nil
	})
	return changed.Value, changed.Err
}

func (e *Engine) fitTarget(j *job) study.Outcome[*fitting.Target] {
	return e.target.get(j, study.Glance, once{}, func() (*fitting.Target, error) { return newFitTarget(j.Trace) })
}

// completeSpec fills in what the scenario leaves out of the model.
func (e *Engine) completeSpec(j *job) (model.Spec, error) {
	given := j.Scenario.Spec()
	if j.Trace == nil {
		return settle(j.Scenario, given), nil
	}
	fitted := e.spec.get(j, study.Glance, given.String(), func() (model.Spec, error) {
		target := e.fitTarget(j)
		if !target.OK() {
			return given, target.Err
		}
		return target.Value.Quick(j.ctx, given)
	})
	if !fitted.OK() {
		return given, fitted.Err
	}
	return fitted.Value, nil
}
