package study

import (
	"math"
	"sort"
)

// ModelMiss is a fit's "misses by" at the result's own load: the typical factor between the buffer
// quantiles of the simulation and of the replay. It is 0 if they cannot be compared.
func (r *Result) ModelMiss() float64 {
	replay, simulated := r.Curve(Replay), r.Curve(Simulated)
	if replay == nil || simulated == nil || replay.Err != nil || simulated.Err != nil || r.Model.Shortened || r.Trace.Mean <= 0 {
		return 0
	}
	// ln(1 + b/m), in steps of 2% up to the most that 2^24 slots can queue.
	const step, steps = 0.02, 850
	logQuantile := func(c *Curve, prob float64) float64 {
		return step * float64(sort.Search(steps, func(i int) bool { return c.At(r.Trace.Mean*math.Expm1(step*float64(i))) <= prob }))
	}
	probs := []float64{1e-1, 3.16e-2, 1e-2, 3.16e-3, 1e-3}
	var sum float64
	for _, prob := range probs {
		sum += math.Abs(logQuantile(simulated, prob) - logQuantile(replay, prob))
	}
	return math.Exp(sum / float64(len(probs)))
}

// SetBaseline makes a curve the one that its source's formulas are compared with, at these buffers.
func SetBaseline(c *Curve, buffers []float64) { c.judgedAt = buffers }

// Judge gives a formula its Miss.
func Judge(c, baseline *Curve) {
	c.Miss, c.crosses = c.MissAgainst(baseline)
	c.baseline = baseline
}

// Baseline is the curve that the others are compared with; nil if there is none.
func (q *Queue) Baseline() *Curve {
	if q == nil {
		return nil
	}
	for _, c := range q.Curves {
		if c.judgedAt != nil {
			return c
		}
	}
	return nil
}

// MissAgainst is exp(mean |ln ratio|) to a baseline, inverted where c is mostly too low, or 0 if they cannot be compared.
// A ratio counts as at most a million. c crosses the baseline if a fifth or more of the gap is on the other side.
func (c *Curve) MissAgainst(baseline *Curve) (miss float64, crosses bool) {
	switch {
	case baseline == nil || baseline == c || baseline.judgedAt == nil || c.Err != nil || c.Method == ArrivalsCurve || c.Method == TheoryCurve:
		return 0, false
	case baseline == c.baseline:
		return c.Miss, c.crosses
	}
	var size, bias float64
	for _, b := range baseline.judgedAt {
		gap := math.Log(max(1e-6, min(1e6, c.At(b)/baseline.At(b))))
		size, bias = size+math.Abs(gap), bias+gap
	}
	if math.IsNaN(size) {
		return 0, false
	}
	return math.Exp(math.Copysign(size, bias) / float64(len(baseline.judgedAt))), math.Abs(bias) < 0.6*size
}
