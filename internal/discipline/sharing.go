package discipline

import "math"

// processorSharing serves all jobs at once, each as fast as the others and no faster than one server.
// A job's wait is its response less its own service time.
type processorSharing struct {
	Config
	// attained is the service that a job present since the queue was empty would have had by now.
	now, attained float64
	backlog       float64
	present       []sharer // a heap, by leavesAt
}

type sharer struct {
	leavesAt float64 // in attained service
	job      Job
}

func newProcessorSharing(c Config) Queue { return &processorSharing{Config: c} }

// pace is the rate at which each job is served.
func (q *processorSharing) pace() float64 { return q.Rate / float64(max(q.Servers, len(q.present))) }

func (q *processorSharing) Held() int { return len(q.present) }

func (q *processorSharing) Next() float64 {
	if len(q.present) == 0 {
		return math.Inf(1)
	}
	return early(q.now + (q.present[0].leavesAt-q.attained)/q.pace())
}

func (q *processorSharing) Offer(j *Job) {
	q.Advance(j.At)
	if len(q.present) == 0 {
		q.now, q.attained, q.backlog = j.At, 0, 0
	} else if j.At > q.now {
		q.serve(j.At, (j.At-q.now)*q.pace())
	}
	j.Places = int32(max(0, len(q.present)+1-q.Servers))
	if !q.fits(j, q.backlog) {
		q.Drop(j, NoRoom)
		return
	}
	q.backlog += j.Size
	q.push(sharer{q.attained + j.Size, *j})
}

// serve moves on to a time, by which each job has had some more work done.
func (q *processorSharing) serve(until, each float64) {
	q.now = until
	q.attained += each
	q.backlog -= each * float64(len(q.present))
}

func (q *processorSharing) Advance(now float64) {
	for end := q.Next(); len(q.present) > 0 && end <= now; end = q.Next() {
		first := &q.present[0]
		q.serve(end, first.leavesAt-q.attained)
		service := first.job.Size * float64(q.Servers) / q.Rate
		wait := max(0, end-first.job.At-service)
		q.Done(&first.job, wait, wait+service)
		q.pop()
	}
}

func (q *processorSharing) push(s sharer) {
	at := len(q.present)
	q.present = append(q.present, s)
	for ; at > 0 && s.leavesAt < q.present[(at-1)/2].leavesAt; at = (at - 1) / 2 {
		q.present[at] = q.present[(at-1)/2]
	}
	q.present[at] = s
}

func (q *processorSharing) pop() {
	heap, last := q.present, len(q.present)-1
	at := 0
	for child := 1; child < last; child = 2*at + 1 {
		child += oneIf(child+1 < last && heap[child+1].leavesAt < heap[child].leavesAt)
		if heap[last].leavesAt <= heap[child].leavesAt {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at] = heap[last]
	q.present = heap[:last]
}
