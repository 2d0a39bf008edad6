package engine

import (
	"errors"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/internal/arrivals"
)

type topSendersKey struct {
	trace    *arrivals.Trace
	from, to float64
}

// addTopSenders ranks the senders of the slots in view, after any what-if.
func (e *Engine) addTopSenders(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.TopSenders.Err = study.ErrPending
	if !j.Wants.TopSenders {
		return
	}
	p := all.Subject.Packets
	if p == nil || p.Read == nil || p.Read.Flows == nil || len(p.Read.Flows.Fields()) == 0 {
		r.TopSenders.Err = errors.New("the input does not say who sent the traffic")
		return
	}
	key := topSendersKey{trace: p.Trace(j).Value}
	if key.trace == nil || key.trace.Flows == nil {
		return
	}
	key.from, key.to = j.Scenario.InView(r)
	needs := study.Glance
	if key.trace.Len() > traffic.GlanceArrivals {
		needs = study.Full
	}
	r.TopSenders = e.topSenders.Get(j, needs, key, func() ([]study.TopSender, error) {
		return measure.TopSenders(j.Ctx, key.trace, r.Units.Slot, key.from, key.to)
	})
}
