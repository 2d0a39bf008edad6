package station

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/floats"

	"mfq/internal/discipline"
	"mfq/internal/histogram"
	"mfq/internal/senders"
)

// mostKept bounds the arrivals whose waits stay in memory. For more, an exact figure takes another run.
var mostKept = 1 << 21

// A batch is the waits and responses of some arrivals of one class, as the buffers that they stand for.
type batch struct {
	class uint8
	times [2][]float64
}

// The indices of a batch's times.
const (
	waits = iota
	responses
)

type scheduledOutcome struct {
	*classOutcome // of all the traffic
	queue         scheduledQueue
	service       float64
	kept          []batch
	classes       []*classOutcome
	depth         func() float64
	dropped       indexSet // by the replay, or abandoned
	admitted      func() *admission
	transfers     senders.Transfers

	mu        sync.Mutex
	overflows map[Buffer][]Overflow // by class
}

// A classOutcome is what one class met, or all of them.
type classOutcome struct {
	of      *scheduledOutcome
	class   int // −1 for all
	counts  [2]*histogram.Histogram
	sums    [2]float64
	summary [2]func() Waits
}

func (q scheduledQueue) Serve(ctx context.Context, service float64) (Outcome, error) {
	o := &scheduledOutcome{queue: q, service: service, overflows: map[Buffer][]Overflow{}}
	o.classOutcome = o.newClass(-1)
	for class := 0; class < q.Classes && q.Classes > 1; class++ {
		o.classes = append(o.classes, o.newClass(class))
	}
	o.depth = sync.OnceValue(func() float64 { return q.Depth(service) })
	o.admitted = sync.OnceValue(o.admit)
	// The batches are counted on a second core.
	batches := make(chan batch, 16)
	var counting sync.WaitGroup
	counting.Go(func() {
		for b := range batches {
			if o.classes != nil {
				o.classes[b.class].add(b)
			} else {
				o.add(b)
			}
			if q.trace.Len() <= mostKept {
				o.kept = append(o.kept, b)
			}
		}
	})
	drops := make([]Overflow, max(1, q.Classes))
	var err error
	leftOut := func(j *discipline.Job) { o.dropped.add(j.ID) }
	o.transfers, err = q.countAbandoned(drops, leftOut).runInBatches(ctx, service, func(b batch) { batches <- b }, func(j *discipline.Job) {
		drops[j.Class].drop(j)
		if q.Reacting == nil {
			leftOut(j)
		}
	})
	close(batches)
	counting.Wait()
	for _, c := range o.classes {
		for which := range c.counts {
			o.counts[which].Merge(c.counts[which])
			o.sums[which] += c.sums[which]
		}
	}
	for _, c := range append(o.classes, o.classOutcome) {
		c.counts[waits].Accumulate()
		c.counts[responses].Accumulate()
	}
	for class, c := range o.classes {
		drops[class].offered += c.Count()
	}
	if o.classes == nil {
		drops[0].offered += o.Count()
	}
	o.overflows[q.Limit.At(service)] = drops
	return o, err
}

func (o *scheduledOutcome) newClass(class int) *classOutcome {
	const binBits, octaves = 6, 80
	c := &classOutcome{of: o, class: class}
	for which := range c.counts {
		c.counts[which] = histogram.New(histogram.NewBins(binBits, octaves<<binBits, o.queue.trace.Work, octaves-20))
		c.summary[which] = sync.OnceValue(func() Waits {
			levels := c.exact(which, 0.5, 1e-2, 1e-3)
			return Waits{c.sums[which] / float64(max(1, c.Count())), levels[0], levels[1], levels[2], c.counts[which].Highest}
		})
	}
	return c
}

func (q scheduledQueue) runInBatches(ctx context.Context, service float64, see func(batch), dropped func(*discipline.Job)) (transfers senders.Transfers, err error) {
	const length = 4096
	filling := make([]batch, max(1, q.Classes))
	done := func(j *discipline.Job, wait, response float64) {
		b := &filling[j.Class]
		if b.times[waits] == nil {
			*b = batch{j.Class, [2][]float64{make([]float64, 0, length), make([]float64, 0, length)}}
		}
		b.times[waits] = append(b.times[waits], wait)
		b.times[responses] = append(b.times[responses], response)
		if len(b.times[waits]) == length {
			see(*b)
			*b = batch{}
		}
	}
	if q.Reacting != nil {
		transfers, err = q.react(ctx, service, q.Limit.At(service), done, dropped)
	} else {
		err = q.run(ctx, service, q.Limit.At(service), done, dropped)
	}
	for _, b := range filling {
		see(b)
	}
	return transfers, err
}

func (c *classOutcome) add(b batch) {
	for which, times := range b.times {
		c.sums[which] += floats.Sum(times)
		for _, t := range times {
			c.counts[which].Add(t)
		}
	}
}

