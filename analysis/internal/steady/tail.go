// Package steady estimates the queue that a model builds after running for ever: by a
// rare-event method for fractional Gaussian noise, and from long runs for any other model.
package steady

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
