package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"mfq/analysis/internal/study"
	"mfq/internal/causes"
	"mfq/internal/fifo"
	"mfq/internal/flows"
)

type burstsKey struct {
	service float64
	count   int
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
	if found := (&study.Findings{Series: t.series, IsModel: t.simulated, Stats: t.Stats}); t.simulated {
		r.Model = found
	} else {
		r.Trace = found
	}
	if e.addBursts(j, r, all); !r.Bursts.OK() {
		return nil, cmp.Or(ctx.Err(), r.Bursts.Err)
	}
	if b := r.Bursts.Value; req.Wants.Cure && b.Main != nil && b.List[0].BuildUp > 2 {
		r.Cure = findCure(j, r, all.sized)
	}
	r.Warnings = slices.Concat(overload(r, t), t.series.Warnings)
	if list := r.Bursts.Value.List; len(list) > 0 {
		r.Warnings = append(r.Warnings, t.packets.clockWarning(list[0].Wait*r.Units.Slot.Seconds())...)
	}
	return r, ctx.Err()
}

// addBursts waits for a Full effort where there are causes to find, so that it never slows a key press.
func (e *Engine) addBursts(j *job, r *study.Result, all sources) {
	if r.Bursts.Err = study.ErrPending; !j.Wants.Bursts && !(j.Wants.Timeline && j.Scenario.Burst > 0) {
		return
	}
	t, key, needs := all.subject, burstsKey{r.Service, cmp.Or(j.MostBursts, max(study.DefaultBursts, j.Scenario.Burst))}, study.Glance
	if t.packets != nil || len(t.series.Values) > quickSlots {
		needs = study.Full
	}
	r.Bursts = t.bursts.get(j, needs, key, func() (b *study.Bursts, err error) {
		switch b = (&study.Bursts{Service: r.Service}); {
		case r.Service <= 0:
			return nil, errors.New("there is no traffic to queue")
		case t.packets != nil:
			err = t.packets.findBursts(j, r, b, key.count)
		default:
			t.findSlotBursts(b, key.count)
		}
		skipped := float64(j.Scenario.Input.FromSlot)
		if r.Units.Slot > 0 {
			skipped += float64(j.Scenario.Input.From) / float64(r.Units.Slot)
		}
		for i := range b.List {
			b.List[i].Offset, b.List[i].Wait = b.List[i].Start+skipped, b.List[i].Backlog/r.Service
		}
		return b, err
	})
}

func (t *traffic) findSlotBursts(b *study.Bursts, count int) {
	if b.NoCause = errTotalsHaveNoCause; t.simulated {
		b.NoCause = errModelHasNoCause
	}
	worst := fifo.WorstSlots(t.series.Values, b.Service, max(count, periodEvidence))
	var starts []float64
	for i, p := range worst {
		if starts = append(starts, float64(p.First)); i >= count {
			continue
		}
		burst := study.Burst{Start: float64(p.First), Peak: float64(p.Peak + 1), Backlog: p.Backlog}
		for _, work := range t.series.Values[p.First:p.End] {
			burst.Work += work
		}
		burst.End = float64(p.End)
		b.List = append(b.List, burst)
	}
	b.Period = causes.PeriodOfWorst(starts, 1)
}

