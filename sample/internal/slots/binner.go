package slots

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"mfq/internal/doubt"
	"mfq/internal/hugepages"
	"mfq/internal/notation"
)

// mostHeld is how many records are kept whole before counting starts. A shorter
// input is counted with everything known, and a longer one with its earliest
// timestamp and its clock judged from these.
const mostHeld = 1 << 20

// A Config says which slots are wanted.
type Config struct {
	Slot             time.Duration // 0 picks one
	From, To         time.Duration
	FromSlot, ToSlot int
	Window           int  // if not 0, keep only this many of the latest slots
	CanReread        bool // the caller can act on [Binner.Again]

	hold        int // mostHeld if 0
	mostRows    int // MostSlots if 0
	earliest    int64
	hasEarliest bool
}

// A Result is the series that the records make.
type Result struct {
	Values     []float64
	Slot       time.Duration
	Step       time.Duration // of the rows, if they are evenly spaced totals
	Unclocked  bool          // the input has neither times nor a step
	Records    int64
	ItemSize   float64
	Unit, Noun string
	How        string
	Warnings   []string
	Missing    string     // the one of Warnings about gaps in a regular series
	Faults     doubt.List // about the records, which hold for any slot and window
	// Spans are the start and end of each record that lasts, in any window, as offsets from
	// the earliest. There are none if the records were too many to hold.
	Spans [][2]time.Duration

	// Events is set if the records were counted as single arrivals. Slot 0 then starts at
	// Origin, and the records in Values are those from then up to End. First and Last
	// are the times of all the records but strays. Other records with times have Origin, First and Last too.
	Events                   bool
	Origin, End, First, Last int64
	Tick                     time.Duration
}

func (r *Result) warn(text string) { r.Warnings = append(r.Warnings, text) }

func (r *Result) fault(text string) { r.Faults = append(r.Faults, doubt.New(doubt.Reading, text)) }

// A Binner gathers the records of one or more inputs.
type Binner struct {
	config Config
	form   Form

	rows    []float64 // of a clockless input
	held    []Record
	grid    *grid // takes over from held when that is full
	spans   spanList
	fold    fold
	dropped int64 // rows or held records that have left the window

	inputs   []extent
	starts   []int // of the inputs, in held
	previous int64
	records  int64
	late     int64 // records earlier than the one before

	usedUp bool
	share  float64 // of the input that these records are, in a Peek; otherwise 0
}

// An extent is the earliest and latest of some timestamps.
type extent struct{ first, last int64 }

var noExtent = extent{math.MaxInt64, math.MinInt64}

// New returns an empty Binner.
func New(config Config) *Binner {
	config.hold, config.mostRows = cmp.Or(config.hold, mostHeld), cmp.Or(config.mostRows, MostSlots)
	return &Binner{config: config}
}

// Begin starts an input, which must be of the same form as those before it.
func (b *Binner) Begin(form Form) error {
	form.Scale = cmp.Or(form.Scale, 1)
	if form.Kind == Gaps {
		form.Kind = Events
	}
	if len(b.inputs) > 0 {
		form.Noun = b.form.Noun
		b.form.Polled, b.form.Backdated = b.form.Polled && form.Polled, b.form.Backdated || form.Backdated
		form.Polled, form.Backdated = b.form.Polled, b.form.Backdated
		if min(form.Kind, b.form.Kind) == Unknown && max(form.Kind, b.form.Kind) == Events {
			form.Kind, b.form.Kind = Events, Events
		}
		if form != b.form {
			return errors.New("this file differs in unit, step or kind from the file before it; read them one at a time")
		}
	}
	b.form, b.previous = form, math.MinInt64
	b.inputs, b.starts = append(b.inputs, noExtent), append(b.starts, len(b.held))
	return nil
}

// Add counts records, which may come in any order.
func (b *Binner) Add(records []Record) error {
	if b.form.Clockless {
		return b.addRows(records)
	}
	if b.form.Kind == Spans {
		b.addSpans(records)
		return nil
	}
	b.noteOrder(records)
	if b.grid != nil {
		return b.grid.add(records)
	}
	if b.form.Kind >= Series {
		return b.holdSteps(records)
	}
	return b.holdEvents(records)
}

