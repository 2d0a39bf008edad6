package engine

import (
	"errors"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
)

// addConnections measures the trace as it was read, since a shuffle or a copy would tear its connections apart.
func (e *Engine) addConnections(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.Connections.Err = study.ErrPending
	if !j.Wants.Connections {
		return
	}
	p := all.Subject.Packets
	switch {
	case j.Trace != nil && j.Trace.Spans != nil:
		r.Connections = e.connections.Get(j, study.Full, stage.Once{}, func() (*study.Connections, error) {
			return measure.ParetoTail(measure.LoggedLifetimes(j.Trace, j.Scenario.Input))
		})
	case p == nil || p.Read.Flows == nil || len(p.Read.Flows.Fields()) == 0:
		r.Connections.Err = errors.New("connections need a capture, a list of packets with address columns or --by, or up to 2 million rows with a duration")
	case p.Read.Flows.Approximate:
		r.Connections.Err = errors.New("there are too many connections to tell apart; pick a part with --to")
	default:
		r.Connections = e.connections.Get(j, study.Full, stage.Once{}, func() (*study.Connections, error) {
			spans, err := measure.ConnectionSpans(j.Ctx, p.Read)
			if err != nil {
				return nil, err
			}
			return measure.ParetoTail(measure.Lifetimes(spans, p.Read.First, p.Read.Last))
		})
	}
}
