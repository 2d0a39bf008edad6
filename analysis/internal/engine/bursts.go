package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"mfq/analysis/internal/bursts"
	"mfq/analysis/internal/study"
	"mfq/internal/causes"
)

type burstsKey struct {
	atRate
	count int
}

// periodEvidence is how many bursts are searched for a period, however few are listed.
const periodEvidence = 80

var (
	errTotalsHaveNoCause = errors.New("the trace has only totals in slots, which do not say who sent them")
	errModelHasNoCause   = errors.New("a model's traffic has no senders")
	errNoSenders         = errors.New("the trace does not say who sent what; a table needs address columns or --by")
	errNoAddresses       = errors.New("the capture does not say who sent what; its packets are cut too short, or its link type shows no addresses")
)

// FindBursts answers the bursts command, and works out nothing else.
func FindBursts(ctx context.Context, req study.Request) (*study.Result, error) {
	var e Engine
	req.Wants.Bursts = true
	j, r, all, err := e.begin(ctx, req)
	if err != nil {
		return nil, err
	}
	t := all.subject
	found := &study.Findings{Series: t.series, IsModel: t.simulated, Stats: t.Stats}
	if t.simulated {
		r.Model = found
	} else {
		r.Trace = found
	}
	e.addBursts(j, r, all)
	if !r.Bursts.OK() {
		return nil, cmp.Or(ctx.Err(), r.Bursts.Err)
	}
	if b := r.Bursts.Value; req.Wants.Cure && b.Main != nil && b.List[0].BuildUp > 2 {
		r.Cure = findCure(j, r, t)
	}
	r.Warnings = slices.Concat(overload(r, t), t.series.Warnings)
	if r.Station.Reacts {
		r.Warnings = append(r.Warnings, "the bursts are those of the capture, as if nothing slowed down; only the needs are for senders that react")
	}
	if list := r.Bursts.Value.List; len(list) > 0 {
		r.Warnings = append(r.Warnings, t.packets.clockWarning(list[0].Wait*r.Units.Slot.Seconds())...)
	}
	return r, ctx.Err()
}

// addBursts waits for a Full effort where there are causes to find, so that it never slows a key press.
func (e *Engine) addBursts(j *job, r *study.Result, all sources) {
	r.Bursts.Err = study.ErrPending
	if !j.Wants.Bursts && !(j.Wants.Timeline && j.Scenario.Burst > 0) {
		return
	}
	t, key, needs := all.subject, burstsKey{atRate{j.queue, r.Service}, cmp.Or(j.MostBursts, max(study.DefaultBursts, j.Scenario.Burst))}, study.Glance
	if t.packets != nil || len(t.series.Values) > quickSlots {
		needs = study.Full
	}
	r.Bursts = t.bursts.get(j, needs, key, func() (*study.Bursts, error) { return t.findBursts(j, r, key.count) })
}

func (t *traffic) findBursts(j *job, r *study.Result, count int) (*study.Bursts, error) {
	if r.Service <= 0 {
		return nil, errors.New("there is no traffic to queue")
	}
	b, outcome := &study.Bursts{Service: r.Service}, t.getOutcome(j, r.Service)
	if !outcome.OK() {
		return b, outcome.Err
	}
	skipped := float64(j.Scenario.Input.FromSlot)
	if r.Units.Slot > 0 {
		skipped += float64(j.Scenario.Input.From) / float64(r.Units.Slot)
	}
	var starts []float64
	for i, p := range outcome.Value.Worst(max(count, periodEvidence)) {
		if p.Records == 0 || p.BuildUp > 2 { // a packet or two are no burst to recur
			starts = append(starts, p.Start)
		}
		if i < count {
			b.List = append(b.List, study.Burst{Start: p.Start, Peak: p.Peak, End: p.End, Offset: p.Start + skipped,
				Backlog: p.Backlog, Wait: p.Wait, Work: p.Work, First: p.First, Records: p.Records, BuildUp: p.BuildUp})
		}
	}
	if t.packets != nil && !t.simulated {
		err := t.packets.identify(j, r, b, starts)
		if b.Trace.Rearranged { // any period would be that of the copies' shifts, or of the shuffled blocks
			b.Period, b.OfMain = 0, false
		}
		return b, err
	}
	if t.packets != nil {
		b.Trace = t.packets.getTrace(j).Value
		for i := range b.List {
			bursts.Locate(&b.List[i], b.Trace)
		}
	}
	b.Period, b.NoCause = causes.PeriodOfWorst(starts, 1), errTotalsHaveNoCause
	if t.simulated {
		b.NoCause = errModelHasNoCause
	}
	return b, nil
}

// identify finds the bursts in the input, and who sent them.
func (p *packets) identify(j *job, r *study.Result, b *study.Bursts, starts []float64) error {
	trace := p.getTrace(j).Value
	b.Trace = trace
	b.Moved = p.whatIf.Shuffle > 0 || p.whatIf.Copies > 1 || len(trace.Paced) > 0
	b.Period = causes.PeriodOfWorst(starts, float64(trace.Tick)/float64(p.slot))
	for i := 0; i < len(b.List) && !b.Moved; i++ {
		bursts.Locate(&b.List[i], trace)
	}
	if trace.Flows == nil || len(trace.Flows.Fields()) == 0 {
		b.NoCause = errNoSenders
		if trace.Captured {
			b.NoCause = errNoAddresses
		}
		return trace.Err()
	}
	index := p.index.get(j, study.Full, once{}, func() (*causes.Index, error) { return causes.NewIndex(j.ctx, trace) })
	if !index.OK() {
		return index.Err
	}
	return cmp.Or(bursts.Explain(j.ctx, r, b, index.Value), trace.Err())
}
