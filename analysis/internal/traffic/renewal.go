package traffic

import (
	"cmp"
	"context"
	"math"
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/whatif"
	"mfq/internal/arrivals"
	"mfq/internal/theory"
	"mfq/model"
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
	return int(max(AloneSlots, min(aloneArrivals, math.Exp2(math.Round(math.Log2(aloneArrivals/r.Rate))))))
}

// addArrivals gives a model's first run its single arrivals. Without a clock, a slot stands as a second.
func (t *Source) addArrivals(ctx context.Context, r *model.Renewal, p plan) error {
	slot := cmp.Or(t.Series.Slot, time.Second)
	slots := int(min(float64(p.slots), float64(p.arrivals)/float64(p.whatIf.Copies)/r.Rate, math.MaxInt64/2/float64(slot)))
	if slots < 1 || float64(slot)/r.Rate < float64(leastGap) {
		const tooMany = "too many arrivals come in a slot to simulate them one by one"
		t.LackArrivals(tooMany+", so only the theory sees the waits within a slot; raise size, or lower mean", "and "+tooMany+"; raise size, or lower mean")
		return nil
	}
	builder, batch := arrivals.NewBuilder(), make([]arrivals.Arrival, 0, 4096)
	var count int64
	r.Each(slots, RunSeed(p.seed, 0), func(at, size float64, urgent bool) bool {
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
		const none = "nothing arrives in the whole run; raise mean or --slots, or lower size"
		t.LackArrivals(none, "and "+none)
		return nil
	}
	open := func(log *arrivals.Log, slots int) *Packets {
		trace := &arrivals.Trace{Log: log, Tick: time.Nanosecond, Noun: "arrivals"}
		if r.Urgent > 0 {
			trace.ClassNames = []string{"urgent", question.RestClass}
		}
		return &Packets{Read: trace, WhatIf: p.whatIf, Slot: slot, Slots: t.Series.Values[:slots]}
	}
	t.Packets = open(log, slots)
	if log.Len() > 2*briefArrivals {
		brief := log.Slice(0, briefArrivals)
		t.Packets.brief = open(brief, min(slots, int(brief.Last/int64(slot))+1))
	}
	return nil
}

// changedRenewal is a model's arrivals after the what-ifs; nil if they are no longer a renewal process.
func changedRenewal(r *model.Renewal, w whatif.Change) *model.Renewal {
	if r == nil || r.CA != 1 && (w.Copies > 1 || w.Shuffle > 0) {
		return nil
	}
	changed := *r
	changed.Rate *= float64(w.Copies)
	changed.Size *= w.Grow
	return &changed
}

func (t *Source) TextbookQueue(servers int, service float64) theory.Queue {
	r := t.Renewal
	return theory.Queue{Rate: r.Rate, Service: r.Size * float64(max(1, servers)) / service, Servers: servers, CA: r.CA, CS: r.CS}
}
