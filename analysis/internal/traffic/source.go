// Package traffic holds one source of traffic, a trace or a model, and what is known of it at any rate.
package traffic

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/scaling"
	"mfq/analysis/sizing"
	"mfq/internal/calendar"
	"mfq/internal/doubt"
	"mfq/internal/senders"
	"mfq/internal/theory"
	"mfq/model"
	"mfq/sample"
)

// Source is a series with the stages that do not depend on the service rate.
type Source struct {
	Series *sample.Series
	ID     Identity
	study.Stats
	*invariants
	// For a model: its expected mean, every run so far, and its closed forms if
	// they still describe the runs.
	Simulated bool
	shortened bool
	Expected  float64
	Runs      [][]float64
	Forms     *model.Process
	Renewal   *model.Renewal
	Steady    *steadyModel
	memory    float64  // H at long time scales
	Starts    [][]int  // for each run, where to sample the queue; nil for every slot
	Packets   *Packets // nil if only slots are known

	// noArrivals says why there are no packets, and what to do; empty for the usual reason.
	noArrivals string
	own        doubt.List // raised here, beside those of the series

	bucket       stage.Stage[atRate, study.Bucket]
	ceiling      stage.Stage[stage.Once, *Ceiling]
	filler       stage.Stage[stage.Once, string]
	repeats      stage.Stage[stage.Once, senders.Repeats]
	coarse       stage.Stage[stage.Once, *study.CoarseTotals]
	outlook      stage.Stage[stage.Once, *calendar.Outlook]
	peaks        stage.Stage[stage.Once, *study.Peaks]
	resolution   stage.Stage[stage.Once, study.Resolution]
	bursts       stage.Stage[burstsKey, *study.Bursts]
	measured     byConvention[stage.Stage[stage.FitKey, scaling.Function]]
	theory       stage.Stage[stage.FitKey, scaling.Function]
	spectrum     stage.Stage[stage.FitKey, scaling.Legendre]
	hurst        stage.Stage[hurstKey, *scaling.Hurst]
	diagnosis    stage.Stage[*scaling.Hurst, *scaling.Diagnosis]
	multifractal stage.Stage[stage.FitKey, MomentBounds]
	sizer        stage.Stage[question.Queue, *sizing.Sizer]
	multipliers  stage.Stage[stage.Once, []scaling.Multipliers]
	sizes        stage.Stage[stage.Once, theory.Mix]
	itemSize     stage.Stage[stage.Once, float64]
	replays      stage.Stage[replayKey, *Replays]
}

// An Identity names traffic by its source, not its address, so that a remembered answer does not keep old runs in memory.
type Identity struct {
	whatIf whatif.Change
	plan   plan
}

// An InQueue is some traffic in some queue.
type InQueue struct {
	identity Identity
	queue    question.Queue
}

// KeyIn names the traffic in the job's queue.
func (t *Source) KeyIn(j *stage.Job) InQueue { return InQueue{t.ID, j.Queue} }

// Sources are the traffic of one analysis. The subject is the trace, or else the model.
type Sources struct {
	Trace, Simulated *Source // nil where there is none
	Subject, Sized   *Source
}

// LackArrivals notes that the single arrivals cannot be had: what follows from that, and how a refusal goes on.
func (t *Source) LackArrivals(consequence, refusal string) {
	t.Packets, t.noArrivals = nil, refusal
	t.own = append(t.own, doubt.New(doubt.Reading, consequence))
}

func New(series *sample.Series) *Source {
	stats := study.Summarise(series.Values)
	return &Source{Series: series, Stats: stats, invariants: new(invariants), Expected: stats.Mean, Runs: [][]float64{series.Values}}
}

// quickSlots is the longest simulated run whose analysis fits in a Glance.
const quickSlots = 1 << 17

// needs is the effort that a pass over the series calls for. A trace is analysed
// once, but a model at every key press.
func (t *Source) needs(slow study.Effort) study.Effort {
	if t.Simulated && len(t.Series.Values) > quickSlots {
		return slow
	}
	return study.Glance
}

// ItemSize is the work in one arrival. Where only totals are known, it assumes
// full Ethernet packets for data and single items otherwise, but no more than the
// mean of the slots that hold anything, or than would make Poisson traffic vary more
// than this does.
func (t *Source) ItemSize(j *stage.Job) float64 {
	if t.Series.ItemSize > 0 {
		return t.Series.ItemSize
	}
	size := 1.0
	if bits := units.BitsEach(t.Series.Unit); bits > 0 {
		size = 1500 * 8 / bits
	}
	if size == 1 && t.Expected >= 1 {
		return 1
	}
	return t.itemSize.Get(j, study.Glance, stage.Once{}, func() (float64, error) {
		used := floats.Count(func(v float64) bool { return v > 0 }, t.Series.Values)
		typical := t.Expected * float64(len(t.Series.Values)) / float64(max(1, used))
		if typical < size/25 {
			size = 1 // less than the smallest packet: these are counts
		}
		if size > 1 && t.Variance > 0 {
			size = min(size, max(1, math.Round(t.Variance/t.Mean)))
		}
		return min(size, typical), nil
	}).Value
}

// mostCopied bounds the arrivals that --copies may make.
const mostCopied = 50_000_000

// FromTrace is a trace after the what-ifs.
func FromTrace(j *stage.Job, trace *sample.Series, w whatif.Change) (*Source, error) {
	series, err := w.ApplyTo(j.Ctx, trace)
	if err != nil {
		return nil, err
	}
	t := New(series)
	t.ID.whatIf = w
	switch read := trace.Arrivals; {
	case read == nil || read.Len() == 0 || read.Work <= 0:
	case w.Copies > 1 && read.Len()*w.Copies > mostCopied:
		tooMany := fmt.Sprintf("%d copies make too many %s to replay one by one", w.Copies, read.Noun)
		t.LackArrivals(tooMany+", so every figure is from slots", fmt.Sprintf("and %s; give --copies %d or fewer", tooMany, max(1, mostCopied/read.Len())))
	default:
		t.Packets = &Packets{Read: read, WhatIf: w, Slot: series.Slot, Slots: series.Values}
	}
	return t, nil
}

func (t *Source) Units() units.Units { return units.Units{Work: t.Series.Unit, Slot: t.Series.Slot} }
