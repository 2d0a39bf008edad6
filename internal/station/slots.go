package station

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"mfq/internal/lindley"
)

// A slotQueue is one FIFO server that knows only the work in each slot. Its waits are those
// of work that would arrive as a slot ends, so they are shares of the time.
type slotQueue struct {
	x      []float64
	byWork bool
	limit  *Limit
	totals func() Totals
}

// Totals describe the work in some slots.
type Totals struct{ Work, Mean, Peak float64 }

// Total adds up x.
func Total(x []float64) (t Totals) {
	if len(x) == 0 {
		return t
	}
	least := x[0]
	t.Peak = x[0]
	for _, work := range x {
		t.Work += work
		if work > t.Peak {
			t.Peak = work
		}
		if work < least {
			least = work
		}
	}
	t.Mean = t.Work / float64(len(x))
	if !math.IsInf(t.Mean, 0) {
		t.Mean = min(max(t.Mean, least), t.Peak) // rounding must not lift it above a constant
	}
	return t
}

func newSlotQueue(t Traffic, s Settings) Station {
	if t.Arrivals != nil {
		return nil
	}
	return slotQueueOf(t.Slots, t.ByWork, s.Limit)
}

func slotQueueOf(x []float64, byWork bool, limit *Limit) *slotQueue {
	return &slotQueue{x, byWork, limit, sync.OnceValue(func() Totals { return Total(x) })}
}

func (q *slotQueue) Extent() Extent {
	t := q.totals()
	return Extent{Count: len(q.x), Targeted: len(q.x), Noun: "slots", Mean: t.Mean, Limit: q.limit,
		AmpleService: func(float64) float64 { return t.Peak },
		AmpleBuffer: func(service float64, asked Question) float64 {
			all := min(max(0, t.Peak-service)*float64(2*len(q.x)), math.MaxFloat64/2)
			if asked.Loss {
				return all
			}
			return min(all, q.limit.At(service).Size)
		}}
}

func (q *slotQueue) Parts(count int) []Station {
	parts := make([]Station, min(count, len(q.x)))
	for i := range parts {
		parts[i] = slotQueueOf(q.x[i*len(q.x)/len(parts):(i+1)*len(q.x)/len(parts)], q.byWork, q.limit)
	}
	return parts
}

func (q *slotQueue) Depth(service float64) float64 {
	_, longest := lindley.Advance(q.x, service, 0)
	return longest
}

func (q *slotQueue) trial(t *Trials, service, buffer float64) float64 {
	var slots int
	var excess float64
	count := func(p lindley.Period) {
		if p.Over > 0 {
			slots += p.Over
			excess += p.Excess
			t.Episodes++
		}
	}
	limit := q.limit.At(service).Size
	if t.Loss {
		limit = buffer
	}
	// A larger limit lengthens busy periods, up to those of an unlimited queue, so those are the ones to mark.
	marked := math.Inf(1)
	if t.Loss && t.FixedBuffer {
		marked = limit
	}
	for _, s := range t.left {
		for p := range lindley.Periods(q.x[:s.to], s.from, service, min(buffer, limit), marked) {
			if p.Over == 0 {
				continue
			}
			t.mark(p.Start, p.OverUntil, 0)
			if marked == limit {
				count(p)
				continue
			}
			for within := range lindley.Periods(q.x[:p.OverUntil], p.Start, service, buffer, limit) {
				count(within)
			}
		}
	}
	switch work := q.totals().Work; {
	case !t.Loss && !q.byWork:
		return float64(slots) / float64(len(q.x))
	case work > 0:
		return excess / work
	}
	return 0
}

func (q *slotQueue) Serve(_ context.Context, service float64) (Outcome, error) {
	return q.serve(service), nil
}

// ServeSlots is the Outcome of one FIFO server, with the law of its backlog that formulas predict.
func ServeSlots(x []float64, service float64) *SlotOutcome {
	return slotQueueOf(x, false, nil).serve(service)
}

