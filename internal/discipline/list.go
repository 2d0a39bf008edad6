package discipline

import "slices"

// A Lister is a Queue that can show the jobs for which it has not yet called Done.
type Lister interface {
	// List shows each with the work that it has left at a time to which the queue has advanced.
	// Those that wait come in the order in which they would start if nothing else happened.
	List(now float64, see func(j *Job, left float64))
}

func (s *servers) List(_ float64, see func(*Job, float64)) {
	p := s.pool
	p.nodes = slices.Clone(p.nodes)
	o := s.order.clone()
	for p.held > 0 {
		j := o.next(&p)
		see(j, j.Size)
	}
}

func (q *processorSharing) List(now float64, see func(*Job, float64)) {
	attained := q.attained + (now-q.now)*q.pace()
	for i := range q.present {
		see(&q.present[i].job, max(0, q.present[i].leavesAt-attained))
	}
}

func (q *preemptive) List(now float64, see func(*Job, float64)) {
	for _, t := range q.ends.heap {
		s := &q.serving[t.owner]
		see(&s.job, q.leftAt(s, now))
	}
	for _, l := range q.lines {
		place := l.head
		for range l.count {
			see(&q.paused[place].job, q.paused[place].left)
			place = q.nodes[place-1].next
		}
	}
}
