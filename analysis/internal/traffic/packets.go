package traffic

import (
	"math"
	"time"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/whatif"
	"mfq/internal/arrivals"
	"mfq/internal/causes"
	"mfq/internal/senders"
	"mfq/internal/station"
	"mfq/internal/theory"
)

// GlanceArrivals is the most arrivals that are replayed within a Glance.
const GlanceArrivals = 2 << 20

// Packets are the stages of a trace's single arrivals. They share none with its slots, so the
// two can be worked on side by side.
type Packets struct {
	Read   *arrivals.Trace // before the what-ifs
	WhatIf whatif.Change
	Slot   time.Duration
	Slots  []float64 // after them
	brief  *Packets  // the start of a model's long run, which stands in for it at a Glance

	changed     stage.Stage[stage.Once, *arrivals.Trace]
	outcome     stage.Stage[atRate, served]
	atMark      stage.Stage[atBuffer, markFigures]
	reacting    stage.Stage[stage.Once, float64]
	workload    stage.Stage[time.Duration, *senders.Workload]
	settings    stage.Stage[question.Queue, station.Settings]
	station     stage.Stage[question.Queue, station.Station]
	classCounts stage.Stage[string, []int]
	index       stage.Stage[stage.Once, *causes.Index]
	sizer       stage.Stage[question.Queue, scaledSizer]
}

func (p *Packets) count() int { return p.Read.Len() * p.WhatIf.Copies }

func (p *Packets) Needs() study.Effort {
	if p.count() > GlanceArrivals && p.brief == nil {
		return study.Full
	}
	return study.Glance
}

// Trace is the arrivals after the what-ifs.
func (p *Packets) Trace(j *stage.Job) study.Outcome[*arrivals.Trace] {
	needs := study.Glance
	if !p.WhatIf.IsNone() && p.count() > GlanceArrivals/16 {
		needs = study.Full
	}
	return p.changed.Get(j, needs, stage.Once{}, func() (*arrivals.Trace, error) { return p.WhatIf.ApplyToArrivals(j.Ctx, p.Read, p.Slot, len(p.Slots)) })
}

type atRate struct {
	queue   question.Queue
	service float64
}

// Mix is the sizes of the arrivals, each with its rate.
func (t *Source) Mix(j *stage.Job) study.Outcome[theory.Mix] {
	return t.sizes.Get(j, study.Glance, stage.Once{}, func() (theory.Mix, error) { return t.Packets.mix(t.Expected), nil })
}

// mix sorts the sizes into 16 bins to an octave, each at its own mean, with the given mean work in a slot.
func (p *Packets) mix(mean float64) (mix theory.Mix) {
	const shift = 48 // leaves a float's exponent and four more bits
	bins, work := make([]struct{ count, work float64 }, 1<<(64-shift)), 0.0
	measure.Sample(p.Read.Log, func(c arrivals.Chunk) {
		for _, size := range c.Size {
			bin := &bins[math.Float64bits(size)>>shift]
			bin.count++
			bin.work += size
			work += size
		}
	})
	for _, bin := range bins {
		if bin.work > 0 {
			mix.Sizes = append(mix.Sizes, bin.work/bin.count*p.WhatIf.Grow)
			mix.Rates = append(mix.Rates, bin.count*mean/(work*p.WhatIf.Grow))
		}
	}
	return mix
}

// StandIn is the start of a model's long run at a Glance, unless the whole has been served at this rate.
func (p *Packets) StandIn(j *stage.Job, service float64) *Packets {
	if p.brief != nil && j.Effort == study.Glance && !p.outcome.Holds(atRate{j.Queue, service}) {
		j.MarkProvisional()
		return p.brief
	}
	return p
}

// Index finds who is behind a burst.
func (p *Packets) Index(j *stage.Job) study.Outcome[*causes.Index] {
	return p.index.Get(j, study.Full, stage.Once{}, func() (*causes.Index, error) { return causes.NewIndex(j.Ctx, p.Trace(j).Value) })
}
