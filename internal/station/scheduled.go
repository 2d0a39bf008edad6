package station

import (
	"context"
	"errors"
	"math"
	"sync"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
)

// A scheduledQueue takes single arrivals through a discipline, event by event. It is the form of
// every queue but one unlimited FIFO server without classes.
type scheduledQueue struct {
	arrivalTraffic
	Settings
	largest  float64 // arrival, which stays the same when only some are run again
	targeted func() int

	// The rest are set on a copy, for one run.

	// matters lets a run leave out a busy period of one server, given its work. If the discipline only
	// reorders, no wait outlasts its busy period, and no buffer holds more than its work.
	matters     func(work float64) bool
	countPlaces bool
	audit       *audit
	// abandoned is told of those who abandon. Without it they count as dropped.
	abandoned func(j *discipline.Job)
}

func newScheduledQueue(t Traffic, s Settings) Station { return arrivalsOf(t).scheduled(s) }

func (a arrivalTraffic) scheduled(s Settings) scheduledQueue {
	targeted := sync.OnceValue(func() int {
		if s.ClassOf == nil {
			return a.trace.Len()
		}
		return arrivals.Count(a.trace, func(tag uint32) bool { return s.ClassOf[tag] == 0 })
	})
	return scheduledQueue{arrivalTraffic: a, Settings: s, largest: a.trace.Largest, targeted: targeted}
}

// mostHeld bounds the memory of a queue that cannot keep up.
var mostHeld = 1 << 22

var errOverwhelmed = errors.New("millions of arrivals queue at once at this rate, too many to follow; raise the rate")

// A doneFunc is told of a job's wait and response, as the buffers that they stand for.
type doneFunc = func(j *discipline.Job, wait, response float64)

func ignoreDone(*discipline.Job, float64, float64) {}
func ignoreDrop(*discipline.Job)                   {}

func (q scheduledQueue) open(service float64, buffer Buffer, done func(j *discipline.Job, wait, response float64)) discipline.Queue {
	c := discipline.Config{Servers: q.ServersAt(service), Rate: service / float64(q.slot), Buffer: buffer, CountPlaces: q.countPlaces,
		Classes: max(1, q.Classes), Senders: max(1, q.Senders), Largest: q.largest, Done: done}
	if q.Patience > 0 {
		c.Patience = q.patienceOf
	}
	if q.audit != nil {
		return q.audit.open(q.discipline(), c)
	}
	return q.discipline().New(c)
}

// run offers every arrival to a queue, and calls done or dropped for each. A job's ID is the arrival's index.
func (q scheduledQueue) run(ctx context.Context, service float64, buffer Buffer, done doneFunc, dropped func(j *discipline.Job)) error {
	if q.Reacting != nil {
		_, err := q.react(ctx, service, buffer, done, dropped)
		return err
	}
	rate := service / float64(q.slot)
	queue := q.open(service, buffer, func(j *discipline.Job, wait, response float64) { done(j, wait*rate, response*rate) })
	queue.OnDrop(func(j *discipline.Job, why discipline.Cause) {
		if why == discipline.Abandoned && q.abandoned != nil {
			q.abandoned(j)
		} else {
			dropped(j)
		}
	})
	job, first := new(discipline.Job), 0
	offer := func(some []arrivals.Arrival, from, to int) {
		for i, a := range some[from:to] {
			*job = discipline.Job{At: float64(a.At - q.trace.First), Size: a.Size, ID: first + from + i}
			q.label(job, a.Tag)
			queue.Offer(job)
		}
	}
	skips, free, perWork := q.matters != nil && q.onlyReorders() && q.ServersAt(service) == 1, 0.0, 1/rate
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

// needed is the buffer within which a job is not late: the work that its wait stands for, or its places.
func needed(j *discipline.Job, wait float64, counted bool) float64 {
	if counted {
		return float64(j.Places)
	}
	return wait
}

// lines numbers the queues that have busy periods of their own.
func (q scheduledQueue) lines() (count int, lineOf func(j *discipline.Job) uint32) {
	if q.discipline().Separate {
		return max(1, q.Senders), func(j *discipline.Job) uint32 { return j.Sender }
	}
	return 1, func(*discipline.Job) uint32 { return 0 }
}

// inOrder is the queue that has the same lines, and serves each in order of arrival.
func (q scheduledQueue) inOrder() scheduledQueue {
	q.Discipline = map[bool]string{false: "fifo", true: "separate"}[q.discipline().Separate]
	return q
}

func (q scheduledQueue) Parts(count int) []Station {
	if q.Reacting != nil { // a transfer cannot be cut
		return nil
	}
	return q.parts(count, func(part arrivalTraffic) Station { return part.scheduled(q.Settings) })
}

func (q scheduledQueue) Extent() Extent {
	e := q.arrivalTraffic.Extent()
	e.Targeted, e.Step, e.Classes, e.Scheduled = q.targeted(), q.Each, q.Classes, true
	e.Limit, e.OwnRules = q.replayLimit(), !q.promises(discipline.WorkConserving|discipline.TailDrop)
	if q.discipline().Separate {
		e.Mean /= float64(max(1, q.Senders))
	}
	if q.Patience > 0 { // the queue is then stable at any rate
		e.Mean /= 1024
	}
	if forAll := e.AmpleBuffer; e.OwnRules || e.Limit != nil {
		e.AmpleBuffer = func(service float64, asked Question) float64 {
			if asked.Loss {
				return forAll(service, asked)
			}
			return q.mostNeeded(service, asked.Counted)
		}
	}
	return e
}

// mostNeeded is the least buffer for which no arrival that is served is late.
func (q scheduledQueue) mostNeeded(service float64, counted bool) (most float64) {
	q.countPlaces = counted
	// If the run fails, so does every trial.
	_ = q.run(context.Background(), service, q.replayLimit().At(service), func(j *discipline.Job, wait, _ float64) {
		most = max(most, needed(j, wait, counted))
	}, ignoreDrop)
	return most
}

// Depth is the most work that any line holds without a limit.
func (q scheduledQueue) Depth(service float64) (depth float64) {
	if q.onlyReorders() && !q.discipline().Separate {
		return packetQueue{q.arrivalTraffic}.Depth(service)
	}
	q.Reacting = nil
	// A failure to read the arrivals shows in the Extent.
	_ = q.depths(context.Background(), service, func(_ *discipline.Job, backlog float64) { depth = max(depth, backlog) })
	return depth
}

// depths shows the work in each arrival's line just after it is offered, without a limit.
func (q scheduledQueue) depths(ctx context.Context, service float64, see func(j *discipline.Job, backlog float64)) error {
	if q.onlyReorders() {
		return q.inOrder().run(ctx, service, discipline.Unlimited, func(j *discipline.Job, _, response float64) { see(j, response) }, ignoreDrop)
	}
	q.audit = q.newAudit()
	q.audit.after = func(j *discipline.Job, l *ledger) { see(j, l.backlog(j.At)) }
	return q.run(ctx, service, discipline.Unlimited, ignoreDone, ignoreDrop)
}
