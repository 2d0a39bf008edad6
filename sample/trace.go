package sample

import (
	"errors"
	"io"
	"slices"
	"sync"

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
	summary  slots.Summary
	packing  string
	warnings []string
}

func newTrace(name string, opt Options, config slots.Config) *trace {
	return &trace{name: name, opt: opt, reader: table.Reader{Options: opt.forTable()}, bins: slots.New(config)}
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
	return t.bins.Begin(form)
}

func (t *trace) Add(records []slots.Record) error {
	if len(records) == 0 {
		return nil
	}
	if t.added != nil {
		defer t.added()
	}
	t.mu.Lock()
	defer t.mu.Unlock()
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
	return &Series{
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
	}, nil
}

func isEmpty(err error) bool { return errors.Is(err, slots.ErrEmpty) }
