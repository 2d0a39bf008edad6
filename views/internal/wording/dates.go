package wording

import (
	"math"
	"time"

	"mfq/analysis"
	"mfq/internal/notation"
)

// longestInOffsets is how far into a trace a time is still easier to find by its offset than by its date.
const longestInOffsets = time.Hour

// Start is when the first slot begins; zero for traffic with no dates.
func Start(r *analysis.Result) time.Time {
	if r.Subject() != nil && r.Subject().IsModel || r.Input == nil || r.Scenario.Shuffle > 0 || r.Scenario.Copies > 1 {
		return time.Time{}
	}
	return r.Input.Start
}

// ByDate says whether times are given as dates. A short capture keeps its offsets.
func ByDate(r *analysis.Result) bool {
	if Start(r).IsZero() {
		return false
	}
	in := r.Scenario.Input
	end := in.From + time.Duration(in.FromSlot+len(r.Input.Values))*r.Units.Slot
	return end > longestInOffsets || in.FromClock != ""
}

// DateAt is the moment so many slots after Start.
func DateAt(r *analysis.Result, slots float64) time.Time {
	return Start(r).Add(time.Duration(math.Round(slots * float64(r.Units.Slot))))
}

// BurstDate writes when a burst started, finely enough to find it.
func BurstDate(r *analysis.Result, b analysis.Burst) string {
	resolution := (b.End - b.Start) * r.Units.Slot.Seconds()
	if r.Input.Arrivals == nil {
		resolution = r.Units.Slot.Seconds()
	}
	return notation.Moment(DateAt(r, b.Start), resolution)
}

// Since says where the traffic on show begins, unless that is the start of a trace with no dates.
func Since(r *analysis.Result, withDate bool) string {
	in := r.Scenario.Input
	if r.Input != nil {
		in, _ = r.Input.InOffsets(in) // it was read with them
	}
	switch start := Start(r); {
	case withDate && !start.IsZero() && (ByDate(r) || in.From == 0 && in.FromSlot == 0):
		return " from " + notation.Moment(start, 60)
	case in.From > 0:
		return " from " + analysis.Seconds(in.From.Seconds())
	case in.FromSlot > 0:
		return " from " + r.Units.Time(float64(in.FromSlot))
	}
	return ""
}
