package engine

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
)

func (e *Engine) addHistogram(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.Histogram.Err = study.ErrPending
	if !j.Wants.Histogram {
		e.histogram = stage.Stage[[2]*traffic.Source, *study.Histogram]{} // it would keep old runs alive
		return
	}
	r.Histogram = e.histogram.Get(j, study.Glance, [2]*traffic.Source{all.Trace, all.Simulated}, func() (*study.Histogram, error) {
		return newHistogram(all.Subject, all.Trace, all.Simulated)
	})
}

func newHistogram(subject, trace, simulated *traffic.Source) (*study.Histogram, error) {
	const bins = 32
	if subject.Variance == 0 {
		return nil, errors.New("every slot holds the same work")
	}
	lo, hi := min(0, subject.Least), min(subject.Peak, subject.Mean+12*math.Sqrt(subject.Variance))
	// Counts come in steps; a bin must span a whole number of them, or it draws a comb.
	width, step := (hi-lo)/bins, subject.Series.ItemSize
	if step == 0 {
		step = 1
	}
	head := subject.Series.Values[:min(1000, len(subject.Series.Values))]
	if !slices.ContainsFunc(head, func(v float64) bool { return math.Mod(v, step) != 0 }) {
		width = math.Ceil(width/step) * step
	}
	// A model may add bins below 0, but moves none, so that the trace looks the same beside every model.
	if simulated != nil && simulated.Least < 0 {
		lo = min(lo, -hi/3)
	}
	first := math.Floor(lo / width)
	count := int(hi/width-first) + 1
	h := &study.Histogram{Edges: make([]float64, count+1)}
	for i := range h.Edges {
		h.Edges[i] = (first + float64(i)) * width
	}
	shares := func(t *traffic.Source) []float64 {
		if t == nil {
			return nil
		}
		counts := make([]float64, count)
		for _, v := range t.Series.Values {
			if at := math.Floor(v/width) - first; at >= 0 && at < float64(count) {
				counts[int(at)]++
			}
		}
		floats.Scale(1/float64(len(t.Series.Values)), counts)
		return counts
	}
	h.Trace, h.Model = shares(trace), shares(simulated)
	return h, nil
}
