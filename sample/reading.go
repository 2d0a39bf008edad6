package sample

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"mfq/internal/arrivals"
	"mfq/internal/doubt"
	"mfq/internal/notation"
	"mfq/sample/internal/slots"
)

// A reading is what a source gave, whatever the slot, the window and the steps.
type reading struct {
	name    string
	summary slots.Summary
	form    slots.Form
	window  int
	doubts  doubt.List
	columns *Columns
	all     *arrivals.Trace // nil if no arrivals were kept
}

func (r *reading) warn(text string) { r.doubts = append(r.doubts, doubt.New(doubt.Reading, text)) }

// series joins the reading to one way of cutting it into slots.
func (r *reading) series(result *slots.Result) *Series {
	s := &Series{
		Name:      Printable(r.name),
		Values:    result.Values,
		Slot:      result.Slot,
		Step:      result.Step,
		Unclocked: result.Unclocked,
		Unit:      Printable(result.Unit),
		Records:   result.Records,
		Noun:      result.Noun,
		ItemSize:  result.ItemSize,
		Columns:   r.columns,
		Spans:     result.Spans,
	}
	s.date(result, r.summary)
	for _, d := range result.DoubtsAfter(r.doubts) {
		s.raise(d.Kind, d.Text)
	}
	flag := r.summary.OneWayFlag
	if r.all != nil {
		s.whole = r
		r.attachArrivals(s, result)
		if r.all.TwoWay {
			flag = "--direction rx or tx"
		}
	}
	if flag != "" {
		s.mixed = "both directions mixed (" + flag + " picks one)"
	}
	s.How = Printable(strings.Join(slices.DeleteFunc([]string{r.summary.How, s.mixed, result.How}, func(part string) bool { return part == "" }), "; "))
	return s
}

// unmix takes back the advice to pick a direction.
func (s *Series) unmix() {
	if s.mixed != "" {
		s.How, s.mixed = strings.Replace(s.How, "; "+s.mixed, "", 1), ""
	}
}

// attachArrivals gives s the records that went into its slots.
func (r *reading) attachArrivals(s *Series, result *slots.Result) {
	part, slot := *r.all, int64(s.Slot)
	part.Origin = result.Origin
	if part.First > max(result.First, result.Origin) { // a live source has dropped the older ones
		lost := min((part.First-part.Origin+slot-1)/slot, int64(len(s.Values)-1))
		s.Values, part.Origin = s.Values[lost:], part.Origin+lost*slot
		s.skip(lost)
		s.raise(doubt.Reading, "only the latest "+notation.Counted(int64(len(s.Values)), "slots")+" are kept; older ones were dropped")
	}
	part.Log = part.Between(part.Origin, result.End)
	if part.Len() > 0 {
		s.Arrivals, s.Records = &part, int64(part.Len())
	}
}

// count cuts the arrivals into slots as a reader's records would be.
func (r *reading) count(ctx context.Context, config slots.Config) (*slots.Result, error) {
	config.Window, config.CanReread = r.window, true
	var records []slots.Record
	for {
		bins := slots.New(config)
		if err := bins.Begin(r.form); err != nil {
			return nil, err
		}
		for some := range r.all.Reader().Arrivals(0, r.all.Len()) {
			records = records[:0]
			for _, a := range some {
				records = append(records, slots.Record{At: a.At, Work: a.Size})
			}
			if err := cmp.Or(ctx.Err(), r.all.Err(), bins.Add(records)); err != nil {
				return nil, err
			}
		}
		var again bool
		if config, again = bins.Again(); !again {
			return bins.Result()
		}
	}
}

// Rebuild is [Series.Recut] for what needs a pass over the arrivals: any slot, window,
// direction, overhead, removal and pacing. It returns nil and no error if the source must be read again.
func (s *Series) Rebuild(ctx context.Context, had, want Options) (*Series, error) {
	if !had.withoutSteps().withCutOf(want).Equal(want.withoutSteps()) {
		return nil, nil
	}
	had, _ = s.InOffsets(had) // s was read with them
	want, err := s.InOffsets(want)
	if err != nil {
		return nil, errorIn(s.Name, err)
	}
	if cut, ok := s.Recut(had, want); ok {
		return cut, nil
	}
	if err := want.Validate(); err != nil || s.whole == nil {
		return nil, err
	}
	if had.Equal(want.withoutSteps()) { // s is already in the right slots
		return s.afterSteps(ctx, want)
	}
	if rest, ok := want.stepsAfter(had); ok {
		return s.afterSteps(ctx, rest)
	}
	config := want.forSlots()
	if had.withoutSteps().Equal(want.withoutSteps()) { // the first part of a file has the whole file's slot, and not its own
		config.Slot = s.Slot
	}
	result, err := s.whole.count(ctx, config)
	if err != nil {
		return nil, errorIn(s.Name, err)
	}
	return s.whole.series(result).afterSteps(ctx, want)
}
