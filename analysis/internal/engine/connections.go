package engine

import (
	"errors"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
)

// addConnections measures the trace as it was read, since a shuffle or a copy would tear its connections apart.
func (e *Engine) addConnections(j *job, r *study.Result, all sources) {
	r.Connections.Err = study.ErrPending
	if !j.Wants.Connections {
		return
	}
	p := all.subject.packets
	switch {
	case j.Trace != nil && j.Trace.Spans != nil:
		r.Connections = e.connections.get(j, study.Full, once{}, func() (*study.Connections, error) {
			return measure.ParetoTail(measure.LoggedLifetimes(j.Trace, j.Scenario.Input))
		})
	case p == nil || p.read.Flows == nil || len(p.read.Flows.Fields()) == 0:
		r.Connections.Err = errors.New("connections need a capture, a list of packets with address columns or --by, or up to 2 million rows with a duration")
	case p.read.Flows.Approximate:
		r.Connections.Err = errors.New("there are too many connections to tell apart; pick a part with --to")
	default:
		r.Connections = e.connections.get(j, study.Full, once{}, func() (*study.Connections, error) {
			spans, err := measure.ConnectionSpans(j.ctx, p.read)
			if err != nil {
				return nil, err
			}
			return measure.ParetoTail(measure.Lifetimes(spans, p.read.First, p.read.Last))
		})
	}
}
