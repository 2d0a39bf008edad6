package study

import (
	"slices"
	"strings"

	"mfq/analysis/queue"
	"mfq/internal/station"
	"mfq/model"
)

// A Queue is what one source does to the queue at the current service rate.
type Queue struct {
	Mean, Longest float64
	Samples       int       // how many times the queue was looked at, over all runs
	Percentiles   []float64 // the queue that 1% and 0.1% of slots pass; for the subject only
	// Wait is how long work that arrives at any one time must wait, in slots.
	Wait station.Waits
	// Lost is the share of work lost with the target's buffer, and Losses with each
	// of Result.Buffers. The first needs Wants.Cursor, and is for the subject only.
	Lost   float64
	Losses []float64
	// LateWork is the share of work that arrives above each of Result.Buffers. With it, Mean is exact.
	LateWork []float64
	Curves   []*Curve // the replay or simulation, then the arrivals' or the steady state, then each formula
}

// A Curve is one method's P[Q > b] for one source.
type Curve struct {
	Key     string // as --curves names it
	Method  string
	Class   string // the name of the class that it is for, if any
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
	// Miss is the typical factor between a formula and the replay, steady state or simulation:
	// above 1 if the formula is mostly higher, 0 if they cannot be compared.
	Miss float64
	Note string
	Eq4  *OrderSearch
	// Variant is set where eq. 4 was given another τ₀(q) or c(q) than the source's own.
	Variant *Variant
	// Steady is set for the steady state, which past EvidenceBuffer is only a lower bound.
	Steady *SteadyState

	// A baseline has the buffers at which others are compared with it. The others keep the one that gave their Miss.
	judgedAt []float64
	baseline *Curve
	crosses  bool
}

// A SteadyState is what else is known of a model's queue after running for ever.
type SteadyState struct {
	Mean        float64 // the mean queue, which may be +Inf
	MeanAtLeast bool
	Percentiles []float64     // as in Queue
	Wait        station.Waits // without a median or a longest
	Limit       string        // why the curve is a lower bound past its EvidenceBuffer
	// The curve is known down to FarProb, which it reaches at FarBuffer.
	FarBuffer, FarProb float64
}

// An OrderSearch is the minimisation over q behind a multifractal curve, at the target.
type OrderSearch struct {
	Best    queue.Optimum
	Q, LogP []float64
}

// Measured says whether the curve comes from running a queue.
func (c *Curve) Measured() bool {
	return c.Method == Replay || c.Method == Simulated || c.Method == ArrivalsCurve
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
		key = ModelPrefix + r.Spec.Model.Formula
		if r.Trace == nil && r.Model != nil && r.Model.Textbook != nil {
			key = TheoryCurve
		} else if r.Spec.Model == model.Measured { // it has no closed form, so the trace's formula predicts
			key = r.Spec.Model.Formula
		}
	}
	if r.Trace == nil {
		return strings.TrimPrefix(key, ModelPrefix)
	}
	return key
}

// orDefault is a choice of curves, or the usual few if there is none.
func (r *Result) orDefault(chosen []string) []string {
	switch {
	case len(chosen) > 0:
		return chosen
	case r.Station.NoWait != nil || r.Station.Classes != nil || r.Station.Chosen && r.Trace != nil:
		keys := []string{ArrivalsCurve}
		for class := range r.Station.Classes {
			keys = append(keys, ClassCurve(class))
		}
		if r.Trace == nil && r.Model != nil && r.Model.Textbook != nil && r.Model.Textbook.AtTarget.Late.OK() {
			keys = append(keys, predicted)
		}
		return keys
	case r.Station.Finite: // no formula applies
		return slices.DeleteFunc([]string{Replay, Simulated}, func(key string) bool { return key == Replay && r.Trace == nil })
	case r.Trace == nil && r.Target.Noun != "" && r.Target.PerArrival:
		return []string{ArrivalsCurve, predicted}
	case r.Trace == nil:
		return []string{Steady, Simulated, predicted, "poisson"}
	case r.Trace.Noun != "":
		return []string{ArrivalsCurve, Replay, Simulated, predicted}
	}
	return []string{Replay, "multiscale", Simulated, predicted}
}

// CurveKeys resolves a choice of curves, such as Scenario.Curves, to keys of Curves.
func (r *Result) CurveKeys(chosen []string) (keys []string) {
	for _, key := range r.orDefault(chosen) {
		key = r.curveKey(key)
		if !slices.Contains(keys, key) {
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
