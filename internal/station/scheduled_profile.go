package station

import (
	"context"
	"sort"

	"mfq/internal/discipline"
)

// A profile is the highest backlog between each pair of neighbouring edges, which are times as jobs have them.
type profile struct{ edges, highest []float64 }

func (q scheduledQueue) newProfile(edges []float64) profile {
	p := profile{highest: make([]float64, len(edges)-1)}
	for _, at := range q.inNanoseconds(edges) {
		p.edges = append(p.edges, float64(at-q.trace.First))
	}
	return p
}

func (p profile) see(at, backlog float64) {
	if backlog == 0 {
		return
	}
	column := sort.Search(len(p.edges), func(k int) bool { return p.edges[k] > at }) - 1
	if column >= 0 && column < len(p.highest) {
		p.highest[column] = max(p.highest[column], backlog)
	}
}

func (o *scheduledOutcome) Profile(edges []float64) []float64 {
	q := o.queue
	p := q.newProfile(edges)
	if q.Reacting != nil {
		_ = q.run(context.Background(), o.service, q.Limit.At(o.service), func(j *discipline.Job, wait, _ float64) { p.see(j.At, wait) }, ignoreDrop) // it has run once
		return p.highest
	}
	switch a := o.admitted(); {
	case a == nil:
		q.auditProfile(o.service, p)
	case a.fifo != nil:
		return a.fifo.Profile(edges)
	default:
		p = a.newProfile(edges) // the first arrival let in may be a later one
		a.backlogs(o.service, func(j *discipline.Job, found float64) { p.see(j.At, found) })
	}
	return p.highest
}

// auditProfile looks after each arrival, and at each edge for what is left from before.
func (q scheduledQueue) auditProfile(service float64, p profile) {
	q.audit = q.newAudit()
	q.audit.after = func(j *discipline.Job, l *ledger) { p.see(j.At, l.backlog(j.At)) }
	q.audit.pauses = p.edges[sort.SearchFloat64s(p.edges, 0):]
	q.audit.pause = func(at float64) {
		for line := range q.audit.ledgers {
			p.see(at, q.audit.ledgers[line].backlog(at))
		}
	}
	_ = q.run(context.Background(), service, q.Limit.At(service), ignoreDone, ignoreDrop) // it has run once
}
