package sample

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"mfq/internal/arrivals"
	"mfq/internal/doubt"
	"mfq/sample/internal/capture"
	"mfq/sample/internal/formats"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/stream"
)

// A trace gathers the records of one or more inputs into a Series. It is the
// readers' [slots.Sink], and can be looked at while they run.
type trace struct {
	name   string
	opt    Options
	window int
	reader formats.Reader
	input  string // named in warnings, when there are several
	added  func() // called after each batch of records, if set

	mu       sync.Mutex
	bins     *slots.Binner
	recorder *recorder // nil if there are no arrivals to keep
	summary  slots.Summary
	packing  string
	doubts   doubt.List
	columns  *Columns // of the first table, or of a later one if only that took a guess
}

func newTrace(name string, opt Options, config slots.Config) *trace {
	t := &trace{name: name, opt: opt, window: config.Window, bins: slots.New(config)}
	t.reader.Options, t.reader.NeverWaits = opt.forTable(), config.CanReread
	t.reader.Explain, t.reader.Dedup = t.explain, opt.Dedup
	if opt.Order == "file" {
		t.reader.Order = capture.FileOrder{}
	}
	if !opt.SlotsOnly || len(opt.steps()) > 0 {
		t.recorder = newRecorder(min(config.Window, 1) * mostLive)
		t.reader.Flows = t.recorder.flows
	}
	if opt.Segments && !opt.SlotsOnly && config.Window == 0 {
		t.reader.Segments = arrivals.NewSourceBuilder()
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
	if t.opt.ServiceCol != "" && form.Noun != "requests" {
		return errors.New("--service-col needs a row for each request, and this has only totals; read a log of single requests")
	}
	if form.Clockless || form.Kind >= slots.Series {
		t.recorder = nil
	} else if t.recorder != nil {
		t.recorder.scale, t.recorder.numbered = cmp.Or(form.Scale, 1), 0
	}
	return t.bins.Begin(form)
}

func (t *trace) Add(records []slots.Record, marks []slots.Mark, shares ...slots.Share) error {
	if len(records) == 0 {
		return nil
	}
	if t.added != nil {
		defer t.added()
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.recorder != nil {
		t.recorder.add(records, marks, shares)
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

func (t *trace) Warn(text string) { t.Raise(doubt.New(doubt.Reading, text)) }

func (t *trace) Raise(d doubt.Doubt) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.input != "" {
		d.Text = t.input + ": " + d.Text
	}
	t.doubts = append(t.doubts, d)
}

// series returns what has been read so far.
func (t *trace) series(ctx context.Context) (*Series, error) {
	s, err := t.asRead(ctx, t.bins.Result)
	if err != nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		return nil, explained(errorIn(t.name, err), printableAll(t.doubts.Texts()))
	}
	stepped, err := s.afterSteps(ctx, t.opt)
	return stepped, s.Explain(err)
}

func (t *trace) asRead(ctx context.Context, count func() (*slots.Result, error)) (*Series, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	result, err := count()
	if err != nil {
		return nil, err
	}
	r := &reading{name: t.name, summary: t.summary, window: t.window, doubts: slices.Concat(t.doubts, result.Faults),
		form: slots.Form{Kind: slots.Events, Unit: result.Unit, Noun: result.Noun}}
	if r.columns = t.columns; r.columns != nil {
		r.doubts = slices.Concat(t.tableDoubts(result), r.doubts)
	}
	if t.opt.ServiceCol != "" {
		queued := doubt.New(doubt.Reading, "a logged latency may already include a wait, so the servers needed may be overstated")
		queued.Gravity = doubt.Basic // a service that was short of workers logs its own queue as work
		r.doubts = slices.Insert(r.doubts, 0, queued)
	}
	if t.recorder == nil || !result.Events {
		return r.series(result), nil
	}
	noun := cmp.Or(t.summary.Noun, "events")
	log, unkept := t.recorder.log(ctx)
	if unkept != nil {
		r.warn("single " + noun + " could not be kept, so all figures are from slots: " + unkept.Error())
	} else if log != nil {
		r.all = &arrivals.Trace{Log: log.Between(result.First, result.Last+1), Tick: result.Tick, Noun: noun,
			LinkRate: t.summary.LinkRate, Captured: t.summary.Captured, Surplus: t.summary.Surplus, Dated: result.First > earliestDate, Flows: t.recorder.flows.Table()}
		if t.summary.Captured {
			r.all.Headers = t.reader.Headers
		}
		if who := r.all.Flows; who != nil {
			r.all.TwoWay, r.all.Host = who.Sides.TwoWay, Printable(who.Sides.Host)
			perByte := map[string]float64{"bytes": 1, "bits": 8}[result.Unit]
			r.all.Source = &arrivals.Source{Log: log, Flows: who, PerByte: perByte, WorkPerByte: perByte, ForModel: t.opt.Segments}
		}
	}
	if t.reader.Segments != nil && r.all != nil && r.all.Source != nil {
		if err := t.reader.Segments.Fill(ctx, r.all.Source); err != nil {
			return nil, err
		}
	}
	s := r.series(result)
	s.unkept = unkept
	return s, nil
}

func isEmpty(err error) bool { return errors.Is(err, slots.ErrEmpty) }
