package sample

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"mfq/internal/arrivals"
	"mfq/internal/notation"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/stream"
	"mfq/sample/internal/table"
)

// A trace gathers the records of one or more inputs into a Series. It is the
// readers' [slots.Sink], and can be looked at while they run.
type trace struct {
	name   string
	opt    Options
	reader table.Reader
	input  string // named in warnings, when there are several
	added  func() // called after each batch of records, if set

	mu       sync.Mutex
	bins     *slots.Binner
	keeper   *keeper // nil if there are no arrivals to keep
	summary  slots.Summary
	packing  string
	warnings []string
}

func newTrace(name string, opt Options, config slots.Config) *trace {
	t := &trace{name: name, opt: opt, reader: table.Reader{Options: opt.forTable()}, bins: slots.New(config)}
	if !opt.SlotsOnly {
		t.keeper = newKeeper(min(config.Window, 1) * mostLive)
	}
	return t
}

// read adds one input, whatever its form.
func (t *trace) read(r io.Reader) error {
	in, err := stream.Open(r)
	if err != nil {
		return err
	}
	defer in.Close()
	t.mu.Lock()
	t.packing = in.Packing
	t.mu.Unlock()
	return t.reader.Read(in, t)
}

func (t *trace) Begin(form slots.Form) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if form.Clockless || form.Kind >= slots.Series {
		t.keeper = nil
	} else if t.keeper != nil {
		t.keeper.scale, t.keeper.numbered = cmp.Or(form.Scale, 1), 0
	}
	return t.bins.Begin(form)
}

func (t *trace) Add(records []slots.Record, marks []slots.Mark) error {
	if len(records) == 0 {
		return nil
	}
	if t.added != nil {
		defer t.added()
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.keeper != nil {
		t.keeper.add(records, marks)
	}
	return t.bins.Add(records)
}

func (t *trace) Describe(summary slots.Summary) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.summary = summary
	if t.packing != "" {
		t.summary.How = t.packing + " " + summary.How
	}
}

func (t *trace) Warn(text string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.input != "" {
		text = t.input + ": " + text
	}
	t.warnings = append(t.warnings, text)
}

// series returns what has been read so far.
func (t *trace) series() (*Series, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	result, err := t.bins.Result()
	if err != nil {
		return nil, blame(t.name, err)
	}
	how, mixed := t.summary.How, ""
	if flag := t.summary.OneWayFlag; flag != "" {
		mixed = "both directions mixed (" + flag + " picks one)"
		how += "; " + mixed
	}
	if result.How != "" {
		how += "; " + result.How
	}
	series := &Series{
		Name:      Printable(t.name),
		Values:    result.Values,
		Slot:      result.Slot,
		Step:      result.Step,
		Unclocked: result.Unclocked,
		Unit:      Printable(result.Unit),
		Records:   result.Records,
		Noun:      result.Noun,
		ItemSize:  result.ItemSize,
		How:       Printable(how),
		Warnings:  printableAll(slices.Concat(t.warnings, result.Warnings)),
		mixed:     mixed,
	}
	if t.keeper != nil && result.Events {
		t.attachArrivals(series, result)
	}
	return series, nil
}

// attachArrivals gives s the records that went into its slots.
func (t *trace) attachArrivals(s *Series, result *slots.Result) {
	log, err := t.keeper.log(context.Background())
	if err != nil {
		s.Warnings = append(s.Warnings, Printable("single "+t.summary.Noun+" could not be kept, so all figures are from slots: "+err.Error()))
	}
	if log == nil {
		return
	}
	origin, slot := result.Origin, int64(s.Slot)
	if since := t.keeper.since; since > result.Start {
		lost := min((since-origin+slot-1)/slot, int64(len(s.Values)-1))
		s.Values, origin = s.Values[lost:], origin+lost*slot
		s.Warnings = append(s.Warnings, "only the latest "+notation.Counted(int64(len(s.Values)), "slots")+" are kept; older ones were dropped")
	}
	if log = log.Between(max(origin, result.Start), result.End); log.Len() == 0 {
		return
	}
	// Times counted from the start of a trace do not reach 1980.
	const tenYears = 10 * 365 * 24 * 3600 * 1e9
	s.Records = int64(log.Len())
	s.Arrivals = &arrivals.Trace{Log: log, Origin: origin, Tick: result.Tick, Noun: cmp.Or(t.summary.Noun, "events"),
		LinkRate: t.summary.LinkRate, Dated: log.First > tenYears}
}

func isEmpty(err error) bool { return errors.Is(err, slots.ErrEmpty) }
