package discipline

import "math"

// An order keeps jobs in lines, and picks the next to be served.
type order interface {
	// lineOf is the line that a job joins. Each has a buffer of its own.
	lineOf(j *Job) *line
	// joined is told of a job that has found its line empty.
	joined(j *Job)
	// emptied is told of a job that has left its line empty by abandoning.
	emptied(j *Job)
	next(p *pool) *Job
	clone() order
}

// servers take jobs from an order, and never interrupt one.
type servers struct {
	Config
	pool
	order order
	// free is a heap of the times from which each server is free.
	free    []float64
	perWork float64 // the time that one takes
	serving *line   // of the job that was started last
}

func newServers(c Config, o order) *servers {
	return &servers{Config: c, order: o, free: make([]float64, c.Servers), perWork: float64(c.Servers) / c.Rate}
}

func (s *servers) Offer(j *Job) {
	s.Advance(j.At)
	l := s.order.lineOf(j)
	busy := s.free[0] > j.At
	ahead := l.work
	if busy {
		j.Places = l.count + 1
		if s.Servers == 1 && s.serving == l {
			ahead += (s.free[0] - j.At) * s.Rate
		}
	}
	if s.Buffer != Unlimited && !s.fits(j, ahead) {
		s.Drop(j, NoRoom)
		return
	}
	if !busy {
		s.start(j, l)
		return
	}
	s.push(l, j)
	if l.count == 1 {
		s.order.joined(j)
	}
}

func (s *servers) Advance(now float64) {
	for s.held > 0 && s.free[0] <= now {
		j := s.order.next(&s.pool)
		s.start(j, s.order.lineOf(j))
	}
}

func (s *servers) Next() float64 {
	if s.held == 0 {
		return math.Inf(1)
	}
	return s.free[0]
}

// start gives a job to the server that is free first.
func (s *servers) start(j *Job, from *line) {
	start := later(j.At, s.free[0])
	service := j.Size * s.perWork
	replaceLeast(s.free, early(start+service))
	s.serving = from
	wait := start - j.At
	s.Done(j, wait, wait+service)
}

// replaceLeast is container/heap's Fix at the root, without its calls, which take three times as long.
func replaceLeast(heap []float64, v float64) {
	at := 0
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) {
			child += oneIf(heap[child+1] < heap[child])
		}
		if v <= heap[child] {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at] = v
}

// oneIf compiles without a branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
