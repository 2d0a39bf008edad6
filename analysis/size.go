package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/sizing"
)

// A SizeStudy is what the Size view shows beside the answer itself.
type SizeStudy struct {
	Curves []CapacityCurve
	// Buffer is the least buffer that meets the target at the current rate.
	Buffer Outcome[sizing.Answer]
	Advice []Advice
}

// A CapacityCurve is the capacity needed against the buffer, at one probability.
type CapacityCurve struct {
	Prob                float64
	Buffers, Capacities []float64
}

// Advice is the capacity that one method would give for the target.
type Advice struct {
	Method string
	Outcome[float64]
}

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
		return subjectKey{whatIf: j.Scenario.whatIf()}
	}
	return subjectKey{plan: e.simulation.key}
}

func (r *Result) capacityTarget() sizing.Target {
	work, delay, _ := r.Target.Buffer.resolve(r.Units)
	return sizing.Target{Prob: r.Target.Prob, Loss: r.Target.Loss, Buffer: work, Delay: delay}
}

func (r *Result) bufferTarget() sizing.Target {
	return sizing.Target{Prob: r.Target.Prob, Loss: r.Target.Loss, Service: r.Service}
}

func (in inputs) getSizer() (*sizing.Sizer, error) {
	s := in.sizer.get(in.job, Glance, once{}, func() (*sizing.Sizer, error) {
		if in.expected <= 0 {
			return nil, errors.New("there is no traffic to size for")
		}
		m := in.getMultiscale(in.job)
		if errors.Is(m.Err, ErrPending) {
			return nil, m.Err
		}
		return sizing.New(in.series.Values, m.Value), nil
	})
	return s.Value, s.Err
}

// solve meets a target by one method, with or without its range.
func (in inputs) solve(method string, target sizing.Target, ranged bool) (answer sizing.Answer, err error) {
	sizer, err := in.getSizer()
	if err != nil {
		return answer, err
	}
	if target.Service > 0 && target.Service <= in.expected {
		u := Units{in.series.Unit, in.series.Slot}
		return answer, fmt.Errorf("no buffer is enough: the rate, %s, is not above the mean, %s; raise the rate", u.Rate(target.Service), u.Rate(in.expected))
	}
	switch method {
	case "", "auto":
		answer, err = sizer.Auto(in.job.ctx, target)
	case Replay, Simulated:
		answer, err = sizer.Replay(in.job.ctx, target)
	case "multiscale":
		answer, err = sizer.Multiscale(in.job.ctx, target)
	default:
		answer, err = in.solveByFormula(findMethod(method), target)
	}
	if err == nil && ranged {
		answer, err = sizer.WithRange(in.job.ctx, target, answer)
	}
	if answer.Method == Replay && in.simulated {
		answer.Method = Simulated
	}
	return answer, err
}

func (in inputs) solveByFormula(m *Method, target sizing.Target) (sizing.Answer, error) {
	p, err := m.prepare(in)
	if err == nil && p.check != nil && target.Service > 0 {
		_, err = p.check(target.Service)
	}
	if err != nil {
		return sizing.Answer{}, fmt.Errorf("%s: %w", m.Name, err)
	}
	answer, err := sizing.Solve(p.tail, in.expected, target)
	answer.Method = m.Name
	return answer, err
}

// sizesTheModel says whether the method is one that only a model can answer.
func (s Scenario) sizesTheModel() bool { return s.Method == Simulated || s.Method == "hoo" }

// answer meets a target by the scenario's method, with its range.
func (e *Engine) answer(j *job, remembered *stage[sizeKey, sizing.Answer], in inputs, target sizing.Target) Outcome[sizing.Answer] {
	key := sizeKey{e.subjectKey(j), in.key, target, j.Scenario.Method}
	if in.simulated {
		key.plan = e.simulation.key
	}
	return remembered.get(j, Complete, key, func() (sizing.Answer, error) { return in.solve(key.method, target, true) })
}

func (e *Engine) studySize(j *job, r *Result, in, sized inputs) Outcome[*SizeStudy] {
	target := r.capacityTarget()
	curves := e.capacities.get(j, Complete, capacityKey{e.subjectKey(j), r.Target.Prob}, func() ([]CapacityCurve, error) {
		return in.capacityCurves(r.Target.Prob)
	})
	advice := e.advice.get(j, Complete, sizeKey{e.subjectKey(j), in.key, target, ""}, func() (advice []Advice, err error) {
		for _, method := range sizingMethods()[1:] {
			if method == Replay && in.simulated || method == Simulated && !in.simulated {
				continue
			}
			answer, err := in.solve(method, target, false)
			advice = append(advice, Advice{method, Outcome[float64]{answer.Service, err}})
		}
		return advice, j.ctx.Err()
	})
	buffer := e.answer(j, &e.room, sized, r.bufferTarget())
	return Outcome[*SizeStudy]{&SizeStudy{Curves: curves.Value, Buffer: buffer, Advice: advice.Value}, cmp.Or(curves.Err, advice.Err)}
}

// capacityCurves cover buffers from a fraction of one mean slot to some thousands of them.
func (in inputs) capacityCurves(prob float64) ([]CapacityCurve, error) {
	sizer, err := in.getSizer()
	if err != nil {
		return nil, err
	}
	from := math.Pow(10, math.Floor(math.Log10(in.expected/2)))
	to := math.Pow(10, math.Round(math.Log10(in.expected*max(10, min(2000, float64(len(in.series.Values))/30)))))
	buffers := floats.LogSpan(make([]float64, 21), from, to)
	probs := []float64{1e-2, 1e-3, 1e-5}
	if !slices.Contains(probs, prob) {
		probs = append(probs, prob)
	}
	var curves []CapacityCurve
	for _, p := range probs {
		capacities, err := sizer.Curve(in.job.ctx, p, buffers)
		if err != nil {
			return nil, err
		}
		curves = append(curves, CapacityCurve{p, buffers, capacities})
	}
	return curves, nil
}

// Size answers the one question of the size command: the buffer if the scenario
// gives a rate or a load, and otherwise the capacity. The Result holds the target,
// the units, the answer as Need, and the warnings that bear on it.
func Size(ctx context.Context, req Request) (*Result, error) {
	var e Engine
	j := &job{ctx: ctx, Request: req}
	j.Effort = Final
	r := &Result{Scenario: req.Scenario, Units: req.Scenario.units(req.Trace)}
	subject, err := e.getTrace(j)
	sized := subject
	if err == nil && (subject == nil || req.Scenario.sizesTheModel()) {
		j.Scenario.Runs = 1
		if r.Spec, err = e.completeSpec(j); err == nil {
			sized, err = e.simulate(j, r.Spec, r.Units)
		}
		subject = cmp.Or(subject, sized)
	}
	if err == nil {
		err = r.setQueue(subject.expected)
	}
	if err != nil {
		return nil, err
	}
	target := r.capacityTarget()
	if r.SolvesBuffer() {
		target = r.bufferTarget()
	}
	r.Need.Value, err = inputs{sized, j, subject.fitKey(j)}.solve(req.Scenario.Method, target, true)
	r.Warnings = slices.Concat(subject.defects(), subject.series.Warnings, r.NeedWarnings())
	return r, cmp.Or(ctx.Err(), err)
}

// SolvesBuffer says whether Size was asked for a buffer, not for a capacity.
func (r *Result) SolvesBuffer() bool { return len(r.Scenario.Buffers) == 0 }
