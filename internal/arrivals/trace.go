package arrivals

import (
	"context"
	"errors"
	"time"
)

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
	// Dated says that the times are Unix times.
	Dated bool

	// TwoWay says that the source has both directions, and that they can be told apart.
	// It stays true after one is picked.
	TwoWay bool
	// Direction is the one that was picked, "rx" or "tx", or "" for all the traffic.
	Direction string
	// Host is the address that receives rx and sends tx, or "" if the source marks them itself.
	Host string
}

// Only returns the arrivals that go in one direction, "rx" or "tx".
func (t *Trace) Only(ctx context.Context, direction string) (*Trace, error) {
	return nil, errors.New("the directions cannot be told apart")
}
