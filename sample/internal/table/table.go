// Package table turns rows of text into records. It works out a [Layout] from the first lines,
// chooses the columns from the flags, any [Hints] and its own guesses, says what it assumed,
// and returns a [Choice] where the rows leave real doubt.
package table

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"strings"
	"time"

	"mfq/internal/flows"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

const (
	LongestLine = 1 << 20
	NoColumn    = "none" // as a flag's column
)

// Options are the flags that bear on a table. A zero value is worked out.
type Options struct {
	Kind              slots.Kind
	TimeCol, ValueCol string
	ServiceCol        string // COLUMN or COLUMN:UNIT
	Slot, TimeUnit    time.Duration
	Unit              string
	Tunnel            string // only for a capture
	FileName          string // a last resort, for a tool whose files all look alike
	Src, Dst          netip.Prefix
	Where             []string       // COLUMN=VALUE
	By                []string       // the columns that say who sent a row
	Flows             *flows.Builder // if not nil, records get marks, and it numbers their texts
}

// TableFlag names an option that is set and has a meaning only for tables.
func (o Options) TableFlag() string {
	switch {
	case o.TimeCol != "":
		return "--time-col"
	case o.ValueCol != "":
		return "--value-col"
	case o.ServiceCol != "":
		return "--service-col"
	case o.TimeUnit != 0:
		return "--time-unit"
	case len(o.Where) > 0:
		return "--where"
	case len(o.By) > 0:
		return "--by"
	case o.Kind != slots.Unknown && o.Kind != slots.Events:
		return "--kind"
	}
	return ""
}

// A Choice is a question that the text cannot answer, and the flag that does.
type Choice struct {
	Question, Flag   string
	Choices, Preview []string
}

func (c *Choice) Error() string { return c.Question }

// A Source is a text of rows.
type Source interface {
	io.Reader // yields all of it, head included
	// HeadLines returns the first whole lines, from which the layout is judged.
	HeadLines() []string
}

// A Reader reads the tables of one trace in turn.
type Reader struct {
	Options
	NeverWaits bool // the inputs are ordinary files, in which it is safe to read ahead
	PlainOnly  bool // do without the fast path, as a check on it

	// Explain, if set, gets how each table is read, also when that ends in a question or a fault.
	Explain func(*Explanation)

	Clock   cell.Clock      // runs on from one table to the next
	wall    slots.WallClock // as does this
	earlier picks
}

// ReadRows passes to sink the records in a source whose lines d cuts into cells.
func (r *Reader) ReadRows(in Source, d Dialect, sink slots.Sink) error {
	l, err := LayoutIn(d, in.HeadLines())
	if err != nil {
		return err
	}
	return r.read(in, l, sink)
}

// ReadSeries is ReadRows for what mfq wrote: one value a line, each for a slot of the given length.
func (r *Reader) ReadSeries(in Source, name, unit string, slot time.Duration, sink slots.Sink) error {
	values := &Column{Name: unit, Shape: cell.NumberShape, role: cell.AmountRole}
	d := Dialect{Name: name, Separator: wholeLine, Step: slot}
	return r.read(in, &Layout{Dialect: d, Columns: []*Column{values}, own: true, fixedWidth: true}, sink)
}

func (r *Reader) read(in io.Reader, l *Layout, sink slots.Sink) error {
	p, err := planFor(l, r.Options, &r.earlier)
	if r.Explain != nil {
		r.Explain(p.explain())
	}
	if err != nil {
		return err
	}
	marker, err := markerFor(p)
	if err != nil {
		return err
	}
	if err := sink.Begin(p.form); err != nil {
		return err
	}
	sink.Describe(p.summary())
	slots.WarnAll(sink, p.warnings...)
	rows := newRowReader(p, marker, &r.Clock, sink)
	if p.hasLocalTimes() {
		rows.wall = &r.wall
	}
	err = rows.readAll(in, !r.PlainOnly && p.canScan(), r.NeverWaits)
	if ahead := r.Clock.Ahead(); ahead != 0 {
		summary := p.summary()
		summary.Ahead = ahead
		sink.Describe(summary)
	}
	return err
}

const ByteOrderMark = "\ufeff"

// AsItemError has a fault name an item of a list in place of a line.
func AsItemError(err error) error {
	if fault, ok := errors.AsType[*lineError](err); ok {
		fault.isItem = true
	}
	return err
}

// A lineError is a fault at one line of a table, or at one item of a JSON list.
type lineError struct {
	number int
	isItem bool
	cause  error
}

func AtLine(number int, cause error) error { return &lineError{number: number, cause: cause} }

func (e *lineError) Unwrap() error { return e.cause }

func (e *lineError) Error() string {
	if e.isItem {
		return fmt.Sprintf("item %d: %v", e.number, e.cause)
	}
	return fmt.Sprintf("line %d: %v", e.number, e.cause)
}

// WhereValue returns what --where asks of a column, or "".
func (o Options) WhereValue(column string) string {
	for _, where := range o.Where {
		if name, value, _ := strings.Cut(where, "="); squeeze(name) == squeeze(column) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
