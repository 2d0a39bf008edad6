package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/whatif"
	"mfq/internal/arrivals"
	"mfq/model"
)

// start begins a job. A verdict for a reader, and any timing of transfers, is for the busier direction of a link.
func (e *Engine) start(ctx context.Context, req study.Request) *stage.Job {
	j, given := stage.NewJob(ctx, req), study.Given(req.Scenario)
	e.link = cmp.Or(e.link, new(traffic.Link))
	if req.Wants.Verdict || req.Wants.Slowdowns || given.TimesTransfers() {
		e.link.ChooseBusier(j)
	}
	if j.Trace != e.trace {
		e.trace, e.stages = j.Trace, stages{}
	}
	return j
}

// A purpose says why a question is put.
type purpose int

const (
	analysing   purpose = iota // the model is run too
	answering                  // only the answer is wanted
	sizingAlone                // the same, and a rate with no target asks for the buffer
)

// pose gets the traffic, settles the question, and starts its result.
func (e *Engine) pose(j *stage.Job, why purpose) (r *study.Result, all traffic.Sources, err error) {
	if j.Scenario.IsKendall() {
		return nil, all, errNoTraffic
	}
	if all.Trace, err = e.getTrace(j); err != nil {
		return nil, all, err
	}
	sc := j.Scenario
	var spec model.Spec
	var modelErr error
	if why == analysing || all.Trace == nil || sizesTheModel(sc) {
		if why != analysing {
			j.Scenario.Runs = 1
		}
		if spec, modelErr = e.completeSpec(j); modelErr == nil {
			all.Simulated, modelErr = e.simulator.Simulate(j, spec, cmp.Or(e.shared.run, &e.own))
		}
	}
	if modelErr != nil && (all.Trace == nil || why != analysing) {
		return nil, all, modelErr
	}
	all.Subject = cmp.Or(all.Trace, all.Simulated)
	all.Sized = all.Subject
	if sizesTheModel(sc) && all.Simulated != nil {
		all.Sized = all.Simulated
	}
	given := study.Given(sc)
	given.ForReader, given.Sizing = j.Wants.Verdict, why == sizingAlone
	if j.Question, err = question.Resolve(given, all.Facts(j, spec)); err != nil {
		return nil, all, err
	}
	j.Queue = j.Question.Queue
	if p := all.Sized.Packets; p != nil && j.Queue.Classes != "" {
		if err := p.ClassCounts(j).Err; err != nil {
			return nil, all, err
		}
	}
	if why == analysing || !solve.IsReplay(sc.Method) {
		j.Fit = all.Subject.FitKey(j)
	}
	r = study.NewResult(sc, j.Trace, j.Question)
	r.Spec, r.ModelErr = spec, modelErr
	if all.Trace != nil {
		r.Outlook = all.Trace.Outlook(j)
	}
	if t := all.Sized; !t.Simulated && t.Series.Step >= time.Second {
		r.TotalsPeak = t.Peak
	}
	r.Target.ChoseDirection = sc.Direction != j.Requested.Scenario.Direction
	return r, all, nil
}

// getTrace is the trace after the scenario's what-ifs; nil if there is none.
func (e *Engine) getTrace(j *stage.Job) (*traffic.Source, error) {
	if j.Trace == nil {
		return nil, nil
	}
	w := whatif.Of(j.Scenario)
	changed := e.changed.Get(j, study.Glance, w, func() (*traffic.Source, error) {
		t, err := traffic.FromTrace(j, j.Trace, w)
		if err == nil {
			cmp.Or(e.shared.trace, &e.own).Share(j, t)
		}
		return t, err
	})
	if t := changed.Value; changed.OK() && t.Packets != nil {
		if err := t.Packets.Trace(j).Err; errors.Is(err, arrivals.ErrNoRoom) {
			unkept := fmt.Sprintf("the changed %s could not be kept", t.Packets.Read.Noun)
			t.LackArrivals(fmt.Sprintf("%s, so all figures are from slots: %v", unkept, err), fmt.Sprintf("and %s: %v", unkept, err))
		}
	}
	return changed.Value, changed.Err
}

func (e *Engine) fitTarget(j *stage.Job) study.Outcome[*fitting.Target] {
	return e.target.Get(j, study.Glance, stage.Once{}, func() (*fitting.Target, error) { return newFitTarget(j.Trace) })
}

// completeSpec fills in what the scenario leaves out of the model.
func (e *Engine) completeSpec(j *stage.Job) (model.Spec, error) {
	given := j.Scenario.Spec()
	if j.Trace == nil && given.Model == model.Measured {
		return given, model.ErrNeedsTrace
	}
	if j.Trace == nil {
		return traffic.Settle(j.Scenario, given), nil
	}
	fitted := e.spec.Get(j, study.Glance, given.String(), func() (model.Spec, error) {
		target := e.fitTarget(j)
		if !target.OK() {
			return given, target.Err
		}
		return target.Value.Quick(j.Ctx, measure.WithVariability(given, j.Trace))
	})
	if !fitted.OK() {
		return given, fitted.Err
	}
	return fitted.Value, nil
}

// sizesTheModel says whether the method is one that only a model can answer.
func sizesTheModel(s study.Scenario) bool {
	return slices.Contains([]string{study.Simulated, study.Steady, "hoo", "cascade"}, s.Method)
}
