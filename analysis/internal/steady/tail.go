// Package steady estimates the queue that a model builds after running for ever: by a
// rare-event method for fractional Gaussian noise, and from long runs for any other model.
package steady

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Tail is the steady state's P[Q > b] at one service rate.
type Tail struct {
	At   func(buffer float64) float64
	Band func(buffer float64) (low, high float64) // 95%, for the sampling error
	// Mean is the mean queue. It may be +Inf.
	Mean float64
	// Past Reach, At is only a lower bound, for the reason in Limit.
	Reach float64
	Limit string
	// MeanAtLeast says that much of Mean comes from past Reach.
	MeanAtLeast bool
	// Slots is the length of the runs, or 0 if the tail was not measured from runs.
	Slots int
}

// StudentBand is the 95% interval for the mean of so many independent estimates of P[Q > b].
// It is taken on the log scale, since far out a few runs hold all of the tail and a
// symmetric interval would go below zero.
func StudentBand(count int, estimates func(buffer float64) []float64) func(buffer float64) (low, high float64) {
	n := float64(count)
	student := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) / math.Sqrt(n)
	return func(buffer float64) (low, high float64) {
		mean, sd := stat.MeanStdDev(estimates(buffer), nil)
		if mean == 0 {
			return 0, 0
		}
		return spread(mean, student*sd/mean)
	}
}

// spread is an interval that is symmetric on the log scale.
func spread(p, logReach float64) (low, high float64) {
	return p / math.Exp(logReach), min(1, p*math.Exp(logReach))
}
