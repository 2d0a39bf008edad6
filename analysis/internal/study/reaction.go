package study

import (
	"mfq/analysis/internal/question"
	"mfq/analysis/sizing"
)

const (
	// TCP is the method that runs a model of the senders.
	TCP = question.TCP
	// Estimate is the method that adds the replay's waits to the captured times of transfers.
	Estimate = "estimate"
)

// A Reaction is what is known of the traffic that slows down when it meets a queue: TCP, and QUIC.
type Reaction struct {
	Share float64 // of the work
	// Count is the number of transfers. It and the rest are set only if they were looked for.
	Count int
	// Need is the least rate at which all but Prob of them take at most Slowdown times as long as in the trace.
	Need           Outcome[sizing.Answer]
	Slowdown, Prob float64
	// Leads says that Need is given before the replay's.
	Leads bool
	// Captured is the rate of the captured link in work a slot; 0 if unknown.
	Captured float64
	// Now is at the result's rate, and Links at the usual rates around Need.
	Now   *TransferTimes
	Links []TransferTimes
}

// TransferTimes are the median and the 95th percentile of the transfers at a rate.
type TransferTimes struct {
	Service           float64
	Seconds, Slowdown [2]float64
}

// A BufferTrade is what senders that react meet with one buffer after another. Waits are the 99th
// percentile in slots, of the first class if there are classes.
type BufferTrade struct {
	Delays, Dropped, Waits []float64
	// FairWaits are the same with senders served fairly; nil if they are already.
	FairWaits []float64
}
