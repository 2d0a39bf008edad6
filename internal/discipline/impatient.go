package discipline

// impatient is servers whose jobs leave once they have waited past their patience.
type impatient struct {
	*servers
	deadlines Timers // by place in the pool
}

// withPatience is s itself if nobody abandons, which keeps its loop as short as it can be.
func withPatience(s *servers) Queue {
	if s.Patience == nil {
		return s
	}
	return &impatient{servers: s}
}

func (q *impatient) Offer(j *Job) {
	q.Advance(j.At)
	held := q.held
	q.servers.Offer(j)
	if q.held > held {
		q.deadlines.Set(q.order.lineOf(j).tail, j.At+q.Patience(j))
	}
}

func (q *impatient) Next() float64 { return min(q.servers.Next(), q.deadlines.Next()) }

func (q *impatient) Advance(now float64) {
	for q.held > 0 && q.Next() <= now {
		if q.deadlines.Next() < q.free[0] {
			q.abandon(q.deadlines.Pop())
			continue
		}
		j := q.order.next(&q.pool)
		q.deadlines.Cancel(q.lastFreed())
		q.start(j, q.order.lineOf(j))
	}
}

func (q *impatient) abandon(place int32) {
	j := q.job(place)
	l := q.order.lineOf(j)
	q.remove(l, place)
	if l.count == 0 {
		q.order.emptied(j)
	}
	q.Drop(j, Abandoned)
}
