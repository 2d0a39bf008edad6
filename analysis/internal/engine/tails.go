package engine

import (
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/internal/notation"
	"mfq/internal/station"
)

var errOverload = errors.New("needs a load below 1")

// judgedProb is how far down the steady state's tail the formulas are judged.
const judgedProb = 1e-6

func (t *traffic) queue(j *job, r *study.Result) study.Outcome[*study.Queue] {
	if reason := r.Station.NoBacklog; reason != nil {
		return study.Outcome[*study.Queue]{Value: t.withoutBacklog(j, reason)}
	}
	replayed := t.getReplays(j, r.Service)
	if !replayed.OK() {
		return study.Outcome[*study.Queue]{Err: replayed.Err}
	}
	runs, service, target := replayed.Value, r.Service, r.Target.Work
	q := &study.Queue{Mean: runs.typical().Mean, Longest: runs.longest(), Samples: len(runs.runs) * runs.runs[0].Slots, Wait: runs.waits}
	if !t.simulated || j.Trace == nil {
		q.Percentiles = []float64{q.Wait.P99 * service, q.Wait.P999 * service}
	} else {
		q.Wait.P99 = station.Delay(level(runs.above, service, 1e-2), service)
	}

	measured := &study.Curve{Key: study.Simulated, Method: study.Simulated, OfModel: t.simulated, At: runs.above, Band: runs.band(),
		EvidenceBuffer: math.MaxFloat64, AtTarget: runs.above(target)}
	reach := runs.typical().Longest
	if !t.simulated {
		measured.Key, measured.Method, measured.EvidenceBuffer = study.Replay, study.Replay, runs.evidence
		reach = max(runs.evidence, runs.runs[0].Level(1e-2))
	}
	var wg sync.WaitGroup
	if j.Wants.Cursor && (!t.simulated || j.Trace == nil) {
		wg.Go(func() { // beside the formulas, which take as long
			above, lost := exactly(runs.whole[:1], target)
			q.Lost = lost
			if !t.simulated {
				measured.AtTarget = above
			}
		})
	}
	for _, b := range r.Buffers {
		above, lost := exactly(runs.whole, b)
		if t.starts != nil {
			above = runs.above(b)
		}
		measured.Table, q.Losses = append(measured.Table, above), append(q.Losses, lost)
	}
	if j.Wants.Table {
		q.Mean, q.LateWork = backlog(runs.whole, r.Buffers)
	}
	q.Wait.Mean = station.Delay(q.Mean, service)
	q.Curves = []*study.Curve{measured}

	// Formulas are judged against the steady state of a model alone, as far as that is known.
	reference, from := runs.above, runs.typical().Level(runs.typical().Above(0)/2)
	if t.simulated {
		measured.EvidenceBuffer = t.runReach(runs, service)
		c := t.steadyCurve(j, r)
		q.Curves = append(q.Curves, c)
		if c.Err == nil && j.Trace == nil && t.steady.isFresh(service) {
			reference, from = c.At, level(c.At, service, c.At(0)/2)
			reach = min(c.EvidenceBuffer, level(c.At, service, max(judgedProb, c.Steady.FarProb)))
		} else if (c.Err == nil || errors.Is(c.Err, study.ErrPending)) && j.Trace == nil {
			reach = 0
		}
	}
	checkpoints := checkpoints(from, reach)
	for _, m := range study.Methods {
		c := t.formulaCurve(j, m)
		if m.Variant && !slices.Contains(r.ShownCurves(), c.Key) {
			continue
		}
		c.Err = t.predict(j, c, r)
		if c.Err == nil {
			c.Miss = miss(c.At, reference, checkpoints)
		}
		q.Curves = append(q.Curves, c)
	}
	wg.Wait()
	return study.Outcome[*study.Queue]{Value: q}
}

func (t *traffic) formulaCurve(j *job, m *study.Method) *study.Curve {
	c := &study.Curve{Key: m.Name, Method: m.Name, OfModel: t.simulated}
	if t.simulated && j.Trace != nil {
		c.Key = study.ModelPrefix + m.Name
	}
	return c
}

// withoutBacklog has every curve absent, for a queue that slots and formulas do not describe.
func (t *traffic) withoutBacklog(j *job, reason error) *study.Queue {
	measured := map[bool]string{false: study.Replay, true: study.Simulated}[t.simulated]
	q := &study.Queue{Samples: len(t.series.Values), Curves: []*study.Curve{{Key: measured, Method: measured, OfModel: t.simulated}}}
	for _, m := range study.Methods {
		if !m.Variant {
			q.Curves = append(q.Curves, t.formulaCurve(j, m))
		}
	}
	for _, c := range q.Curves {
		c.Err = reason
	}
	return q
}

func (t *traffic) predict(j *job, c *study.Curve, r *study.Result) error {
	service, target := r.Service, r.Target.Work
	if service <= t.expected {
		return errOverload
	}
	p, err := formulas[c.Method](t, j)
	if err == nil && p.check != nil {
		c.Note, err = p.check(service)
	}
	if err != nil {
		return err
	}
	c.At, c.Variant = func(buffer float64) float64 { return p.tail(service, buffer) }, p.variant
	c.AtTarget, c.EvidenceBuffer, c.EvidenceProb = c.At(target), math.MaxFloat64, p.extrapolates
	for _, b := range r.Buffers {
		c.Table = append(c.Table, c.At(b))
	}
	if math.IsNaN(c.AtTarget + floats.Sum(c.Table)) {
		return errors.New("is undefined for this traffic")
	}
	if p.scale != nil && c.AtTarget > 0 && c.AtTarget < 1 {
		c.Scale = p.scale(service, target)
	}
	if p.multifractal != nil {
		bound := p.multifractal.lesser(service, target)
		c.Eq4 = &study.OrderSearch{Best: bound.Optimum(service, target)}
		c.Eq4.Q, c.Eq4.LogP = bound.Objective(service, target)
		c.Note = bound.moments() + ", best q = " + notation.Number(c.Eq4.Best.Q)
		if c.Eq4.Best.AtEdge {
			c.Note += " (edge)"
		}
		if p.variant != nil && p.variant.Fitted != "" {
			c.Note = p.variant.Fitted + "; " + c.Note
		}
	}
	return nil
}

// checkpoints are the buffers at which formulas are judged: from where the tail has
// fallen to half of P[Q > 0], up to reach.
func checkpoints(from, reach float64) []float64 {
	if from <= 0 || reach <= from {
		return nil
	}
	return floats.LogSpan(make([]float64, 10), from, 0.99*reach)
}

// miss is exp(mean |ln ratio|), inverted where the formula is mostly too low. A
// ratio counts as at most a million.
func miss(formula, reference func(float64) float64, buffers []float64) float64 {
	var size, bias float64
	for _, b := range buffers {
		gap := math.Log(max(1e-6, min(1e6, formula(b)/reference(b))))
		size, bias = size+math.Abs(gap), bias+gap
	}
	if len(buffers) == 0 || math.IsNaN(size) {
		return 0
	}
	return math.Exp(math.Copysign(size, bias) / float64(len(buffers)))
}
