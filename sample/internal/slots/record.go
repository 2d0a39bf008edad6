// Package slots counts records into equal slots. It picks the slot, finds the
// earliest timestamp, and turns rates and running counters into work, in one pass
// and in memory that follows the number of slots.
package slots

import (
	"errors"
	"slices"
	"time"

	"mfq/internal/doubt"
	"mfq/internal/flows"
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

// A Mark says which record of its input a record is, and who sent it.
type Mark = flows.Mark

// A Share lets a record use the mark of an earlier one.
type Share = flows.Share

// A Kind says what a record's value means.
type Kind int

const (
	Unknown Kind = iota // Series if the records are evenly spaced, else Events
	Events              // work that arrived at an instant
	Gaps                // Events whose times the reader added up from the gaps between them
	Series              // work in the step that starts at the record
	Rate                // work a second over that step
	Counter             // work since some earlier time
	Spans               // work spread from the record to the next one, which only marks its end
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
	NeverWraps bool          // every fall of a Counter is a restart
	Polled     bool          // a Rate is the mean since the row before, as a monitor gives it
	Backdated  bool          // records were moved from their ends to their starts, and so are out of order
	Unit, Noun string
}

// A Sink takes what a reader finds in one input.
type Sink interface {
	Begin(Form) error
	// Add keeps no slice. With no marks, the records follow those before. Otherwise each record has a mark, or else each has a share.
	Add([]Record, []Mark, ...Share) error
	Describe(Summary) // replaces any earlier summary
	Warn(text string) // raises a doubt of the kind Reading
	Raise(doubt.Doubt)
}

// WarnAll gives a sink those of the warnings that are not empty.
func WarnAll(sink Sink, warnings ...string) {
	for _, warning := range warnings {
		if warning != "" {
			sink.Warn(warning)
		}
	}
}

// A Summary says how an input is read.
type Summary struct {
	How string // one line
	// OneWayFlag is set if the input holds both directions of a link. It is the flag
	// that picks one, with its value if that is known.
	OneWayFlag string
	// Noun is what a record is, if it turns out to be one arrival.
	Noun     string
	LinkRate float64 // bit/s; 0 if unknown
	Captured bool    // the input is a capture
	Surplus  int     // bytes in each packet beyond an Ethernet frame without its checksum

	Undated bool          // the times are no dates, however large
	Zone    time.Duration // the offset from UTC that the first row gives
	Ahead   time.Duration // how much later the times are than the true dates
}
