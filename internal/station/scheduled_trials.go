package station

import (
	"context"

	"mfq/internal/discipline"
)

// trial is not narrowed by the last, since in these queues a higher rate can delay an arrival that a lower one did not.
func (q scheduledQueue) trial(t *Trials, service, buffer float64) float64 {
	limit := q.replayLimit().At(service)
	if t.Loss {
		limit = Buffer{Size: buffer, Counted: t.Counted}
	}
	q.countPlaces = t.Counted
	lines, lineOf := q.lines()
	overflowed := make([]bool, lines) // in the current busy period
	// A wait of 0 starts one if the discipline only reorders, whoever abandons.
	reorders := q.discipline().Promises(discipline.OnlyReorders)
	switch {
	case !reorders:
		q.audit = q.auditEpisodes(service, func(line uint32) { overflowed[line] = false })
	case !t.Counted && !limit.Counted && !q.discipline().Preempts: // the first of every busy period must wait 0
		q.matters = func(work float64) bool { return work > buffer || work > limit.Size }
	}
	missed, met := 0, 0
	miss := func(j *discipline.Job) {
		if j.Class > 0 {
			return
		}
		missed++
		if line := lineOf(j); !overflowed[line] {
			overflowed[line] = true
			t.Episodes++
		}
	}
	err := q.run(context.Background(), service, limit, func(j *discipline.Job, wait, _ float64) {
		if !t.Loss && needed(j, wait, t.Counted) > buffer {
			miss(j)
			return
		}
		if j.Class == 0 {
			met++
		}
		if wait == 0 && reorders {
			overflowed[lineOf(j)] = false
		}
	}, miss)
	if err != nil {
		return 1
	}
	offered := q.targeted()
	if q.Reacting != nil { // they send again what is dropped
		offered = missed + met
	}
	return float64(missed) / float64(max(1, offered))
}

// auditEpisodes tells when a line starts afresh: it is empty, and so would a FIFO server's be. The
// first alone would make an episode of each drop by a policer, which holds nothing.
func (q scheduledQueue) auditEpisodes(service float64, afresh func(line uint32)) *audit {
	a := q.newAudit()
	free, perWork := make([]float64, len(a.ledgers)), float64(q.slot)/service
	a.before = func(j *discipline.Job, l *ledger) {
		line := a.lineOf(j)
		if l.isEmpty(j.At) && free[line] <= j.At {
			afresh(line)
		}
		free[line] = max(free[line], j.At) + j.Size*perWork
	}
	return a
}
