// Package sample holds the Series, traffic counted in equal slots, and reads one
// from captures, tables, pipes, interface counters and the built-in examples.
package sample

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"mfq/internal/arrivals"
	"mfq/internal/doubt"
	"mfq/sample/internal/formats"
	"mfq/sample/internal/slots"
)

// A Series is the work that arrived in each of a run of equal slots. Nothing
// changes a Series once it is handed out, so goroutines may share it.
type Series struct {
	Name      string        // short and safe to print
	Values    []float64     // finite; negative only in a Gaussian model's output
	Slot      time.Duration // 0 when the source has no clock and none was given
	Step      time.Duration // how long each of the source's totals lasts; 0 if it has single arrivals
	Unclocked bool          // the source has no clock, so Slot only says how long a row is
	Unit      string        // "bytes", "bits", "packets" or another plural word
	Records   int64         // packets or rows that went into Values
	Noun      string        // what a record is: "packets", "rows", "events"
	ItemSize  float64       // mean work in one arrival; 0 when the source holds only totals
	How       string        // one line: how the source was read and what was assumed
	Warnings  []string
	// Start is when the first slot begins, in the zone of the source's first row or else in UTC; zero if it has no dates.
	Start time.Time
	// Columns says how a table was read; nil for a capture or a model.
	Columns *Columns
	// Arrivals are the records in Values, one by one; nil if the source has only totals.
	Arrivals *arrivals.Trace
	// Spans are the start and end of each row that has a duration, such as a flow record. They
	// cover the whole source, and are offsets as From and To are. Nil for millions of rows.
	Spans [][2]time.Duration

	raised doubt.List // the Warnings that the readers gave
	mixed  string
	extent extent
	whole  *reading // set if the source's arrivals were kept
	unkept error    // why they were not, if that is a fault
}

// Doubts are the Warnings, each with its kind. One that a caller added is of the kind Reading.
func (s *Series) Doubts() (doubts doubt.List) {
	for _, text := range s.Warnings {
		kind := doubt.Reading
		if i := slices.IndexFunc(s.raised, func(d doubt.Doubt) bool { return d.Text == text }); i >= 0 {
			kind = s.raised[i].Kind
		}
		doubts = append(doubts, doubt.New(kind, text))
	}
	return doubts
}

// raise adds a doubt to s, and to no Series that s was copied from.
func (s *Series) raise(kind doubt.Kind, text string) {
	d := doubt.New(kind, Printable(text))
	s.raised = append(slices.Clip(s.raised), d)
	s.Warnings = append(slices.Clip(s.Warnings), d.Text)
}

// Mixed returns the part of How that says both directions of a link are in the
// series, and how to pick one; or "" if they are not.
func (s *Series) Mixed() string { return s.mixed }

// rebin sums s into longer slots, keeping a last partial one. It reports false
// unless slot is a whole multiple of s.Slot; the source must then be read again.
func (s *Series) rebin(slot time.Duration) (*Series, bool) {
	factor, ok := slots.Multiple(slot, s.Slot)
	if !ok {
		return nil, false
	}
	coarse := *s
	coarse.Slot, coarse.Values = slot, slots.Merge(s.Values, factor)
	return &coarse, true
}

// WriteText writes s one value a line, at full precision, under comments from
// which [Load] gets the slot and the unit back.
func (s *Series) WriteText(w io.Writer, comments ...string) error {
	out := bufio.NewWriterSize(w, 64<<10)
	fmt.Fprintf(out, "%s%d\n", formats.SeriesMark, formats.SeriesFormat)
	if s.Slot > 0 {
		fmt.Fprintf(out, "# slot: %v\n", s.Slot)
	}
	fmt.Fprintf(out, "# unit: %s\n", Printable(s.Unit))
	for _, comment := range comments {
		fmt.Fprintf(out, "# %s\n", Printable(comment))
	}
	var line []byte
	for _, value := range s.Values {
		switch size := math.Abs(value); {
		case size < 1e15 && value == math.Trunc(value):
			line = strconv.AppendInt(line[:0], int64(value), 10)
		case size >= 1e21 || size < 1e-6:
			line = strconv.AppendFloat(line[:0], value, 'e', -1, 64)
		default:
			line = strconv.AppendFloat(line[:0], value, 'f', -1, 64)
		}
		line = append(line, '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}
