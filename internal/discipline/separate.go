package discipline

import "math"

// separate gives each sender one FIFO server at the whole rate.
type separate struct {
	Config
	pool
	free    []float64 // the time from which each sender's server is free
	waiting []line    // to count places: each sender's jobs, with the time at which they start
}

func newSeparate(c Config) Queue {
	q := &separate{Config: c, free: make([]float64, c.Senders)}
	if c.Buffer.Counted || c.CountPlaces {
		q.waiting = make([]line, c.Senders)
	}
	return q
}

func (q *separate) Advance(float64) {}
func (q *separate) Next() float64   { return math.Inf(1) }

func (q *separate) Offer(j *Job) {
	start := later(j.At, q.free[j.Sender])
	wait := start - j.At
	if q.waiting != nil {
		l := &q.waiting[j.Sender]
		for l.count > 0 && q.first(l).At <= j.At {
			q.pop(l)
		}
		j.Places = l.count + int32(oneIf(wait > 0))
	}
	if !q.fits(j, wait*q.Rate) {
		q.Drop(j, NoRoom)
		return
	}
	if j.Places > 0 {
		q.push(&q.waiting[j.Sender], &Job{At: start})
	}
	service := j.Size / q.Rate
	q.free[j.Sender] = early(start + service)
	q.Done(j, wait, wait+service)
}