// holdEvents keeps records until there are enough to start the grid.
func (b *Binner) holdEvents(records []Record) error {
	fill := func(size int) {
		n := max(0, min(len(records), size-len(b.held)))
		b.held, records = append(b.held, records[:n]...), records[n:]
	}
	few := min(b.config.hold, mostHeld/32)
	if len(b.held) >= few/32 && cap(b.held) < few {
		b.held = append(make([]Record, 0, few), b.held...) // in one step, since each new page is costly
	}
	fill(few)
	if len(records) == 0 {
		return nil
	}
	// Given the slot and the chance of a second pass, a few events show enough.
	enough := len(b.held) == few && b.config.CanReread && b.config.Slot > 0 && (b.form.Kind == Events || !mayBeEven(b.held))
	if !enough {
		if cap(b.held) < b.config.hold {
			b.held = append(hugepages.Make[Record](b.config.hold)[:0], b.held...)
		}
		fill(b.config.hold)
		if len(records) == 0 {
			return nil
		}
	}
	var err error
	if b.grid, err = b.startGrid(); err != nil {
		return err
	}
	b.held = nil
	return b.grid.add(records)
}

func (b *Binner) noteOrder(records []Record) {
	if len(records) == 0 {
		return
	}
	b.records += int64(len(records))
	previous, late := b.previous, int64(0)
	for i := range records {
		if records[i].At < previous {
			late++
		}
		previous = records[i].At
	}
	added, seen := extent{records[0].At, previous}, &b.inputs[len(b.inputs)-1]
	if late > 0 {
		added = extentOf(records)
	}
	*seen, b.previous, b.late = extent{min(seen.first, added.first), max(seen.last, added.last)}, previous, b.late+late
}

// holdSteps keeps every record, since each is a slot or a part of one.
func (b *Binner) holdSteps(records []Record) error {
	b.held = slide(append(b.held, records...), b.config.Window, &b.dropped)
	if len(b.held) > b.config.mostRows {
		return b.foldSteps()
	}
	return nil
}

func (b *Binner) addRows(records []Record) error {
	if need := len(b.rows) + len(records); need > cap(b.rows) {
		// Doubling up to the limit leaves a quarter of the dead arrays that append's smaller steps would.
		room := max(need, b.config.mostRows+mostHeld)
		for room/2 >= need {
			room /= 2
		}
		b.rows = append(hugepages.Make[float64](room)[:0], b.rows...)
	}
	for _, r := range records {
		b.rows = append(b.rows, r.Work)
	}
	if b.rows = slide(b.rows, b.config.Window, &b.dropped); len(b.rows) > b.config.mostRows {
		return b.foldRows()
	}
	return nil
}

// slide drops all but the latest window of items, once there are twice as many.
func slide[T any](items []T, window int, dropped *int64) []T {
	if window == 0 || len(items) < 2*window {
		return items
	}
	*dropped += int64(len(items) - window)
	return slices.Delete(items, 0, len(items)-window)
}

// Again returns the Config for a second pass, if only that can be exact.
func (b *Binner) Again() (Config, bool) {
	next, g := b.config, b.grid
	if g == nil || !next.CanReread {
		return next, false
	}
	if g.seen.first < g.origin {
		next.earliest, next.hasEarliest = g.seen.first, true
		next.CanReread = next.countsSlots() && next.Slot == 0
		return next, true
	}
	if g.automatic && next.countsSlots() {
		next.Slot, next.CanReread = time.Duration(g.automaticSlot()), false
		return next, true
	}
	return next, false
}

// release returns values for a Result to own: a copy, if more records may come.
func (b *Binner) release(values []float64) []float64 {
	if b.config.Window == 0 && b.share == 0 {
		return values
	}
	return slices.Clip(slices.Clone(values))
}

