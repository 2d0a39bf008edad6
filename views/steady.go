package views

import (
	"math"
	"strings"

	"mfq/analysis"
)

// steadyOf is a source's steady state; nil if it is a trace, or that is not known.
func steadyOf(r *analysis.Result, src *analysis.Source) *analysis.Curve {
	if c := r.Curve(analysis.Steady); src.IsModel && c != nil && c.Err == nil {
		return c
	}
	return nil
}

// meanQueue gives a mean queue both as work and as a delay.
func meanQueue(r *analysis.Result, mean float64, atLeast bool) string {
	if math.IsInf(mean, 1) {
		return "infinite"
	}
	return lowerBound(atLeast) + r.Units.Amount(mean) + " = " + r.Units.Time(mean/r.Service)
}

// meanQueues lists the mean queue of each source's runs and steady state.
func meanQueues(r *analysis.Result, sources ...*analysis.Source) string {
	var means []string
	for _, src := range sources {
		if c := steadyOf(r, src); c != nil {
			means = append(means, "steady "+meanQueue(r, c.Steady.Mean, c.Steady.MeanAtLeast))
		}
		if q := src.Queue.Value; src.Queue.OK() {
			means = append(means, q.Curves[0].Method+" "+meanQueue(r, q.Mean, false))
		}
	}
	return strings.Join(means, ", ")
}

type steadyJSON struct {
	Low          []number `json:"low"`
	High         []number `json:"high"`
	AtLeast      []bool   `json:"at_least"`
	Limit        string   `json:"limit,omitempty"`
	QueueMean    number   `json:"queue_mean"`
	DelayMean    number   `json:"delay_mean_slots"`
	MeanAtLeast  bool     `json:"mean_at_least"`
	MeanInfinite bool     `json:"mean_infinite"`
}

func newSteadyJSON(r *analysis.Result, c *analysis.Curve) *steadyJSON {
	s := &steadyJSON{AtLeast: pastEvidence(r, c), Limit: c.Steady.Limit, QueueMean: number(c.Steady.Mean), DelayMean: number(c.Steady.Mean / r.Service),
		MeanAtLeast: c.Steady.MeanAtLeast, MeanInfinite: math.IsInf(c.Steady.Mean, 1)}
	for _, b := range r.Buffers {
		low, high := c.Band(b)
		s.Low, s.High = append(s.Low, number(low)), append(s.High, number(high))
	}
	return s
}

// pastEvidence says for each of the table's buffers whether it is past a curve's evidence.
func pastEvidence(r *analysis.Result, c *analysis.Curve) (past []bool) {
	for _, b := range r.Buffers {
		past = append(past, b > c.EvidenceBuffer)
	}
	return past
}
