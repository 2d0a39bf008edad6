package analysis

import (
	"errors"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/queue"
)

// A Queue is what one source does to the queue at the current service rate.
type Queue struct {
	Mean, Longest float64
	Samples       int       // how many times the queue was looked at, over all runs
	Percentiles   []float64 // the queue that 1% and 0.1% of slots pass; for the subject only
	// Lost is the share of work lost with the target's buffer, and Losses with each
	// of Result.Buffers. The first needs Wants.Cursor, and is for the subject only.
	Lost   float64
	Losses []float64
	Curves []*Curve // the replay or simulation, then each formula
}

// A Curve is one method's P[Q > b] for one source.
type Curve struct {
	Key     string // as --curves names it
	Method  string
	OfModel bool
	Err     error // why the method does not apply; if set, the rest is empty

	At   func(buffer float64) float64
	Band func(buffer float64) (low, high float64) // 95%; nil if there is none
	// Past EvidenceBuffer, or below EvidenceProb, the curve has little evidence.
	EvidenceBuffer, EvidenceProb float64

	AtTarget float64
	Table    []float64 // at each of Result.Buffers
	// Scale is the critical time scale at the target, in slots; 0 if there is none.
	Scale float64
	// Miss is the typical factor between a formula and the replay or simulation:
	// above 1 if the formula is mostly higher, 0 if they cannot be compared.
	Miss float64
	Note string
	Eq4  *Eq4
}

// Eq4 is the minimisation over q behind a multifractal curve, at the target.
type Eq4 struct {
	Best    queue.Optimum
	Q, LogP []float64
}

// Measured says whether the curve comes from running a queue.
func (c *Curve) Measured() bool { return c.Method == Replay || c.Method == Simulated }

var errOverload = errors.New("needs a load below 1")

func (t *traffic) queue(j *job, r *Result, key fitKey) Outcome[*Queue] {
	replayed := t.getReplays(j, r.Service)
	if !replayed.OK() {
		return Outcome[*Queue]{Err: replayed.Err}
	}
	runs, service, target := replayed.Value, r.Service, r.Target.Work
	q := &Queue{Mean: runs.typical().Mean, Longest: runs.longest(), Samples: len(runs.runs) * runs.runs[0].Slots, Percentiles: runs.percentiles}

	measured := &Curve{Key: Simulated, Method: Simulated, OfModel: t.simulated, At: runs.above, Band: runs.band(),
		EvidenceBuffer: math.MaxFloat64, AtTarget: runs.above(target)}
	reach := runs.typical().Longest
	if !t.simulated {
		measured.Key, measured.Method, measured.EvidenceBuffer = Replay, Replay, runs.evidence
		reach = max(runs.evidence, runs.runs[0].Level(1e-2))
	}
	if j.Wants.Cursor && (!t.simulated || j.Trace == nil) {
		exact := t.atTarget.get(j, Glance, [2]float64{service, target}, func() (pair [2]float64, _ error) {
			pair[0], pair[1] = exactly(t.runs[:1], service, target)
			return pair, nil
		}).Value
		if q.Lost = exact[1]; !t.simulated {
			measured.AtTarget = exact[0]
		}
	}
	for _, b := range r.Buffers {
		above, lost := exactly(t.runs, service, b)
		if t.starts != nil {
			above = runs.above(b)
		}
		measured.Table, q.Losses = append(measured.Table, above), append(q.Losses, lost)
	}
	q.Curves = []*Curve{measured}

	checkpoints := checkpoints(runs, reach)
	for _, m := range Methods {
		c := &Curve{Key: m.Name, Method: m.Name, OfModel: t.simulated}
		if t.simulated && j.Trace != nil {
			c.Key = modelPrefix + m.Name
		}
		if m.Variant && !slices.Contains(r.ShownCurves(), c.Key) {
			continue
		}
		if c.Err = c.predict(m, inputs{t, j, key}, r); c.Err == nil {
			c.Miss = miss(c.At, runs.above, checkpoints)
		}
		q.Curves = append(q.Curves, c)
	}
	return Outcome[*Queue]{Value: q}
}

func (c *Curve) predict(m *Method, in inputs, r *Result) error {
	service, target := r.Service, r.Target.Work
	if service <= in.expected {
		return errOverload
	}
	p, err := m.prepare(in)
	if err == nil && p.check != nil {
		c.Note, err = p.check(service)
	}
	if err != nil {
		return err
	}
	c.At = func(buffer float64) float64 { return p.tail(service, buffer) }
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
	if p.eq4 != nil {
		c.Eq4 = &Eq4{Best: p.eq4.Optimum(service, target)}
		c.Eq4.Q, c.Eq4.LogP = p.eq4.Objective(service, target)
		if c.Note = "best q = " + Number(c.Eq4.Best.Q); c.Eq4.Best.AtEdge {
			c.Note += " (edge)"
		}
	}
	return nil
}

// checkpoints are the buffers at which formulas are judged: from where the tail has
// fallen to half of P[Q > 0], up to reach.
func checkpoints(runs *replays, reach float64) []float64 {
	d := runs.typical()
	from := d.Level(d.Above(0) / 2)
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

// Curves lists every curve: the trace's, then the model's.
func (r *Result) Curves() []*Curve {
	var curves []*Curve
	for _, s := range r.Sources() {
		if s.Queue.OK() {
			curves = append(curves, s.Queue.Value.Curves...)
		}
	}
	return curves
}

// Curve finds a curve by its key, or returns nil.
func (r *Result) Curve(key string) *Curve {
	key = r.curveKey(key)
	for _, c := range r.Curves() {
		if c.Key == key {
			return c
		}
	}
	return nil
}

func (r *Result) curveKey(key string) string {
	if key == predicted {
		key = modelPrefix + r.Spec.Model.Formula
	}
	if r.Trace == nil {
		return strings.TrimPrefix(key, modelPrefix)
	}
	return key
}

// orDefault is a choice of curves, or the usual few if there is none.
func (r *Result) orDefault(chosen []string) []string {
	switch {
	case len(chosen) > 0:
		return chosen
	case r.Trace == nil:
		return []string{Simulated, predicted, "poisson"}
	}
	return []string{Replay, "multiscale", Simulated, predicted}
}

// CurveKeys resolves a choice of curves, such as Scenario.Curves, to keys of Curves.
func (r *Result) CurveKeys(chosen []string) (keys []string) {
	for _, key := range r.orDefault(chosen) {
		if key = r.curveKey(key); !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// ShownCurves lists the keys of the curves to draw.
func (r *Result) ShownCurves() []string { return r.CurveKeys(r.Scenario.Curves) }

// ToggleCurve switches one curve of a choice on or off. The last one stays on.
func (r *Result) ToggleCurve(chosen []string, key string) []string {
	keys, chosen := r.CurveKeys(chosen), slices.Clone(r.orDefault(chosen))
	if !slices.Contains(keys, key) {
		return append(chosen, key)
	}
	return slices.DeleteFunc(chosen, func(k string) bool { return r.curveKey(k) == key && len(keys) > 1 })
}
