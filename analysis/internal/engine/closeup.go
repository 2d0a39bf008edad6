package engine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
)

// A slotClock turns a place in a series into the time of its arrivals, in nanoseconds.
type slotClock struct {
	origin int64
	slot   float64
}

func (c slotClock) at(slots float64) int64 { return c.origin + int64(math.Round(slots*c.slot)) }

func (c slotClock) times(slots []float64) []int64 {
	times := make([]int64, len(slots))
	for i, s := range slots {
		times[i] = c.at(s)
	}
	return times
}

// binWidth is the least of 1, 2, 5, 10, … ticks that keeps the bins few enough. A bin that
// is not whole ticks would make false bursts.
func binWidth(window, tick int64) int64 {
	for decade := max(1, tick); ; decade *= 10 {
		for _, m := range []int64{1, 2, 5} {
			if window/(m*decade) < study.CloseupBins {
				return m * decade
			}
		}
	}
}

// closeup reads only the arrivals in view.
func closeup(view timelineKey, clock slotClock) *study.Closeup {
	trace, start, end := view.trace, clock.at(view.start), clock.at(view.end)
	width := binWidth(end-start, int64(trace.Tick))
	first := start - (start-clock.origin)%width
	bins := max(1, int((end-first+width-1)/width))
	c := &study.Closeup{Count: trace.Search(end) - trace.Search(start), Step: float64(width) / clock.slot, Total: make([]float64, bins)}
	for i := range int64(bins) + 1 {
		c.Edges = append(c.Edges, float64(first-clock.origin+i*width)/clock.slot)
	}
	for some := range trace.Reader().Arrivals(trace.Search(first), trace.Search(first+int64(bins)*width)) {
		for _, a := range some {
			bin := (a.At - first) / width
			c.Total[bin] += a.Size / c.Step
		}
	}
	if view.replay != nil {
		c.QueueEdges = floats.Span(make([]float64, timelineColumns+1), view.start, view.end)
		c.Queue = view.replay.Profile(clock.times(c.QueueEdges))
	}
	return c
}
