package analysis

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/queue"
)

// A Timeline is the slots in view, reduced to a few hundred columns.
type Timeline struct {
	From, To int
	// Column i covers slots Edges[i] to Edges[i+1]. Mean and Peak are its work per
	// slot, and Queue its longest queue.
	Edges             []float64
	Mean, Peak, Queue []float64
	Busy              []queue.BusyPeriod // the longest in the whole series
}

type timelineKey struct {
	subjectKey
	from, to int
	service  float64
}

const (
	timelineColumns = 1024
	busyPeriods     = 9
)

// Window is the range of slots in view, out of the given number.
func (s Scenario) Window(slots int) (from, to int) {
	if s.ZoomTo == 0 || s.ZoomFrom >= slots {
		return 0, slots
	}
	return s.ZoomFrom, min(s.ZoomTo, slots)
}

// Zoomed shows width slots around centre, kept inside the given number of slots.
func (s Scenario) Zoomed(centre, width, slots int) Scenario {
	width = max(16, width)
	if s.ZoomFrom, s.ZoomTo = 0, 0; width < slots {
		s.ZoomFrom = max(0, min(slots-width, centre-width/2))
		s.ZoomTo = s.ZoomFrom + width
	}
	return s
}

// getTimeline leaves the queue out unless it is wanted, since only it moves with the load.
func (e *Engine) getTimeline(j *job, t *traffic, service float64) *Timeline {
	x := t.series.Values
	key := timelineKey{subjectKey: e.subjectKey(j)}
	key.from, key.to = j.Scenario.Window(len(x))
	if j.Wants.Backlog {
		key.service = service
	}
	return e.timeline.get(j, Glance, key, func() (*Timeline, error) {
		line := &Timeline{From: key.from, To: key.to, Edges: []float64{float64(key.from)}}
		var q float64
		if key.service > 0 {
			line.Busy = queue.LongestBusyPeriods(x, service, busyPeriods)
			q, _ = queue.Advance(x[:key.from], service, 0)
		}
		columns := min(timelineColumns, key.to-key.from)
		for i, lo := 1, key.from; i <= columns; i++ {
			hi := key.from + (key.to-key.from)*i/columns
			line.Edges = append(line.Edges, float64(hi))
			line.Mean, line.Peak = append(line.Mean, floats.Sum(x[lo:hi])/float64(hi-lo)), append(line.Peak, floats.Max(x[lo:hi]))
			if key.service > 0 {
				var longest float64
				q, longest = queue.Advance(x[lo:hi], service, q)
				line.Queue = append(line.Queue, longest)
			}
			lo = hi
		}
		return line, nil
	}).Value
}

// A Histogram is the share of slots whose work lies between neighbouring edges.
type Histogram struct {
	Edges        []float64
	Trace, Model []float64 // nil where there is no such source
}

func newHistogram(subject, trace, simulated *traffic) (*Histogram, error) {
	const bins = 32
	if subject.Variance == 0 {
		return nil, errors.New("every slot holds the same work")
	}
	lo, hi := min(0, subject.Least), min(subject.Peak, subject.Mean+12*math.Sqrt(subject.Variance))
	if simulated != nil && simulated.Least < 0 {
		lo = min(lo, -hi/3)
	}
	// Counts come in steps; a bin must span a whole number of them, or it draws a comb.
	width, step := (hi-lo)/bins, subject.series.ItemSize
	if step == 0 {
		step = 1
	}
	head := subject.series.Values[:min(1000, len(subject.series.Values))]
	if !slices.ContainsFunc(head, func(v float64) bool { return math.Mod(v, step) != 0 }) {
		width = math.Ceil(width/step) * step
	}
	lo = math.Floor(lo/width) * width
	count := int((hi-lo)/width) + 1
	h := &Histogram{Edges: floats.Span(make([]float64, count+1), lo, lo+float64(count)*width)}
	shares := func(t *traffic) []float64 {
		if t == nil {
			return nil
		}
		counts := make([]float64, count)
		for _, v := range t.series.Values {
			if at := (v - lo) / width; at >= 0 && at < float64(count) {
				counts[int(at)]++
			}
		}
		floats.Scale(1/float64(len(t.series.Values)), counts)
		return counts
	}
	h.Trace, h.Model = shares(trace), shares(simulated)
	return h, nil
}
