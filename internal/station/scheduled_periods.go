package station

import (
	"context"
	"sort"

	"mfq/internal/discipline"
	"mfq/internal/ranking"
)

// oneBacklog says whether the work queued is that of one FIFO server, as it is in any order while one server never idles.
func (o *scheduledOutcome) oneBacklog() bool {
	return o.queue.ServersAt(o.service) == 1 && !o.queue.discipline().Separate && o.fifo() != nil
}

// backlogs shows, in order of arrival, the work that each arrival would wait for if its line were served in that order.
func (o *scheduledOutcome) backlogs(see func(j *discipline.Job, found float64)) {
	q := o.queue
	q.Reacting = nil
	if !q.discipline().Separate {
		q.Discipline = ""
	}
	_ = q.run(context.Background(), o.service, discipline.Unlimited, func(j *discipline.Job, wait, _ float64) { see(j, wait) }, nil) // it holds no jobs
}

// Worst has the wait of the arrival that waits longest in each period. The periods are those of a replay, even if the senders react.
func (o *scheduledOutcome) Worst(count int) []BusyPeriod {
	if !o.oneBacklog() {
		return o.worstOfLines(count)
	}
	worst := o.fifo().Worst(count)
	for i, p := range worst {
		part, longest := o.queue, 0.0
		part.arrivalTraffic, part.Reacting = part.slice(p.First, p.First+p.Records), nil
		_ = part.run(context.Background(), o.service, discipline.Unlimited, func(_ *discipline.Job, wait, _ float64) { longest = max(longest, wait) }, nil) // the whole has run
		worst[i].Wait = Delay(longest, o.service)
	}
	return worst
}

// worstOfLines finds the times in which all the servers are busy, or one sender's own.
func (o *scheduledOutcome) worstOfLines(count int) []BusyPeriod {
	q := o.queue
	lines, lineOf := q.lines()
	open, worst := make([]BusyPeriod, lines), ranking.New[BusyPeriod](count)
	end := func(p BusyPeriod) {
		if p.Backlog > worst.Floor {
			worst.Add(p, p.Backlog)
		}
	}
	o.backlogs(func(j *discipline.Job, found float64) {
		p, at := &open[lineOf(j)], q.inSlots(q.trace.First+int64(j.At))
		if found == 0 {
			end(*p)
			*p = BusyPeriod{Start: at, First: j.ID}
		}
		wait := Delay(found, o.service)
		p.Records, p.End = j.ID+1-p.First, at+wait
		p.Work += j.Size
		if found > p.Backlog {
			p.Peak, p.Backlog, p.Wait, p.BuildUp = at, found, wait, p.Records
		}
	})
	for _, p := range open {
		end(p)
	}
	return worst.Items
}

func (o *scheduledOutcome) Profile(edges []float64) []float64 {
	if o.oneBacklog() && o.queue.Reacting == nil {
		return o.fifo().Profile(edges)
	}
	times, highest := o.queue.inNanoseconds(edges), make([]float64, len(edges)-1)
	see := func(j *discipline.Job, found float64) {
		if found == 0 {
			return
		}
		at := o.queue.trace.First + int64(j.At)
		column := sort.Search(len(times), func(k int) bool { return times[k] > at }) - 1
		if column >= 0 && column < len(highest) {
			highest[column] = max(highest[column], found)
		}
	}
	if q := o.queue; q.Reacting != nil {
		_ = q.run(context.Background(), o.service, q.Limit.At(o.service), func(j *discipline.Job, wait, _ float64) { see(j, wait) }, func(*discipline.Job) {}) // it has run once
	} else {
		o.backlogs(see)
	}
	return highest
}
