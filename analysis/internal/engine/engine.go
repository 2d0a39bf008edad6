// Package engine turns a Scenario into a Result, in stages that rerun only when their inputs change.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/sizing"
	"mfq/internal/arrivals"
	"mfq/model"
	"mfq/sample"
)

// An Engine remembers each stage of the last analysis, so that the next reruns only
// what has changed. The zero value is ready, and calls take turns.
type Engine struct {
	mu    sync.Mutex
	trace *sample.Series
	stages
	directions directions
	// The engine has its own cache of invariants, unless a Family has it share another's.
	own    invariantCache
	shared struct{ trace, run *invariantCache }
}

// stages are forgotten together when the trace changes.
type stages struct {
	changed                  stage[whatif.Change, *traffic]
	target                   stage[once, *fitting.Target]
	spec                     stage[string, model.Spec]
	simulation               stage[plan, *traffic]
	needs                    [2]stage[sizeKey, sizing.Answer] // per slot and per arrival
	measured                 stage[sizeKey, sizing.Answer]
	directionNeeds           stage[sizeKey, []study.DirectionNeed]
	slowdown                 stage[slowdownKey, sizing.Answer]
	transfers                stage[slowdownKey, *study.TransferTimes]
	transferLinks, slowdowns stage[slowdownKey, []study.TransferTimes]
	bloat                    stage[bloatKey, *study.BufferTrade]
	erlang                   stage[sizeKey, *study.ErlangNeed]
	links                    stage[sizeKey, []study.Link]
	buckets                  stage[subjectKey, []study.Bucket]
	room                     stage[sizeKey, sizing.Answer]
	advice                   stage[sizeKey, []study.Advice]
	capacities               stage[capacityKey, []study.CapacityCurve]
	timeline                 stage[timelineKey, *study.Timeline]
	histogram                stage[[2]*traffic, *study.Histogram]
	bound                    stage[uint64, *study.HurstBound]
	connections              stage[once, *study.Connections]
	steady                   steadyStages
	survey
}

// Analyse works out as much of the request as its effort allows. It fails only if
// the scenario cannot be applied at all, or if ctx ends.
func (e *Engine) Analyse(ctx context.Context, req study.Request) (*study.Result, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	j := e.newJob(ctx, req)
	r, err := e.analyse(j)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return r, err
}

func (e *Engine) newJob(ctx context.Context, req study.Request) *job {
	j := &job{ctx: ctx, Request: req, requested: req}
	if req.Wants.Verdict || req.Wants.Slowdowns || req.Scenario.ModelsSenders() || req.Scenario.Slowdown > 0 {
		e.directions.chooseBusier(j)
	}
	if j.Trace != e.trace {
		e.trace, e.stages = j.Trace, stages{}
	}
	return j
}

// sources are the traffic of one analysis. The subject is the trace, or else the model.
type sources struct {
	trace, simulated *traffic // nil where there is none
	subject, sized   *traffic
}

// optionalParts each fill a field of the Result if the request wants it.
var optionalParts = []func(*Engine, *job, *study.Result, sources){
	(*Engine).addTimeline, (*Engine).addHistogram, (*Engine).addSize, (*Engine).addFit, (*Engine).addBuckets,
	(*Engine).addBound, (*Engine).addWavelets, (*Engine).addMultipliers, (*Engine).addConnections, (*Engine).addSlowdowns, (*Engine).addBloat,
}

func (e *Engine) analyse(j *job) (*study.Result, error) {
	sc := j.Scenario
	r := &study.Result{Scenario: sc, Input: j.Trace, Units: unitsOf(sc, j.Trace)}
	trace, err := e.getTrace(j)
	if err != nil {
		return nil, err
	}
	var simulated *traffic
	r.Spec, r.ModelErr = e.completeSpec(j)
	if r.ModelErr == nil {
		simulated, r.ModelErr = e.simulate(j, r.Spec, r.Units)
	}
	subject := cmp.Or(trace, simulated)
	if subject == nil {
		return nil, r.ModelErr
	}
	all := sources{trace: trace, simulated: simulated, subject: subject, sized: subject}
	if sizesTheModel(sc) && simulated != nil {
		all.sized = simulated
	}
	if err := setQueue(j, r, all); err != nil {
		return nil, err
	}
	j.fit = subject.fitKey(j)
	if j.Wants.Table {
		setTableBuffers(j, r, subject)
	}
	var wg sync.WaitGroup
	wg.Go(func() {
		e.addFindings(j, r, all)
		e.addBursts(j, r, all)
	})
	if all.sized.packets == nil || !isReplay(sc.Method) {
		wg.Wait() // a formula may build on them
	}
	wg.Go(func() { e.addDirections(j, r, all.sized, capacityTarget(r)) })
	e.addNeeds(j, r, all.sized, capacityTarget(r))
	e.addLinks(j, r, all)
	wg.Wait()
	addModelledTransfers(j, r, all.sized)
	for _, add := range optionalParts {
		add(e, j, r, all)
	}
	addCoarse(j, r, all)
	addWarnings(j, r, all)
	r.Provisional = j.provisional.Load()
	return r, nil
}