// rescan shows one of so many parts of the class's waits or responses again.
func (c *classOutcome) rescan(which, part, parts int, see func(times []float64)) {
	own := func(b batch) {
		if c.class < 0 || int(b.class) == c.class {
			see(b.times[which])
		}
	}
	if c.of.kept == nil && part == 0 {
		_, _ = c.of.queue.runInBatches(context.Background(), c.of.service, own, ignoreDrop) // it has run once
	}
	for k := part; k < len(c.of.kept); k += parts {
		own(c.of.kept[k])
	}
}

func (c *classOutcome) exact(which int, shares ...float64) []float64 {
	const parts = 2
	h := c.counts[which]
	return h.Exact(shares, parts, func(part int, pass *histogram.Pass) {
		c.rescan(which, part, parts, func(times []float64) { pass.See(times, h.Highest) })
	})
}

func (c *classOutcome) Count() int               { return c.counts[waits].Total() }
func (c *classOutcome) Waits(slot float64) Waits { return c.summary[waits]().Per(c.of.service / slot) }
func (c *classOutcome) Responses(slot float64) Waits {
	return c.summary[responses]().Per(c.of.service / slot)
}
func (c *classOutcome) Levels(shares ...float64) []float64 { return c.exact(waits, shares...) }
func (c *classOutcome) Above(buffer float64) float64       { return c.counts[waits].Above(buffer) }

func (c *classOutcome) MeanResponse() float64 {
	return Delay(c.sums[responses], c.of.service) / float64(max(1, c.Count()))
}

// Evidence is where the tail rests on about as many arrivals as a few bursts hold.
func (c *classOutcome) Evidence() float64 {
	const arrivals = 50
	return c.counts[waits].Level(arrivals / float64(max(1, c.Count())))
}

func (c *classOutcome) lateCount(buffer float64) (late int) {
	if buffer < c.counts[waits].Highest {
		c.rescan(waits, 0, 1, func(times []float64) { late += floats.Count(func(wait float64) bool { return wait > buffer }, times) })
	}
	return late
}

func (c *classOutcome) Late(buffer Buffer) float64 {
	if buffer.Counted {
		return float64(c.Overflows(buffer)[0].Late) / float64(max(1, c.Count()))
	}
	return float64(c.lateCount(buffer.Size)) / float64(max(1, c.Count()))
}

func (c *classOutcome) Overflows(buffers ...Buffer) []Overflow {
	overflows := make([]Overflow, len(buffers))
	var wg sync.WaitGroup
	for i, buffer := range buffers {
		wg.Go(func() {
			f := Overflow{Buffer: buffer.Size}
			for class, part := range c.of.overflowsByClass(buffer) {
				if c.class < 0 || class == c.class {
					f.offered += part.offered
					f.Late += part.Late
					f.Dropped += part.Dropped
					f.DroppedWork += part.DroppedWork
					f.Abandoned += part.Abandoned
					f.WaitedInVain += part.WaitedInVain
				}
			}
			if !buffer.Counted {
				f.Late = c.lateCount(buffer.Size)
			}
			f.Lost = float64(f.Dropped) / float64(max(1, f.offered))
			overflows[i] = f
		})
	}
	wg.Wait()
	return overflows
}

func (o *scheduledOutcome) overflowsByClass(buffer Buffer) []Overflow {
	o.mu.Lock()
	byClass := o.overflows[buffer]
	o.mu.Unlock()
	if byClass == nil {
		byClass = o.queue.overflowsByClass(o.service, buffer)
		o.mu.Lock()
		defer o.mu.Unlock()
		o.overflows[buffer] = byClass
	}
	return byClass
}

// overflowsByClass counts the late arrivals only for a counted buffer.
func (q scheduledQueue) overflowsByClass(service float64, buffer Buffer) []Overflow {
	byClass := make([]Overflow, max(1, q.Classes))
	ctx := context.Background()
	// Only a buffer of millions of arrivals can be overwhelmed, and its counts are then of the run so far.
	_ = q.countAbandoned(byClass, ignoreDrop).run(ctx, service, buffer, func(j *discipline.Job, _, _ float64) { byClass[j.Class].offered++ }, func(j *discipline.Job) { byClass[j.Class].drop(j) })
	if !buffer.Counted || q.Reacting != nil {
		return byClass
	}
	q.countPlaces = true
	err := q.run(ctx, service, q.Limit.At(service), func(j *discipline.Job, _, _ float64) {
		if float64(j.Places) > buffer.Size {
			byClass[j.Class].Late++
		}
	}, ignoreDrop)
	if err != nil {
		for class := range byClass { // all but the first few find the queue overwhelmed
			byClass[class].Late = max(byClass[class].Late, q.trace.Len()/len(byClass))
		}
	}
	return byClass
}

func (f *Overflow) drop(j *discipline.Job) {
	f.offered++
	f.Dropped++
	f.DroppedWork += j.Size
}

func (o *scheduledOutcome) Depth() float64 { return o.depth() }

func (o *scheduledOutcome) Classes() (classes []Waiting) {
	for _, c := range o.classes {
		classes = append(classes, c)
	}
	return classes
}
