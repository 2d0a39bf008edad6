package engine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// A slotClock turns a place in a series into the time of its arrivals, in nanoseconds.
type slotClock struct {
	origin int64
	slot   float64
}

func (c slotClock) at(slots float64) int64 { return c.origin + int64(math.Round(slots*c.slot)) }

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

// layersOf gives an empty layer to each contributor to a burst and one to the rest, and says which a flow is in.
func layersOf(b *study.Burst, table *flows.Table, bins int) (layers []study.Layer, layerOf func(tag uint32) int) {
	add := func(of *study.Contributor) { layers = append(layers, study.Layer{Of: of, Rate: make([]float64, bins)}) }
	if b.Cause != nil {
		add(b.Cause)
	}
	for i := range b.Next {
		add(&b.Next[i])
	}
	if layers == nil {
		return nil, nil
	}
	add(nil)
	rest, first := len(layers)-1, 0
	if b.Cause != nil && b.Cause.Broad {
		first = 1 // the others lie within it, so it gets what they leave
	}
	return layers, func(tag uint32) int {
		for k := range rest {
			if i := (first + k) % rest; table.Matches(layers[i].Of.Pattern, tag) {
				return i
			}
		}
		return rest
	}
}

// pacedLayers keeps the traffic that was last paced apart from the rest, since it may no longer make a burst.
func pacedLayers(trace *arrivals.Trace, bins int) (layers []study.Layer, layerOf func(tag uint32) int) {
	pattern := trace.Paced[len(trace.Paced)-1].Pattern
	isPaced, err := trace.Flows.Select(pattern)
	if err != nil {
		return nil, nil
	}
	layers = []study.Layer{{Of: &study.Contributor{Words: "paced"}, Rate: make([]float64, bins)}, {Rate: make([]float64, bins)}}
	return layers, func(tag uint32) int {
		if isPaced(tag) {
			return 0
		}
		return 1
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
	var layerOf func(tag uint32) int
	if view.burst != nil {
		c.Layers, layerOf = layersOf(view.burst, trace.Flows, bins)
		c.HasCause = view.burst.Cause != nil
	} else if len(trace.Paced) > 0 {
		c.Layers, layerOf = pacedLayers(trace, bins)
		c.HasCause = true
	}
	for some := range trace.Reader().Arrivals(trace.Search(first), trace.Search(first+int64(bins)*width)) {
		for _, a := range some {
			bin := (a.At - first) / width
			c.Total[bin] += a.Size / c.Step
			if c.Layers != nil {
				c.Layers[layerOf(a.Tag)].Rate[bin] += a.Size / c.Step
			}
		}
	}
	if view.outcome != nil {
		c.QueueEdges = floats.Span(make([]float64, timelineColumns+1), view.start, view.end)
		c.Queue = view.outcome.Profile(c.QueueEdges)
	}
	return c
}
