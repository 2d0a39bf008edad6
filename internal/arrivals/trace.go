package arrivals

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mfq/internal/flows"
	"mfq/internal/headers"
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
	// Captured says that they come from a capture file, which has no columns.
	Captured bool
	// Surplus is the bytes in each packet beyond an Ethernet frame without its checksum.
	Surplus int
	// Dated says that the times are Unix times.
	Dated bool
	// Flows is what the arrivals' tags stand for; nil if the source does not say who sent them.
	Flows *flows.Table
	// Source is what they were picked from; nil if that is not known.
	Source *Source
	// Headers has the latest packets of a capture that cannot be read again; nil if none are kept.
	Headers *headers.Store
	// Rearranged says that they were copied or shuffled, which cuts connections apart.
	Rearranged bool

	// ClassNames is set where the source itself has classes. An arrival's tag is then its class.
	ClassNames []string

	// TwoWay says that the source has both directions, and that they can be told apart.
	// It stays true after one is picked.
	TwoWay bool
	// Direction is the one that was picked, "rx" or "tx", or "" for all the traffic.
	Direction string
	// Host is the address that receives rx and sends tx, or "" if the source marks them itself.
	Host string
	// Paced has an entry for each shaper that the arrivals went through, in order.
	Paced []Pacing
}

// Edit returns t with its log rewritten, as by [Log.Rewrite].
func (t *Trace) Edit(ctx context.Context, edit func([]Arrival) []Arrival) (*Trace, error) {
	return t.edit(ctx, nil, edit)
}

// A choice has 1 for each tag that it wants, and 0 for the others.
type choice []uint8

// choose wants the tags that are chosen, or those that are not.
func (t *Trace) choose(chosen func(tag uint32) bool, wanted bool) choice {
	c := make(choice, t.tagCount())
	for tag := range c {
		if chosen(uint32(tag)) == wanted {
			c[tag] = 1
		}
	}
	return c
}

// tagCount is one more than the highest tag that there may be.
func (t *Trace) tagCount() int {
	if t.Flows != nil {
		return t.Flows.Len()
	}
	reader, highest := t.Reader(), int64(0)
	for from, to := range t.pieces(0, t.Len()) {
		highest = max(highest, slices.Max(reader.tagsOf(from, to)))
	}
	return int(highest) + 1
}

// Count is the number of arrivals whose tags are chosen.
func Count(t *Trace, chosen func(tag uint32) bool) (count int) {
	reader, wanted := t.Reader(), t.choose(chosen, true)
	for from, to := range t.pieces(0, t.Len()) {
		for _, tag := range reader.tagsOf(from, to) {
			count += int(wanted[tag])
		}
	}
	return count
}

func (t *Trace) edit(ctx context.Context, wanted choice, edit func([]Arrival) []Arrival) (*Trace, error) {
	log, err := t.rewrite(ctx, wanted, edit)
	if err != nil {
		return nil, err
	}
	edited := *t
	edited.Log = log
	return &edited, nil
}

// Only returns the arrivals that go in one direction, "rx" or "tx". There may be none.
// Anonymous ones keep only their times and sizes, which take half the room.
func (t *Trace) Only(ctx context.Context, direction string, anonymous bool) (*Trace, error) {
	switch {
	case direction != "rx" && direction != "tx":
		return nil, fmt.Errorf("--direction %q: use rx or tx", direction)
	case t.Flows == nil:
		return nil, errors.New("--direction needs sources and destinations, and this shows none; read a capture, or pick a table's rows with --where")
	case !t.Flows.Sides.Told:
		return nil, fmt.Errorf("--direction: the %s are not marked as sent or received, and no one host is on nearly all of them; "+
			"pick a side with --src or --dst, which take a prefix", t.Noun)
	}
	number := int64(0)
	one, err := t.edit(ctx, t.choose(t.Flows.Sides.IsSent, direction == "tx"), func(some []Arrival) []Arrival {
		for i := 0; i < len(some) && anonymous; i++ {
			number++
			some[i].Number, some[i].Tag = number, 0
		}
		return some
	})
	if err == nil {
		one.Direction = direction
	}
	return one, err
}