// Admitted is the work in each slot that a finite queue lets in; x itself if there is no limit.
// The finite queue is the unlimited one fed with that.
func Admitted(x []float64, service float64, limit *Limit) []float64 {
	if limit == nil {
		return x
	}
	return lindley.Admitted(x, service, limit.At(service).Size)
}

func (q *slotQueue) serve(service float64) *SlotOutcome {
	o := &SlotOutcome{queue: q, x: Admitted(q.x, service, q.limit), service: service}
	o.Backlog = sync.OnceValue(func() *lindley.Distribution { return lindley.Replay(o.x, service) })
	return o
}

// A SlotOutcome is the Outcome of the slot queue.
type SlotOutcome struct {
	Backlog func() *lindley.Distribution

	queue   *slotQueue
	x       []float64 // the work let in
	service float64
}

// Waits has the mean and the median to within a bin, and the rest exactly.
func (o *SlotOutcome) Waits(slot float64) Waits {
	d, levels := o.Backlog(), o.Levels(1e-2, 1e-3)
	return Waits{d.Mean, d.Level(0.5), levels[0], levels[1], d.Longest}.Per(o.service / slot)
}

func (o *SlotOutcome) Levels(shares ...float64) []float64 {
	return lindley.Quantiles(o.Backlog(), o.x, shares)
}

func (o *SlotOutcome) Late(buffer Buffer) float64 {
	if o.queue.byWork {
		_, late := o.LateWork(buffer.Size)
		return late[0]
	}
	return float64(o.Overflows(buffer)[0].Late) / float64(len(o.x))
}

// LateWork is the exact mean backlog, and the share of work that arrives above each buffer.
func (o *SlotOutcome) LateWork(buffers ...float64) (mean float64, late []float64) {
	return lindley.Backlog(o.x, o.service, buffers...)
}

func (o *SlotOutcome) Overflows(buffers ...Buffer) (overflows []Overflow) {
	for _, b := range buffers {
		above, lost := o.Backlog().Overflow(o.x, b.Size)
		if o.queue.limit != nil {
			_, lost = lindley.Overflow(o.queue.x, o.service, b.Size)
		}
		overflows = append(overflows, Overflow{Buffer: b.Size, Late: int(math.Round(above * float64(len(o.x)))), Lost: lost})
	}
	return overflows
}

func (o *SlotOutcome) Above(buffer float64) float64 { return o.Backlog().Above(buffer) }
func (o *SlotOutcome) Count() int                   { return len(o.x) }
func (o *SlotOutcome) Responses(slot float64) Waits { return o.Waits(slot) } // a fluid takes no time to serve
func (o *SlotOutcome) MeanResponse() float64        { return Delay(o.Backlog().Mean, o.service) }
func (o *SlotOutcome) Classes() []Waiting           { return nil }
func (o *SlotOutcome) Evidence() float64            { return lindley.Evidence(o.Backlog(), o.x) }

func (o *SlotOutcome) Depth() float64 {
	if o.queue.limit != nil {
		return o.queue.Depth(o.service)
	}
	return o.Backlog().Longest
}

func (o *SlotOutcome) Worst(count int) (worst []BusyPeriod) {
	x := o.x
	for _, p := range lindley.Top(x, o.service, count, func(p lindley.BusyPeriod) float64 { return p.Peak }) {
		worst = append(worst, BusyPeriod{Start: float64(p.Start), Peak: float64(p.PeakAt + 1), End: float64(p.End),
			Backlog: p.Peak, Wait: Delay(p.Peak, o.service), Work: floats.Sum(x[p.Start:p.End])})
	}
	return worst
}

// Profile takes edges that are whole slots.
func (o *SlotOutcome) Profile(edges []float64) []float64 {
	highest := make([]float64, len(edges)-1)
	q, _ := lindley.Advance(o.x[:int(edges[0])], o.service, 0)
	for i := range highest {
		q, highest[i] = lindley.Advance(o.x[int(edges[i]):int(edges[i+1])], o.service, q)
	}
	return highest
}
