// Package bursts finds the bursts of a result in the input: who sent them, the filter that shows them, and their close-up.
package bursts

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/arrivals"
	"mfq/internal/causes"
	"mfq/internal/flows"
	"mfq/model"
)

// Locate gives a burst its places in the input, and its time of day.
func Locate(burst *study.Burst, trace *arrivals.Trace) {
	reader := trace.Reader()
	burst.FirstNumber = math.MaxInt64
	for some := range reader.Arrivals(burst.First, burst.First+burst.Records) {
		for _, a := range some {
			burst.FirstNumber = min(burst.FirstNumber, a.Number)
			burst.LastNumber = max(burst.LastNumber, a.Number)
		}
	}
	if trace.Dated {
		burst.Clock = time.Unix(0, reader.At(burst.First).At).UTC()
	}
}

// Explain gives each burst its cause, and finds the main one.
func Explain(ctx context.Context, r *study.Result, b *study.Bursts, index *causes.Index) error {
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
		if err := ctx.Err(); err != nil {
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
	main, led := index.Common(findings, backlogs)
	if main == nil {
		nameHosts(b, nil)
		return nil
	}
	b.Main, b.Behind = name(*main, b.List[led[0]]), 0
	nameHosts(b, led)
	for _, i := range led {
		if b.List[i].Cause != nil { // to be the largest sender in a burst is not to be behind it
			b.Behind++
		}
	}
	var own []causes.Burst
	for _, i := range slices.DeleteFunc(led, func(i int) bool { return b.List[i].BuildUp <= 2 }) {
		own = append(own, causes.Burst{Start: b.List[i].Start, Peak: b.List[i].Peak, Backlog: b.List[i].Backlog})
	}
	own = causes.ThatMatter(own)
	var starts []float64
	for _, burst := range own {
		starts = append(starts, burst.Start)
	}
	if period := causes.PeriodOfBursts(own, float64(b.Trace.Tick)/float64(r.Units.Slot), causes.Period); period > 0 {
		// The listed bursts may have missed so many beats that only a multiple of the period shows.
		hitMost := float64(len(starts)-1) >= 0.75*(slices.Max(starts)-slices.Min(starts))/period
		b.OfMain = hitMost || b.Period == 0 || b.Period > 0.99*period
		if b.OfMain {
			b.Period = period
		}
	}
	return nil
}

// suggestPace gives a sender its mean rate and half of the link's spare capacity. It is at most half the
// rate of its burst, so that it does something, and well above its mean, so that the shaper keeps up.
func suggestPace(r *study.Result, pattern string, mean, inBurst float64) (perSlot float64, flag string) {
	factor, _ := r.Units.RateScale()
	spare := r.Service * (1 - r.Load)
	copies := float64(max(1, r.Scenario.Copies)) // each has a shaper of its own
	perSlot = model.Round(max(1.25*mean/copies, min((mean+spare/2)/copies, inBurst/2))*factor, 2) / factor
	text := strings.ReplaceAll(r.Units.Rate(perSlot), " ", "")
	if rate, err := units.ParseRate(text); err == nil {
		perSlot, _ = units.PerSlot(rate, r.Units) // as the flag will be read
	}
	return perSlot, pattern + "@" + text
}
