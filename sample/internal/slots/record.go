// Package slots counts records into equal slots. It picks the slot, finds the
// earliest timestamp, and turns rates and running counters into work, in one pass
// and in memory that follows the number of slots.
package slots

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

const (
	// MostSlots is the longest series that can be read.
	MostSlots = 1 << 24
	// MostTime bounds a timestamp either side of zero, so that differences fit an
	// int64. As a date it falls in the year 2116.
	MostTime = 1<<62 - 1
)

// ErrEmpty is wrapped by every error that says there is nothing to count.
var ErrEmpty = errors.New("no data")

// A Record is one packet or row.
type Record struct {
	At   int64 // nanoseconds from any origin, within ±MostTime
	Work float64
}

// A Kind says what a record's value means.
type Kind int

const (
	Unknown Kind = iota // Series if the records are evenly spaced, else Events
	Events              // work that arrived at an instant
	Gaps                // Events whose times the reader added up from the gaps between them
	Series              // work in the step that starts at the record
	Rate                // work a second over that step
	Counter             // work since some earlier time
)

var kindNames = []string{"", "events", "gaps", "series", "rate", "counter"}

// ParseKind reads the value of --kind.
func ParseKind(name string) (Kind, bool) {
	i := slices.Index(kindNames, name)
	return Kind(max(i, 0)), i >= 0
}

// A Form describes the records of one input.
type Form struct {
	Kind       Kind
	Clockless  bool          // the records are consecutive steps, and At is unused
	Step       time.Duration // the length of a clockless record, if the input states it
	Scale      float64       // units in one of Work; 0 means 1
	Unit, Noun string
}

// A Sink takes what a reader finds in one input.
type Sink interface {
	Begin(Form) error
	Add([]Record) error  // does not keep the slice
	Describe(how string) // replaces any earlier description
	Warn(text string)
}

// Count writes n and a plural noun, made singular for one.
func Count(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun[:len(noun)-1]
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Rough writes a length of time to about three figures.
func Rough(ns int64) string {
	const day = 24 * time.Hour
	d := time.Duration(ns)
	switch {
	case d >= 2*365*day:
		return fmt.Sprintf("%.3g years", d.Hours()/24/365.25)
	case d >= 3*day:
		return fmt.Sprintf("%.3g days", d.Hours()/24)
	}
	figure := time.Duration(1)
	for figure < time.Second && d/figure >= 10000 {
		figure *= 10
	}
	return d.Round(figure).String()
}

// BothDirections opens the clause of a summary that warns of two-way traffic.
const BothDirections = "both directions mixed"
