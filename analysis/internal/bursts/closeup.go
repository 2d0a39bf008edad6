package bursts

import (
	"math"
	"time"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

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

// A View is the part of a trace between two places, in slots, with the burst that is selected there if any.
type View struct {
	Trace      *arrivals.Trace
	Slot       time.Duration
	Start, End float64
	Burst      *study.Burst
}

func (v View) timeAt(slots float64) int64 {
	return v.Trace.Origin + int64(math.Round(slots*float64(v.Slot)))
}

// Count is the number of arrivals in view.
func (v View) Count() int { return v.Trace.Search(v.timeAt(v.End)) - v.Trace.Search(v.timeAt(v.Start)) }

// Closeup reads only the arrivals in view. It leaves the queue to its caller.
func Closeup(view View) *study.Closeup {
	trace, start, end := view.Trace, view.timeAt(view.Start), view.timeAt(view.End)
	width := binWidth(end-start, int64(trace.Tick))
	first := start - (start-trace.Origin)%width
	bins := max(1, int((end-first+width-1)/width))
	c := &study.Closeup{Count: view.Count(), Step: float64(width) / float64(view.Slot), Total: make([]float64, bins)}
	for i := range int64(bins) + 1 {
		c.Edges = append(c.Edges, float64(first-trace.Origin+i*width)/float64(view.Slot))
	}
	var layerOf func(tag uint32) int
	if view.Burst != nil {
		c.Layers, layerOf = layersOf(view.Burst, trace.Flows, bins)
		c.HasCause = view.Burst.Cause != nil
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
	return c
}
