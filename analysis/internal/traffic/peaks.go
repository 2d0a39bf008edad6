package traffic

import (
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/internal/calendar"
)

func (t *Source) Peaks(j *stage.Job) study.Outcome[*study.Peaks] {
	return t.peaks.Get(j, study.Complete, stage.Once{}, func() (*study.Peaks, error) {
		if t.Packets == nil || t.Simulated {
			return measure.SlotPeaks(t.Series.Values, t.Series.Slot)
		}
		trace := t.Packets.Trace(j)
		if !trace.OK() {
			return nil, trace.Err
		}
		return measure.ArrivalPeaks(j.Ctx, trace.Value)
	})
}

func (t *Source) getResolution(j *stage.Job) study.Resolution {
	return t.resolution.Get(j, study.Glance, stage.Once{}, func() (study.Resolution, error) {
		return measure.Resolution(t.Series, t.Packets.Read, t.Packets.WhatIf.Grow), nil
	}).Value
}

// CoarseTotals describes totals that are too coarse for a delay to be the question.
func (t *Source) CoarseTotals(j *stage.Job) *study.CoarseTotals {
	return t.coarse.Get(j, study.Glance, stage.Once{}, func() (*study.CoarseTotals, error) { return measure.CoarseTotals(t.Series), nil }).Value
}

// Outlook is the busy hour and the growth of a trace that lasts for days and is in its own order; otherwise nil.
func (t *Source) Outlook(j *stage.Job) *calendar.Outlook {
	if w := t.ID.whatIf; w.Shuffle > 0 || w.Copies > 1 {
		return nil
	}
	return t.outlook.Get(j, study.Glance, stage.Once{}, func() (*calendar.Outlook, error) {
		return calendar.Survey(t.Series.Values, t.Series.Slot, t.Series.Start), nil
	}).Value
}

// Bucket is the token bucket at a service rate.
func (t *Source) Bucket(j *stage.Job, service float64) study.Outcome[study.Bucket] {
	return t.bucket.Get(j, t.replayNeeds(), atRate{j.Queue, service}, func() (study.Bucket, error) {
		s, err := t.Station(j, true)
		if err != nil {
			return study.Bucket{}, err
		}
		b := study.Bucket{Service: service, Depth: s.Depth(service), Largest: s.Extent().Largest, Step: t.Series.Slot}
		if p := t.Packets; p != nil {
			b.Step, b.BothWays = p.Read.Tick, p.Read.TwoWay && p.Read.Direction == ""
		}
		return b, nil
	})
}
