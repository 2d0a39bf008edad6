package station

import (
	"context"

	"mfq/internal/discipline"
	"mfq/internal/ranking"
)

// Worst has the wait of the arrival that waits longest in each period. The periods are those of a replay, even if the senders react.
func (o *scheduledOutcome) Worst(count int) (worst []BusyPeriod) {
	a := o.admitted()
	switch {
	case a == nil:
		return o.worstByAudit(count)
	case a.fifo != nil:
		worst = a.fifo.Worst(count)
		for i, p := range worst {
			worst[i].Wait = Delay(a.longestWait(o.service, p), o.service)
		}
	default:
		worst = a.worstOfLines(o.service, count)
		if o.queue.Reacting == nil && a.discipline() != a.inOrder().discipline() {
			a.setWaits(o.service, worst)
		}
	}
	for i, p := range worst {
		worst[i] = a.inTrace(p)
	}
	return worst
}

// longestWait runs again a period that starts with the queue empty.
func (a *admission) longestWait(service float64, p BusyPeriod) float64 {
	part := a.scheduledQueue
	part.arrivalTraffic = part.slice(p.First, p.First+p.Records)
	return part.mostNeeded(service, false)
}

// backlogs shows, in order of arrival, the work that each arrival would wait for if its line were served in that order.
func (a *admission) backlogs(service float64, see func(j *discipline.Job, found float64)) {
	_ = a.inOrder().run(context.Background(), service, discipline.Unlimited, func(j *discipline.Job, wait, _ float64) { see(j, wait) }, ignoreDrop) // it holds no jobs
}

// worstOfLines finds the times in which all the servers are busy, or one sender's own, if each line is served in order.
func (a *admission) worstOfLines(service float64, count int) []BusyPeriod {
	lines, lineOf := a.lines()
	open, worst := make([]BusyPeriod, lines), ranking.New[BusyPeriod](count)
	a.backlogs(service, func(j *discipline.Job, found float64) {
		p, at := &open[lineOf(j)], a.slotOf(j.At)
		if found == 0 {
			rank(worst, *p)
			*p = BusyPeriod{Start: at, First: j.ID}
		}
		wait := Delay(found, service)
		p.Records, p.End = j.ID+1-p.First, at+wait
		p.Work += j.Size
		if found > p.Backlog {
			p.Peak, p.Backlog, p.Wait, p.BuildUp = at, found, wait, p.Records
		}
	})
	for _, p := range open {
		rank(worst, p)
	}
	return worst.Items
}

// setWaits gives each period the longest wait, in the discipline's own order, of the arrivals that join its line.
func (a *admission) setWaits(service float64, periods []BusyPeriod) {
	_, lineOf := a.lines()
	lines, reader := make([]uint32, len(periods)), a.trace.Reader()
	for i, p := range periods {
		var first discipline.Job
		a.label(&first, reader.At(p.First).Tag)
		lines[i], periods[i].Wait = lineOf(&first), 0
	}
	_ = a.run(context.Background(), service, discipline.Unlimited, func(j *discipline.Job, wait, _ float64) { // it has run once
		for i := 0; i < len(periods) && wait > 0; i++ {
			if p := &periods[i]; p.First <= j.ID && j.ID < p.First+p.Records && lines[i] == lineOf(j) {
				p.Wait = max(p.Wait, Delay(wait, service))
			}
		}
	}, ignoreDrop)
}

// worstByAudit finds the times in which a line holds any work.
func (o *scheduledOutcome) worstByAudit(count int) []BusyPeriod {
	q, limit := o.queue, o.queue.replayLimit().At(o.service)
	q.Reacting, q.audit = nil, q.newAudit()
	open, worst := make([]BusyPeriod, len(q.audit.ledgers)), ranking.New[BusyPeriod](count)
	end := func(line uint32) {
		p, l := open[line], &q.audit.ledgers[line]
		p.End, p.Wait, p.Work = max(p.Peak, q.slotOf(l.last)), l.longest/float64(q.slot), l.served
		l.served, l.longest = 0, 0
		rank(worst, p)
	}
	q.audit.before = func(j *discipline.Job, l *ledger) {
		if line := q.audit.lineOf(j); l.isEmpty(j.At) {
			end(line)
			open[line] = BusyPeriod{Start: q.slotOf(j.At), First: j.ID}
		}
	}
	q.audit.after = func(j *discipline.Job, l *ledger) {
		p := &open[q.audit.lineOf(j)]
		p.Records = j.ID + 1 - p.First
		if backlog := l.backlog(j.At); backlog > p.Backlog {
			p.Peak, p.Backlog, p.BuildUp = q.slotOf(j.At), backlog, p.Records
		}
	}
	_ = q.run(context.Background(), o.service, limit, ignoreDone, ignoreDrop) // it has run once
	for line := range open {
		end(uint32(line))
	}
	return worst.Items
}

func rank(worst *ranking.Top[BusyPeriod], p BusyPeriod) {
	if p.Backlog > worst.Floor {
		worst.Add(p, p.Backlog)
	}
}

// slotOf turns a job's time into slots.
func (q scheduledQueue) slotOf(at float64) float64 {
	return (float64(q.trace.First-q.trace.Origin) + at) / float64(q.slot)
}
