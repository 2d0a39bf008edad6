package sample

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"mfq/sample/internal/capture"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/stream"
	"mfq/sample/internal/table"
)

// A trace gathers the records of one or more inputs into a Series. It is the
// readers' [slots.Sink], and can be looked at while they run.
type trace struct {
	name   string
	opt    Options
	tables table.Reader
	input  string // named in warnings, when there are several
	added  func() // called after each batch of records, if set

	mu       sync.Mutex
	bins     *slots.Binner
	how      string
	packing  string
	warnings []string
}

func newTrace(name string, opt Options, config slots.Config) *trace {
	return &trace{name: name, opt: opt, tables: table.Reader{Options: opt.forTable()}, bins: slots.New(config)}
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
	if !in.Capture {
		return t.tables.Read(in, t)
	}
	if flag := t.opt.tableFlag(); flag != "" {
		return fmt.Errorf("%s is for tables, and this is a capture; select packets with --src and --dst", flag)
	}
	return capture.Read(in, t.opt.forCapture(), t)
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

func (t *trace) Describe(how string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.how = how
	if t.packing != "" {
		t.how = t.packing + " " + how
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
	how := t.how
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
	}, nil
}

func isEmpty(err error) bool { return errors.Is(err, slots.ErrEmpty) }
