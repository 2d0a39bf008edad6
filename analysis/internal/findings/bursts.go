package findings

import (
	"cmp"
	"errors"

	"mfq/analysis/internal/bursts"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/internal/causes"
	"mfq/internal/doubt"
)

// periodEvidence is how many bursts are searched for a period, however few are listed.
const periodEvidence = 80

var (
	errTotalsHaveNoCause = errors.New("the trace has only totals in slots, which do not say who sent them")
	errModelHasNoCause   = errors.New("a model's traffic has no senders")
	errFlattened         = errors.New("a ceiling has flattened the real bursts; a --rate well below it shows who fills it")
	errNoSenders         = errors.New("the trace does not say who sent what; a table needs address columns or --by")
	errNoAddresses       = errors.New("the capture does not say who sent what; its packets are cut too short, or its link type shows no addresses")
)

// AddBursts lists the worst bursts, if they are wanted.
func AddBursts(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.Bursts.Err = study.ErrPending
	if !j.Wants.Bursts && !(j.Wants.Timeline && j.Scenario.Burst > 0) {
		return
	}
	t, count := all.Subject, cmp.Or(j.MostBursts, max(study.DefaultBursts, j.Scenario.Burst))
	r.Bursts = t.Bursts(j, r.Service, count, func() (*study.Bursts, error) { return findBursts(j, t, r, count) })
}

func findBursts(j *stage.Job, t *traffic.Source, r *study.Result, count int) (*study.Bursts, error) {
	if r.Service <= 0 {
		return nil, errors.New("there is no traffic to queue")
	}
	b, outcome := &study.Bursts{Service: r.Service}, t.Outcome(j, r.Service)
	if !outcome.OK() {
		return b, outcome.Err
	}
	window := j.Scenario.Input
	if j.Trace != nil {
		window, _ = j.Trace.InOffsets(window) // it was read with them
	}
	skipped := float64(window.FromSlot)
	if r.Units.Slot > 0 {
		skipped += float64(window.From) / float64(r.Units.Slot)
	}
	var worst []causes.Burst
	for i, p := range outcome.Value.Worst(max(count, periodEvidence)) {
		if p.Records == 0 || p.BuildUp > 2 { // a packet or two are no burst to recur
			worst = append(worst, causes.Burst{Start: p.Start, Peak: p.Peak, Backlog: p.Backlog})
		}
		if i < count {
			b.List = append(b.List, study.Burst{Start: p.Start, Peak: p.Peak, End: p.End, Offset: p.Start + skipped,
				Backlog: p.Backlog, Wait: p.Wait, Work: p.Work, First: p.First, Records: p.Records, BuildUp: p.BuildUp})
		}
	}
	worst = causes.ThatMatter(worst)
	if t.Packets != nil && !t.Simulated {
		if c := t.Ceiling(j); c != nil && r.Service >= c.Near {
			b.NoCause = errFlattened
		}
		err := identify(j, t.Packets, r, b, worst)
		if b.Trace.Rearranged { // any period would be that of the copies' shifts, or of the shuffled blocks
			b.Period, b.OfMain = 0, false
		}
		return b, err
	}
	if t.Packets != nil {
		b.Trace = t.Packets.Trace(j).Value
		for i := range b.List {
			bursts.Locate(&b.List[i], b.Trace)
		}
	}
	b.Period, b.NoCause = causes.PeriodOfBursts(worst, 1, causes.PeriodOfWorst), errTotalsHaveNoCause
	if t.Simulated {
		b.NoCause = errModelHasNoCause
	}
	return b, nil
}

// identify finds the bursts in the input, and who sent them.
func identify(j *stage.Job, p *traffic.Packets, r *study.Result, b *study.Bursts, worst []causes.Burst) error {
	trace := p.Trace(j).Value
	b.Trace = trace
	b.Queue, _ = p.Settings(j) // the bursts were found under them
	b.Moved = p.WhatIf.Shuffle > 0 || p.WhatIf.Copies > 1 || len(trace.Paced) > 0
	b.Period = causes.PeriodOfBursts(worst, float64(trace.Tick)/float64(p.Slot), causes.PeriodOfWorst)
	for i := 0; i < len(b.List) && !b.Moved; i++ {
		bursts.Locate(&b.List[i], trace)
	}
	if b.NoCause != nil { // what is left of the bursts would blame whoever came next
		b.Period = 0
		return trace.Err()
	}
	if trace.Flows == nil || len(trace.Flows.Fields()) == 0 {
		b.NoCause = errNoSenders
		if trace.Captured {
			b.NoCause = errNoAddresses
		}
		return trace.Err()
	}
	index := p.Index(j)
	if !index.OK() {
		return index.Err
	}
	return cmp.Or(bursts.Explain(j.Ctx, r, b, index.Value), trace.Err())
}

// BurstDoubts bear on the list of bursts.
func BurstDoubts(r *study.Result, t *traffic.Source) (doubts doubt.List) {
	if list := r.Bursts.Value.List; len(list) > 0 && !r.Verdict.Doubts.Has(doubt.CoarseClock) {
		doubts = append(doubts, t.ClockDoubts(list[0].Wait*r.Units.Slot.Seconds())...)
	}
	return doubts
}
