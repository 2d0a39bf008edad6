package engine

import (
	"cmp"
	"context"
	"math"
	"time"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/model"
	"mfq/sample"
)

const (
	// aloneArrivals give the mean wait of M/M/1 at load 0.8 with a standard error under 1%.
	aloneArrivals = 1 << 21
	// A model's single arrivals stop short of its slots where there would be more than these.
	mostArrivals, briefArrivals = 3 << 20, 1 << 16
	// leastGap between arrivals keeps the rounding of their times to nanoseconds harmless.
	leastGap = 20 * time.Nanosecond
)

// renewalSlots is the length of a run that has about aloneArrivals.
func renewalSlots(r *model.Renewal) int {
	return int(max(aloneSlots, min(aloneArrivals, math.Exp2(math.Round(math.Log2(aloneArrivals/r.Rate))))))
}

// addArrivals gives a model's first run its single arrivals. Without a clock, a slot stands as a second.
func (t *traffic) addArrivals(ctx context.Context, r *model.Renewal, p plan) error {
	slot := cmp.Or(t.series.Slot, time.Second)
	slots := int(min(float64(p.slots), float64(p.arrivals)/float64(p.whatIf.copies)/r.Rate, math.MaxInt64/2/float64(slot)))
	if slots < 1 || float64(slot)/r.Rate < float64(leastGap) {
		t.series.Warnings = append(t.series.Warnings, "too many arrivals come in a slot to simulate them one by one, so only the theory sees the waits within a slot; raise size, or lower mean")
		return nil
	}
	builder, batch := arrivals.NewBuilder(), make([]arrivals.Arrival, 0, 4096)
	var count int64
	r.Each(slots, runSeed(p.seed, 0), func(at, size float64, urgent bool) bool {
		count++
		a := arrivals.Arrival{At: int64(at * float64(slot)), Size: size, Number: count}
		if r.Urgent > 0 && !urgent {
			a.Tag = 1
		}
		batch = append(batch, a)
		if len(batch) < cap(batch) {
			return true
		}
		builder.Add(batch)
		batch = batch[:0]
		return ctx.Err() == nil
	})
	builder.Add(batch)
	log, err := builder.Log(ctx)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	if log.Work <= 0 {
		t.series.Warnings = append(t.series.Warnings, "nothing arrives in the whole run; raise mean or --slots, or lower size")
		return nil
	}
	open := func(log *arrivals.Log, slots int) *packets {
		trace := &arrivals.Trace{Log: log, Tick: time.Nanosecond, Noun: "arrivals"}
		if r.Urgent > 0 {
			trace.ClassNames = []string{"urgent", study.RestClass}
		}
		return &packets{read: trace, whatIf: p.whatIf, slot: slot, slots: t.series.Values[:slots]}
	}
	t.packets = open(log, slots)
	if log.Len() > 2*briefArrivals {
		brief := log.Slice(0, briefArrivals)
		t.packets.brief = open(brief, min(slots, int(brief.Last/int64(slot))+1))
	}
	return nil
}

// sampledArrivals bounds those that are read to learn the law of a trace's sizes and gaps.
const sampledArrivals = 1 << 20

// sampleOf visits stretches of a log that are spread evenly over it.
func sampleOf(log *arrivals.Log, visit func(arrivals.Chunk)) {
	reader, stride, i := log.Reader(), 1+log.Len()/sampledArrivals, 0
	for from, to := range log.Stretches() {
		if i%stride == 0 {
			for chunk := range reader.Chunks(from, to) {
				visit(chunk)
			}
		}
		i++
	}
}

// withVariability takes from a trace's arrivals the ca and cs that a model leaves out.
func withVariability(spec model.Spec, trace *sample.Series) model.Spec {
	if !spec.Takes("ca") || trace.Arrivals == nil {
		return spec
	}
	var gaps, sizes powerSums
	sampleOf(trace.Arrivals.Log, func(c arrivals.Chunk) {
		gaps.add(c.Gap)
		sizes.add(c.Size)
	})
	return spec.Or("ca", gaps.coefficient()).Or("cs", sizes.coefficient())
}

type powerSums struct{ count, sum, squares float64 }

func (v *powerSums) add(values []float64) {
	for _, x := range values {
		v.count++
		v.sum += x
		v.squares += x * x
	}
}

// coefficient is the sd over the mean, to two decimals.
func (v *powerSums) coefficient() float64 {
	if v.sum <= 0 {
		return 0
	}
	return math.Round(100*math.Sqrt(max(0, v.count*v.squares/(v.sum*v.sum)-1))) / 100
}
