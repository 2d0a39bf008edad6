package findings

import (
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/formula"
	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/internal/notation"
	"mfq/internal/station"
)

var errOverload = errors.New("needs a load below 1")

// judgedProb is how far down the steady state's tail the formulas are judged.
const judgedProb = 1e-6

func describeQueue(j *stage.Job, t *traffic.Source, r *study.Result) study.Outcome[*study.Queue] {
	if reason := r.Station.NoBacklog; reason != nil {
		return study.Outcome[*study.Queue]{Value: withoutBacklog(j, t, reason)}
	}
	replayed := t.Replays(j, r.Service)
	if !replayed.OK() {
		return study.Outcome[*study.Queue]{Err: replayed.Err}
	}
	runs, service, target := replayed.Value, r.Service, r.Target.Work
	q := &study.Queue{Mean: runs.Typical().Mean, Longest: runs.Longest(), Samples: len(runs.Runs) * runs.Runs[0].Slots, Wait: runs.Waits, Lost: runs.Lost}
	if !t.Simulated || j.Trace == nil {
		q.Percentiles = []float64{q.Wait.P99 * service, q.Wait.P999 * service}
	} else {
		q.Wait.P99 = station.Delay(Level(runs.Above, service, 1e-2), service)
	}

	measured := &study.Curve{Key: study.Simulated, Method: study.Simulated, OfModel: t.Simulated, At: runs.Above, Band: runs.Band(),
		EvidenceBuffer: math.MaxFloat64, AtTarget: runs.Above(target)}
	reach := runs.Typical().Longest
	if !t.Simulated {
		measured.Key, measured.Method, measured.EvidenceBuffer = study.Replay, study.Replay, runs.Evidence
		reach = max(runs.Evidence, runs.Runs[0].Level(1e-2))
	}
	var wg sync.WaitGroup
	if j.Wants.Cursor && (!t.Simulated || j.Trace == nil) {
		wg.Go(func() { // beside the formulas, which take as long
			above, lost := runs.Exactly(j, 1, target)
			q.Lost = lost
			if !t.Simulated {
				measured.AtTarget = above
			}
		})
	}
	for _, b := range r.Buffers {
		above, lost := runs.Exactly(j, len(runs.Whole), b)
		if t.Starts != nil {
			above = runs.Above(b)
		}
		measured.Table, q.Losses = append(measured.Table, above), append(q.Losses, lost)
	}
	if j.Wants.Table {
		q.Mean, q.LateWork = runs.Backlog(r.Buffers)
	}
	q.Wait.Mean = station.Delay(q.Mean, service)
	q.Curves = []*study.Curve{measured}

	// Formulas are judged against the steady state of a model alone, as far as that is known.
	reference, from := measured, runs.Typical().Level(runs.Typical().Above(0)/2)
	if t.Simulated {
		measured.EvidenceBuffer = runReach(t, runs, service)
		c := steadyCurve(j, t, r)
		q.Curves = append(q.Curves, c)
		if c.Err == nil && j.Trace == nil && t.Steady.IsFresh(service) {
			reference, from = c, Level(c.At, service, c.At(0)/2)
			reach = min(c.EvidenceBuffer, Level(c.At, service, max(judgedProb, c.Steady.FarProb)))
		} else if (c.Err == nil || errors.Is(c.Err, study.ErrPending)) && j.Trace == nil {
			reach = 0
		}
	}
	study.SetBaseline(reference, checkpoints(from, reach))
	for _, m := range study.Methods {
		c := formulaCurve(j, t, m)
		if m.Variant && !slices.Contains(r.ShownCurves(), c.Key) {
			continue
		}
		c.Err = predict(j, t, c, r)
		if c.Err == nil {
			study.Judge(c, reference)
		}
		q.Curves = append(q.Curves, c)
	}
	wg.Wait()
	return study.Outcome[*study.Queue]{Value: q}
}

func formulaCurve(j *stage.Job, t *traffic.Source, m *study.Method) *study.Curve {
	c := &study.Curve{Key: m.Name, Method: m.Name, OfModel: t.Simulated}
	if t.Simulated && j.Trace != nil {
		c.Key = study.ModelPrefix + m.Name
	}
	return c
}

// withoutBacklog has every curve absent, for a queue that slots and formulas do not describe.
func withoutBacklog(j *stage.Job, t *traffic.Source, reason error) *study.Queue {
	measured := map[bool]string{false: study.Replay, true: study.Simulated}[t.Simulated]
	q := &study.Queue{Samples: len(t.Series.Values), Curves: []*study.Curve{{Key: measured, Method: measured, OfModel: t.Simulated}}}
	for _, m := range study.Methods {
		if !m.Variant {
			q.Curves = append(q.Curves, formulaCurve(j, t, m))
		}
	}
	for _, c := range q.Curves {
		c.Err = reason
	}
	return q
}

func predict(j *stage.Job, t *traffic.Source, c *study.Curve, r *study.Result) error {
	service, target := r.Service, r.Target.Work
	if service <= t.Expected {
		return errOverload
	}
	if r.Station.Finite {
		return question.ErrUnlimited
	}
	settled := *j
	settled.Scenario.Model = r.Spec // with what was fitted to the trace
	p, err := formula.Ready(&settled, t, c.Method)
	if err == nil && p.Check != nil {
		c.Note, err = p.Check(service)
	}
	if err != nil {
		return err
	}
	c.At, c.Variant = func(buffer float64) float64 { return p.Tail(service, buffer) }, p.Variant
	c.AtTarget, c.EvidenceBuffer, c.EvidenceProb = c.At(target), math.MaxFloat64, p.Extrapolates
	if p.Reach != nil {
		c.EvidenceBuffer = p.Reach(service)
	}
	for _, b := range r.Buffers {
		c.Table = append(c.Table, c.At(b))
	}
	if math.IsNaN(c.AtTarget + floats.Sum(c.Table)) {
		return errors.New("is undefined for this traffic")
	}
	if p.Scale != nil && c.AtTarget > 0 && c.AtTarget < 1 {
		c.Scale = p.Scale(service, target)
	}
	if p.Multifractal != nil {
		bound := p.Multifractal.Lesser(service, target)
		c.Eq4 = &study.OrderSearch{Best: bound.Optimum(service, target)}
		c.Eq4.Q, c.Eq4.LogP = bound.Objective(service, target)
		c.Note = bound.Moments() + ", best q = " + notation.Number(c.Eq4.Best.Q)
		if c.Eq4.Best.AtEdge {
			c.Note += " (edge)"
		}
		if p.Variant != nil && p.Variant.Fitted != "" {
			c.Note = p.Variant.Fitted + "; " + c.Note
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
