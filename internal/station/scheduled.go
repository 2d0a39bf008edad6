package station

import (
	"context"
	"errors"
	"math"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
)

// A scheduledQueue takes single arrivals through a discipline, event by event. It is the form of
// every queue but one FIFO server without classes.
type scheduledQueue struct {
	arrivalTraffic
	Settings
	// matters, if set, lets a run leave out a busy period of one server, given its work. In any
	// order of service no wait outlasts its busy period, and no buffer holds more than its work.
	matters func(work float64) bool
}

func newScheduledQueue(t Traffic, s Settings) Station {
	return scheduledQueue{arrivalTraffic: arrivalsOf(t), Settings: s}
}

// mostHeld bounds the memory of a queue that cannot keep up.
var mostHeld = 1 << 22

var errOverwhelmed = errors.New("millions of arrivals queue at once at this rate, too many to follow; raise the rate")

// A doneFunc is told of a job's wait and response, as the buffers that they stand for.
type doneFunc = func(j *discipline.Job, wait, response float64)

func (q scheduledQueue) open(service float64, buffer Buffer, done func(j *discipline.Job, wait, response float64)) discipline.Queue {
	return q.discipline().New(discipline.Config{Servers: q.ServersAt(service), Rate: service / float64(q.slot), Buffer: buffer,
		Classes: max(1, q.Classes), Senders: max(1, q.Senders), Largest: q.trace.Largest, Done: done})
}

// run offers every arrival to a queue, and calls dropped for each that it refuses. A job's ID is the arrival's index.
func (q scheduledQueue) run(ctx context.Context, service float64, buffer Buffer, done doneFunc, dropped func(j *discipline.Job)) error {
	if q.Reacting != nil {
		_, err := q.react(ctx, service, buffer, done, dropped)
		return err
	}
	rate := service / float64(q.slot)
	queue := q.open(service, buffer, func(j *discipline.Job, wait, response float64) { done(j, wait*rate, response*rate) })
	job, first := new(discipline.Job), 0
	offer := func(some []arrivals.Arrival, from, to int) {
		for i, a := range some[from:to] {
			*job = discipline.Job{At: float64(a.At - q.trace.First), Size: a.Size, ID: first + from + i}
			q.label(job, a.Tag)
			if !queue.Offer(job) {
				dropped(job)
			}
		}
	}
	skips, free, perWork := q.matters != nil && q.ServersAt(service) == 1, 0.0, 1/rate
	for some := range q.trace.Reader().Arrivals(0, q.trace.Len()) {
		from, work := 0, math.Inf(1) // the busy period that is open has been offered in part
		for i := 0; i < len(some) && skips; i++ {
			if at := float64(some[i].At - q.trace.First); at > free {
				if q.matters(work) {
					offer(some, from, i)
				}
				from, work, free = i, 0, at
			}
			work += some[i].Size
			free += some[i].Size * perWork
		}
		offer(some, from, len(some))
		first += len(some)
		if queue.Held() > mostHeld {
			return errOverwhelmed
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	queue.Advance(math.Inf(1))
	return q.trace.Err()
}

func (s *Settings) label(j *discipline.Job, tag uint32) {
	if s.ClassOf != nil {
		j.Class = s.ClassOf[tag]
	}
	if s.SenderOf != nil {
		j.Sender = s.SenderOf[tag]
	}
}

// overflow calls over for each arrival that a buffer drops or, if it is not finite, that is late. It calls within for the others.
func (q scheduledQueue) overflow(ctx context.Context, service float64, buffer Buffer, finite bool, over func(j *discipline.Job), within func(j *discipline.Job, wait float64)) error {
	limit := buffer
	if !finite {
		limit.Size = math.Inf(1)
	}
	return q.run(ctx, service, limit, func(j *discipline.Job, wait, _ float64) {
		needed := wait
		if buffer.Counted {
			needed = float64(j.Places)
		}
		if needed > buffer.Size && !finite {
			over(j)
		} else {
			within(j, wait)
		}
	}, over)
}

// lines numbers the queues that have busy periods of their own.
func (q scheduledQueue) lines() (count int, lineOf func(j *discipline.Job) uint32) {
	if q.discipline().Separate {
		return max(1, q.Senders), func(j *discipline.Job) uint32 { return j.Sender }
	}
	return 1, func(*discipline.Job) uint32 { return 0 }
}

// trial is not narrowed by the last, since in these queues a higher rate can delay an arrival that a lower one did not.
func (q scheduledQueue) trial(t *Trials, service, buffer float64) float64 {
	lines, lineOf := q.lines()
	overflowed := make([]bool, lines) // in the current busy period
	over, all := 0, 0
	if !t.Counted && q.Reacting == nil && !q.discipline().Preempts { // a busy period must start with a wait of 0
		q.matters = func(work float64) bool { return work > buffer }
	}
	err := q.overflow(context.Background(), service, Buffer{Size: buffer, Counted: t.Counted}, t.Loss, func(j *discipline.Job) {
		if j.Class > 0 {
			return
		}
		over++
		all++
		if line := lineOf(j); !overflowed[line] {
			overflowed[line] = true
			t.Episodes++
		}
	}, func(j *discipline.Job, wait float64) {
		if j.Class == 0 {
			all++
		}
		if wait == 0 {
			overflowed[lineOf(j)] = false
		}
	})
	if err != nil {
		return 1
	}
	if q.matters != nil {
		all = q.targeted()
	}
	return float64(over) / float64(max(1, all))
}

func (q scheduledQueue) Parts(count int) []Station {
	if q.Reacting != nil { // a transfer cannot be cut
		return nil
	}
	return q.parts(count, func(part arrivalTraffic) Station { return scheduledQueue{arrivalTraffic: part, Settings: q.Settings} })
}

func (q scheduledQueue) Extent() Extent {
	e := q.arrivalTraffic.Extent()
	e.Step, e.Classes, e.Scheduled = q.Each, q.Classes, true
	if q.discipline().Separate {
		e.Mean /= float64(max(1, q.Senders))
	}
	return e
}

// Depth is that of one token bucket for all of the traffic, or the deepest of the senders' own.
func (q scheduledQueue) Depth(service float64) (depth float64) {
	if !q.discipline().Separate {
		return packetQueue{q.arrivalTraffic}.Depth(service)
	}
	q.Reacting = nil
	// A failure to read the arrivals shows in the Extent.
	_ = q.run(context.Background(), service, discipline.Unlimited, func(_ *discipline.Job, _, response float64) { depth = max(depth, response) }, nil)
	return depth
}
