// Package engine turns a Scenario into a Result, in stages that rerun only when their inputs change.
package engine

import (
	"context"
	"sync"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/findings"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/verdict"
	"mfq/analysis/internal/whatif"
	"mfq/internal/textbook"
	"mfq/model"
	"mfq/sample"
)

// An Engine remembers each stage of the last analysis, so that the next reruns only
// what has changed. The zero value is ready, and calls take turns.
type Engine struct {
	mu    sync.Mutex
	trace *sample.Series
	stages
	link *traffic.Link
	// reader gives the verdict for a reader, beside an analysis with other defaults.
	reader *Engine
	// The engine has its own cache of invariants, unless a Family has it share another's.
	own    traffic.InvariantCache
	shared struct{ trace, run *traffic.InvariantCache }
}

// stages are forgotten together when the trace changes.
type stages struct {
	changed     stage.Stage[whatif.Change, *traffic.Source]
	target      stage.Stage[stage.Once, *fitting.Target]
	spec        stage.Stage[string, model.Spec]
	simulator   traffic.Simulator
	judge       verdict.Judge
	slowdowns   stage.Stage[verdict.GoalKey, []study.TransferTimes]
	bloat       stage.Stage[bloatKey, *study.BufferTrade]
	buckets     stage.Stage[traffic.InQueue, []study.Bucket]
	advice      stage.Stage[verdict.SearchKey, []study.Advice]
	capacities  stage.Stage[capacityKey, []study.CapacityCurve]
	timeline    stage.Stage[timelineKey, *study.Timeline]
	histogram   stage.Stage[[2]*traffic.Source, *study.Histogram]
	bound       stage.Stage[uint64, *study.HurstBound]
	connections stage.Stage[stage.Once, *study.Connections]
	topSenders  stage.Stage[topSendersKey, []study.TopSender]
	wavelets    stage.Stage[waveletsKey, []study.Stretch]
	course      stage.Stage[string, textbook.Simulation]
	survey
}

// Analyse works out as much of the request as its effort allows. It fails only if
// the scenario cannot be applied at all, or if ctx ends.
func (e *Engine) Analyse(ctx context.Context, req study.Request) (*study.Result, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	r, err := e.analyse(e.start(ctx, req))
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return r, err
}

// optionalParts each fill a field of the Result if the request wants it.
var optionalParts = []func(*Engine, *stage.Job, *study.Result, traffic.Sources){
	(*Engine).addTimeline, (*Engine).addHistogram, (*Engine).addSize, (*Engine).addFit, (*Engine).addBuckets, (*Engine).addTopSenders,
	(*Engine).addBound, (*Engine).addWavelets, (*Engine).addMultipliers, (*Engine).addConnections, (*Engine).addSlowdowns, (*Engine).addBloat,
}

func (e *Engine) analyse(j *stage.Job) (*study.Result, error) {
	if j.Scenario.IsKendall() {
		return e.analyseKendall(j)
	}
	if r := e.onlyCourse(j); r != nil {
		return r, nil
	}
	r, all, err := e.pose(j, analysing)
	if err != nil {
		return nil, err
	}
	if q, ok := ggQueue(j, r.Spec, j.Question); ok {
		r.Course = e.solveCourse(j, q)
	}
	if j.Wants.Table {
		findings.SetTableBuffers(j, r, all.Subject)
	}
	var wg sync.WaitGroup
	wg.Go(func() {
		findings.Add(j, r, all)
		findings.AddBursts(j, r, all)
	})
	if all.Sized.Packets == nil || !solve.IsReplay(j.Scenario.Method) {
		wg.Wait() // a formula may build on them
	}
	if j.Wants.Spare && !j.Wants.Need && !j.Wants.Size && !r.Station.Reacts {
		verdict.LeaveUndecided(j, r, all)
		r.Need.Err = study.ErrPending
	} else {
		e.judge.Decide(j, r, all, e.link)
		e.judge.AddLinks(j, r, all.Sized)
	}
	wg.Wait()
	verdict.AddServedTimes(j, r, all.Sized)
	addCure(j, r, all.Subject)
	for _, add := range optionalParts {
		add(e, j, r, all)
	}
	verdict.AddNotes(r, findings.Doubts(r, all.Subject)...)
	e.addHeadline(j, r)
	r.Provisional = j.IsProvisional()
	return r, nil
}
