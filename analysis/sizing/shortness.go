package sizing

import (
	"fmt"

	"gonum.org/v1/gonum/stat"

	"mfq/internal/lindley"
	"mfq/internal/notation"
	"mfq/internal/station"
)

const (
	// A busy period is long if it takes this share of the trace, so that no part can hold one.
	longBusyShare = 1.0 / partCount
	// With long memory a buffer is far more sensitive, and this share is long already.
	longBusyShareWithMemory = 1.0 / 250
	// A busy period of fewer slots is never long, however short the trace.
	longBusySlots = 16
)

// shortness says why the trace is too short for a to be more than a lower bound, or is empty.
//
// The longest busy period stands for the time scale that fills the buffer. If it is longer than
// the time for which t lets the queue overflow, the longer ones that the trace lacks decide the need.
func (s subject) shortness(t Target, a Answer) string {
	x, limit := s.competing(), s.Extent().Limit.At(a.Service)
	if t.Loss {
		limit = station.Buffer{Size: a.Buffer}
	}
	if x == nil || t.Counted || limit.Counted { // slots do not show the busy periods
		return ""
	}
	slots := longestBusyPeriod(x, a.Service, limit.Size)
	share := float64(slots) / float64(len(x))
	long := share > longBusyShare || t.asksForBuffer() && share > longBusyShareWithMemory && s.remembers()
	if !long || slots < longBusySlots || share <= t.Prob {
		return ""
	}
	remedy := "a smaller buffer or delay"
	if t.asksForBuffer() {
		remedy = "a lower load"
	}
	return fmt.Sprintf("use a longer trace or %s: one busy period takes %s of this trace, so longer ones go unseen and the need may be far higher",
		remedy, notation.Percent(share))
}

// longestBusyPeriod is in slots.
func longestBusyPeriod(x []float64, service, limit float64) (longest int) {
	for p := range lindley.Periods(x, 0, service, limit, limit) {
		longest = max(longest, p.End-p.Start)
	}
	return longest
}

// hasLongMemory says whether the rate varies between sixteenths of the trace by more than its
// variation between much shorter stretches explains. About 3% of independent traces pass.
func hasLongMemory(x []float64) bool {
	const coarse, fine, excess = 16, 512, 1.8
	mean := station.Total(x).Mean
	perSlot := func(count int) float64 {
		rates := relativeRates(x, mean, count)
		return stat.Variance(rates, nil) / float64(len(rates))
	}
	return perSlot(coarse) > excess*perSlot(fine)
}
