package measure

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/queue"
	"mfq/analysis/sizing"
)

// PowerLawWith is eq. 10 of Liu and Baras with α known: β is the mean of P[Q > x] x^(α−1). Like
// queue.InferPowerLaw, it takes x where the tail falls from a third to a fiftieth of P[Q > 0].
func PowerLawWith(alpha float64, above func(buffer float64) float64) (queue.PowerLaw, error) {
	var ends []float64
	for _, fall := range []float64{3, 50} {
		a, err := sizing.Solve(func(_, b float64) float64 { return above(b) }, 0, sizing.Target{Prob: above(0) / fall, Service: 1})
		if err != nil || !(a.Buffer > 0) {
			return queue.PowerLaw{}, errors.New("the queue is too seldom busy to show a tail; raise the load or --slots")
		}
		ends = append(ends, math.Log(0.99*a.Buffer))
	}
	terms := floats.Span(make([]float64, 16), ends[0], ends[1])
	for i, logX := range terms {
		terms[i] = math.Log(above(math.Exp(logX))) + (alpha-1)*logX
	}
	return queue.PowerLaw{Alpha: alpha, LogBeta: floats.LogSumExp(terms) - math.Log(float64(len(terms)))}, nil
}
