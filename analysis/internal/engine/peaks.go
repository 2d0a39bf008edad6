package engine

import (
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
)

func (t *traffic) getPeaks(j *job) study.Outcome[*study.Peaks] {
	return t.peaks.get(j, study.Complete, once{}, func() (*study.Peaks, error) {
		if t.packets == nil || t.simulated {
			return measure.SlotPeaks(t.series.Values, t.series.Slot)
		}
		trace := t.packets.getTrace(j)
		if !trace.OK() {
			return nil, trace.Err
		}
		return measure.ArrivalPeaks(j.ctx, trace.Value)
	})
}

func (t *traffic) getResolution(j *job) study.Resolution {
	return t.resolution.get(j, study.Glance, once{}, func() (study.Resolution, error) {
		return measure.Resolution(t.series, t.packets.read, t.packets.whatIf.Grow), nil
	}).Value
}