func (p *packets) findBursts(j *job, r *study.Result, b *study.Bursts, count int) error {
	replay := p.getReplay(j, r.Service/p.slot.Seconds())
	if !replay.OK() {
		return replay.Err
	}
	trace := p.getTrace(j).Value
	b.Trace, b.Moved = trace, p.whatIf.shuffle > 0 || p.whatIf.copies > 1 || len(trace.Paced) > 0
	reader, inSlots := trace.Reader(), func(at int64) float64 { return float64(at-trace.Origin) / float64(p.slot) }
	var starts []float64
	for i, period := range replay.Value.Worst(max(count, periodEvidence)) {
		at := reader.At(period.First).At
		if period.Peak > period.First+1 { // a packet or two are no burst to recur
			starts = append(starts, inSlots(at))
		}
		if i >= count {
			continue
		}
		burst := study.Burst{Start: inSlots(at), Peak: inSlots(reader.At(period.Peak).At), Backlog: period.Backlog,
			First: period.First, Records: period.End - period.First, BuildUp: period.Peak + 1 - period.First}
		least, most := int64(math.MaxInt64), int64(0)
		for some := range reader.Arrivals(period.First, period.End) {
			for _, a := range some {
				burst.Work, least, most = burst.Work+a.Size, min(least, a.Number), max(most, a.Number)
			}
		}
		if burst.End = burst.Start + burst.Work/r.Service; !b.Moved {
			if burst.FirstNumber, burst.LastNumber = least, most; trace.Dated {
				burst.Clock = time.Unix(0, at).UTC()
			}
		}
		b.List = append(b.List, burst)
	}
	tick := float64(trace.Tick) / float64(p.slot)
	if b.Period = causes.PeriodOfWorst(starts, tick); trace.Flows == nil || len(trace.Flows.Fields()) == 0 {
		if b.NoCause = errNoSenders; trace.Captured {
			b.NoCause = errNoAddresses
		}
		return trace.Err()
	}
	index := p.senders.get(j, study.Full, once{}, func() (*causes.Index, error) { return causes.NewIndex(j.ctx, trace) })
	if !index.OK() {
		return index.Err
	}
	return cmp.Or(explain(j, r, b, index.Value), trace.Err())
}

// explain gives each burst its cause, and finds the main one.
func explain(j *job, r *study.Result, b *study.Bursts, index *causes.Index) error {
	var findings []causes.Finding
	var backlogs []float64
	tests := map[flows.Pattern]string{}
	table, slots := b.Trace.Flows, float64(b.Trace.Last-b.Trace.First)/float64(r.Units.Slot)
	name := func(part causes.Part, in study.Burst) *study.Contributor {
		c := &study.Contributor{Pattern: part.Pattern, Words: table.Words(part.Pattern), Flag: table.Flag(part.Pattern), Share: part.Share, Flows: part.Flows, Broad: part.Broad,
			Whole: part.Total >= b.Trace.Work*(1-1e-12)}
		c.Pace, c.PaceFlag = suggestPace(r, c.Flag, part.Total/max(1, slots), part.Work/(in.Peak-in.Start))
		return c
	}
	for i := range b.List {
		if err := j.ctx.Err(); err != nil {
			return err
		}
		burst := &b.List[i]
		f := index.Explain(burst.First, burst.First+burst.BuildUp-1)
		findings, backlogs, burst.Plain = append(findings, f), append(backlogs, burst.Backlog), f.Plain
		if f.Cause != nil {
			burst.Cause = name(*f.Cause, *burst)
		}
		for _, part := range f.Next {
			burst.Next = append(burst.Next, *name(part, *burst))
		}
		burst.Filter = displayFilter(b, burst, index.InOrder, tests)
	}
	b.Approximate = table.Approximate
	main, behind := index.Common(findings, backlogs)
	if main == nil {
		return nil
	}
	b.Main, b.Behind = name(*main, b.List[behind[0]]), len(behind)
	var starts []float64
	for _, i := range slices.DeleteFunc(behind, func(i int) bool { return b.List[i].BuildUp <= 2 }) {
		starts = append(starts, b.List[i].Start)
	}
	if period := causes.Period(starts, float64(b.Trace.Tick)/float64(r.Units.Slot)); period > 0 {
		// The listed bursts may have missed so many beats that only a multiple of the period shows.
		hitMost := float64(len(starts)-1) >= 0.75*(slices.Max(starts)-slices.Min(starts))/period
		if b.OfMain = hitMost || b.Period == 0 || b.Period > 0.99*period; b.OfMain {
			b.Period = period
		}
	}
	return nil
}