// Peek is Result for single events, and leaves the Binner as it was. Given the share of the input
// that has been added, it picks about the slot that the whole will have.
func (b *Binner) Peek(share float64) (*Result, error) {
	if b.usedUp || b.grid == nil && (b.form.Kind != Events || b.form.Clockless) {
		return nil, ErrEmpty
	}
	const leastShare = 1.0 / 64 // or too few slots would be left
	look := *b
	look.share = max(share, leastShare)
	return look.Result()
}

// Result returns the series so far. Without a Window it uses the Binner up.
func (b *Binner) Result() (*Result, error) {
	b.usedUp = b.config.Window == 0
	result := &Result{Unit: b.form.Unit, Noun: b.form.Noun, Warnings: slices.Clone(b.fold.warnings)}
	var err error
	switch {
	case b.grid != nil:
		err = b.finishEvents(b.grid, result)
	case len(b.spans.stretches) > 0 || b.spans.count > 0:
		err = b.finishSpans(result)
	case len(b.rows) > 0:
		err = b.finishRows(result)
	case len(b.held) > 0:
		err = b.finishHeld(result)
	default:
		err = fmt.Errorf("%w: no packets or rows to count", ErrEmpty)
	}
	if err != nil {
		return nil, err
	}
	b.keepWindow(result)
	total := 0.0
	for i := range result.Values {
		result.Values[i] *= b.form.Scale
		total += math.Abs(result.Values[i])
	}
	if math.IsInf(total, 0) || math.IsNaN(total) {
		return nil, errors.New("the values are too large to add up; rescale them")
	}
	result.ItemSize *= b.form.Scale
	b.warnOverlap(result)
	return result, nil
}

// keepWindow drops the slots before a live window, and their share of the records.
func (b *Binner) keepWindow(result *Result) {
	window, before := b.config.Window, len(result.Values)
	if window == 0 || before <= window && b.dropped == 0 && (b.grid == nil || b.grid.dropped == 0) {
		return
	}
	result.Values = result.Values[max(0, before-window):]
	result.Origin += int64(before-len(result.Values)) * int64(result.Slot)
	kept := float64(result.Records) * float64(len(result.Values)) / float64(before)
	if result.ItemSize > 0 {
		kept = Merge(result.Values, int64(window))[0] / result.ItemSize
	}
	result.Records = int64(math.Round(kept))
	result.warn(fmt.Sprintf("only the latest %s slots are kept; older ones were dropped", notation.Count(int64(len(result.Values)))))
}

func (b *Binner) finishHeld(result *Result) error {
	if b.form.Kind != Events {
		if done, err := b.finishSteps(result); done || err != nil {
			return err
		}
	}
	g, err := b.gridOfHeld(b.config)
	if err == nil && g.automatic && b.config.countsSlots() {
		fixed := b.config
		fixed.Slot = time.Duration(g.automaticSlot())
		g, err = b.gridOfHeld(fixed)
	}
	if err != nil {
		return err
	}
	return b.finishEvents(g, result)
}

func (b *Binner) warnOverlap(result *Result) {
	inputs := slices.SortedFunc(slices.Values(b.inputs), func(x, y extent) int { return cmp.Compare(x.first, y.first) })
	for i := 1; i < len(inputs); i++ {
		start := inputs[i].first
		if b.form.Backdated { // a request may begin in one file's time and be logged in the next
			start = start/2 + inputs[i].last/2
		}
		if start < inputs[i-1].last {
			result.fault("the files overlap in time, and their traffic was added together")
			return
		}
	}
	b.warnBetween(inputs, result)
}

func (c Config) countsSlots() bool { return c.FromSlot > 0 || c.ToSlot > 0 }

// offsets returns the window in nanoseconds. A to of 0 is the end.
func (c Config) offsets(slot int64) (from, to int64) {
	inTime := func(d time.Duration, slots int) int64 {
		if slot > 0 && int64(slots) > MostTime/slot {
			return MostTime
		}
		return min(MostTime, max(int64(d), int64(slots)*slot))
	}
	return inTime(c.From, c.FromSlot), inTime(c.To, c.ToSlot)
}