// addFindings works on the trace's slots, its arrivals and the model side by side, since they share no stage.
func (e *Engine) addFindings(j *job, r *study.Result, all sources) {
	var wg sync.WaitGroup
	var found study.Findings
	var curves []*study.Curve
	if p := all.subject.packets; p != nil && r.Service > 0 {
		wg.Go(func() { found.Arrivals, curves = p.queue(j, r) })
		if j.Wants.Peaks && all.trace != nil {
			wg.Go(func() { found.Peaks = all.trace.getPeaks(j) })
		}
	}
	if all.trace != nil {
		r.Trace = all.trace.describe(j)
	}
	if t := all.simulated; t != nil {
		r.Model = t.describe(j)
		r.Facts = modelFacts(r.Spec.Build(len(t.series.Values)), t.expected, r.Service)
		wg.Go(func() { r.Model.Queue = t.queue(j, r) })
	}
	if all.trace != nil {
		r.Trace.Queue = all.trace.queue(j, r)
	}
	wg.Wait()
	if all.simulated != nil {
		all.simulated.addTextbook(j, r)
	}
	if subject := r.Subject(); curves != nil && subject.Queue.OK() {
		subject.Arrivals = found.Arrivals
		if j.Wants.Peaks && all.trace != nil {
			r.Trace.Peaks = found.Peaks
		}
		for _, c := range curves {
			c.OfModel = subject.IsModel
		}
		q := subject.Queue.Value
		q.Curves = slices.Insert(q.Curves, 1, curves...)
	}
	for _, src := range r.Sources() {
		src.Delays = delaysOf(r, src)
	}
}

// getTrace is the trace after the scenario's what-ifs; nil if there is none.
func (e *Engine) getTrace(j *job) (*traffic, error) {
	if j.Trace == nil {
		return nil, nil
	}
	w := whatif.Of(j.Scenario)
	changed := e.changed.get(j, study.Glance, w, func() (*traffic, error) {
		t, err := newTraceTraffic(j, j.Trace, w)
		if err == nil {
			t.invariants = e.traceInvariants(j, w)
		}
		return t, err
	})
	if t := changed.Value; changed.OK() && t.packets != nil {
		if err := t.packets.getTrace(j).Err; errors.Is(err, arrivals.ErrNoRoom) {
			series := *t.series
			series.Warnings = append(slices.Clip(series.Warnings), fmt.Sprintf("the changed %s could not be kept, so all figures are from slots: %v", t.packets.read.Noun, err))
			t.series, t.packets = &series, nil
		}
	}
	return changed.Value, changed.Err
}

func (e *Engine) fitTarget(j *job) study.Outcome[*fitting.Target] {
	return e.target.get(j, study.Glance, once{}, func() (*fitting.Target, error) { return newFitTarget(j.Trace) })
}

// completeSpec fills in what the scenario leaves out of the model.
func (e *Engine) completeSpec(j *job) (model.Spec, error) {
	given := j.Scenario.Spec()
	if j.Trace == nil && given.Model == model.Measured {
		return given, model.ErrNeedsTrace
	}
	if j.Trace == nil {
		return settle(j.Scenario, given), nil
	}
	fitted := e.spec.get(j, study.Glance, given.String(), func() (model.Spec, error) {
		target := e.fitTarget(j)
		if !target.OK() {
			return given, target.Err
		}
		return target.Value.Quick(j.ctx, measure.WithVariability(given, j.Trace))
	})
	if !fitted.OK() {
		return given, fitted.Err
	}
	return fitted.Value, nil
}
