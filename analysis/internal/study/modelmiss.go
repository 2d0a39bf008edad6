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
