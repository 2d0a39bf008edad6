package queue

import "mfq/internal/lindley"

type (
	// A Distribution is the law of the queue length over one replay, in bins under 1.6% wide.
	// Above and Level interpolate, for plots and fits; Overflow and Examine are exact.
	Distribution = lindley.Distribution
	// A BusyPeriod is a run of slots [Start, End) that end with work queued.
	BusyPeriod = lindley.BusyPeriod
)

// Replay runs x through the queue, starting empty.
func Replay(x []float64, service float64) *Distribution { return lindley.Replay(x, service) }

// ReplayAt is the law of the queue that the given slots, in order, find on arrival.
func ReplayAt(x []float64, service float64, slots []int) *Distribution {
	return lindley.ReplayAt(x, service, slots)
}

// Advance runs x through a queue that holds start, and returns its last and its greatest length.
func Advance(x []float64, service, start float64) (last, longest float64) {
	return lindley.Advance(x, service, start)
}

// Overflow is exactly the share of slots that end with more than buffer queued, and the
// share of work that a queue holding at most buffer turns away.
func Overflow(x []float64, service, buffer float64) (above, lost float64) {
	return lindley.Overflow(x, service, buffer)
}

// LongestBusyPeriods returns at most count busy periods, the longest first.
func LongestBusyPeriods(x []float64, service float64, count int) []BusyPeriod {
	return lindley.Longest(x, service, count)
}
