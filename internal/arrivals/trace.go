package arrivals

import "time"

// A Trace is the arrivals behind a series of slots, with what their source says about them.
type Trace struct {
	*Log
	// Origin is the time at which the series' first slot starts.
	Origin int64
	// Tick is the resolution of the clock that stamped them.
	Tick time.Duration
	// Noun is what they are: "packets", "requests", "events".
	Noun string
	// LinkRate is the speed in bit/s of the interface that they were captured on; 0 if unknown.
	LinkRate float64
}
