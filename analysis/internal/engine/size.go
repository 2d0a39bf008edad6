package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/sizing"
)

// A sizeKey names the traffic by its source, not its address, so that a remembered
// answer does not keep old runs in memory.
type sizeKey struct {
	subjectKey
	fit    fitKey
	target sizing.Target
	method string
}

type subjectKey struct {
	whatIf whatIf
	plan   plan
}

type capacityKey struct {
	subjectKey
	prob float64
}

func (e *Engine) subjectKey(j *job) subjectKey {
	if j.Trace != nil {
		return subjectKey{whatIf: whatIfOf(j.Scenario)}
	}
	return subjectKey{plan: e.simulation.key}
}

func (t *traffic) getSizer(j *job) (*sizing.Sizer, error) {
	s := t.sizer.get(j, study.Glance, once{}, func() (*sizing.Sizer, error) {
		if t.expected <= 0 {
			return nil, errors.New("there is no traffic to size for")
		}
		m := t.getMultiscale(j)
		if errors.Is(m.Err, study.ErrPending) {
			return nil, m.Err
		}
		return sizing.New(t.series.Values, m.Value), nil
	})
	return s.Value, s.Err
}

// solve meets a target by one method, with or without its range.
func (t *traffic) solve(j *job, method string, target sizing.Target, ranged bool) (answer sizing.Answer, err error) {
	sizer, err := t.getSizer(j)
	if err != nil {
		return answer, err
	}
	if target.Service > 0 && target.Service <= t.expected {
		u := units.Units{Work: t.series.Unit, Slot: t.series.Slot}
		return answer, fmt.Errorf("no buffer is enough: the rate, %s, is not above the mean, %s; raise the rate", u.Rate(target.Service), u.Rate(t.expected))
	}
	switch method {
	case "", "auto":
		answer, err = sizer.Auto(j.ctx, target)
	case study.Replay, study.Simulated:
		answer, err = sizer.Replay(j.ctx, target)
	case "multiscale":
		answer, err = sizer.Multiscale(j.ctx, target)
	default:
		answer, err = t.solveByFormula(j, method, target)
	}
	if err == nil && ranged {
		answer, err = sizer.WithRange(j.ctx, target, answer)
	}
	if answer.Method == study.Replay && t.simulated {
		answer.Method = study.Simulated
	}
	return answer, err
}

func (t *traffic) solveByFormula(j *job, method string, target sizing.Target) (sizing.Answer, error) {
	p, err := formulas[method](t, j)
	if err == nil && p.check != nil && target.Service > 0 {
		_, err = p.check(target.Service)
	}
	if err != nil {
		return sizing.Answer{}, fmt.Errorf("%s: %w", method, err)
	}
	answer, err := sizing.Solve(p.tail, t.expected, target)
	answer.Method = method
	return answer, err
}

// sizesTheModel says whether the method is one that only a model can answer.
func sizesTheModel(s study.Scenario) bool { return s.Method == study.Simulated || s.Method == "hoo" }

// answer meets a target by the scenario's method, with its range.
func (e *Engine) answer(j *job, remembered *stage[sizeKey, sizing.Answer], t *traffic, target sizing.Target) study.Outcome[sizing.Answer] {
	key := sizeKey{e.subjectKey(j), j.fit, target, j.Scenario.Method}
	if t.simulated {
		key.plan = e.simulation.key
	}
	return remembered.get(j, study.Complete, key, func() (sizing.Answer, error) { return t.solve(j, key.method, target, true) })
}

func (e *Engine) addSize(j *job, r *study.Result, all sources) {
	if r.Size.Err = study.ErrPending; !j.Wants.Size {
		return
	}
	t, target := all.subject, capacityTarget(r)
	curves := e.capacities.get(j, study.Complete, capacityKey{e.subjectKey(j), r.Target.Prob}, func() ([]study.CapacityCurve, error) {
		return t.capacityCurves(j, r.Target.Prob)
	})
	advice := e.advice.get(j, study.Complete, sizeKey{e.subjectKey(j), j.fit, target, ""}, func() (advice []study.Advice, err error) {
		for _, method := range study.SizingMethods()[1:] {
			if method == study.Replay && t.simulated || method == study.Simulated && !t.simulated {
				continue
			}
			answer, err := t.solve(j, method, target, false)
			advice = append(advice, study.Advice{Method: method, Outcome: study.Outcome[float64]{Value: answer.Service, Err: err}})
		}
		return advice, j.ctx.Err()
	})
	buffer := e.answer(j, &e.room, all.sized, bufferTarget(r))
	r.Size.Value, r.Size.Err = &study.SizeStudy{Curves: curves.Value, Buffer: buffer, Advice: advice.Value}, cmp.Or(curves.Err, advice.Err)
}

// capacityCurves cover buffers from a fraction of one mean slot to some thousands of them.
func (t *traffic) capacityCurves(j *job, prob float64) ([]study.CapacityCurve, error) {
	sizer, err := t.getSizer(j)
	if err != nil {
		return nil, err
	}
	from := math.Pow(10, math.Floor(math.Log10(t.expected/2)))
	to := math.Pow(10, math.Round(math.Log10(t.expected*max(10, min(2000, float64(len(t.series.Values))/30)))))
	buffers := floats.LogSpan(make([]float64, 21), from, to)
	probs := []float64{1e-2, 1e-3, 1e-5}
	if !slices.Contains(probs, prob) {
		probs = append(probs, prob)
	}
	var curves []study.CapacityCurve
	for _, p := range probs {
		capacities, err := sizer.Curve(j.ctx, p, buffers)
		if err != nil {
			return nil, err
		}
		curves = append(curves, study.CapacityCurve{Prob: p, Buffers: buffers, Capacities: capacities})
	}
	return curves, nil
}

// Size answers the one question of the size command: the buffer if the scenario
// gives a rate or a load, and otherwise the capacity. The Result holds the target,
// the units, the answer as Need, and the warnings that bear on it.
func Size(ctx context.Context, req study.Request) (*study.Result, error) {
	var e Engine
	j := &job{ctx: ctx, Request: req}
	j.Effort = study.Final
	r := &study.Result{Scenario: req.Scenario, Units: unitsOf(req.Scenario, req.Trace)}
	subject, err := e.getTrace(j)
	sized := subject
	if err == nil && (subject == nil || sizesTheModel(req.Scenario)) {
		j.Scenario.Runs = 1
		if r.Spec, err = e.completeSpec(j); err == nil {
			sized, err = e.simulate(j, r.Spec, r.Units)
		}
		subject = cmp.Or(subject, sized)
	}
	if err == nil {
		err = setQueue(r, subject.expected)
	}
	if err != nil {
		return nil, err
	}
	j.fit = subject.fitKey(j)
	target := capacityTarget(r)
	if r.SolvesBuffer() {
		target = bufferTarget(r)
	}
	r.Need.Value, err = sized.solve(j, req.Scenario.Method, target, true)
	r.Warnings = slices.Concat(subject.defects(), subject.series.Warnings, r.NeedWarnings())
	return r, cmp.Or(ctx.Err(), err)
}
