package station

import (
	"slices"
	"sort"

	"mfq/internal/discipline"
)

// An audit is a queue whose backlog is followed from its own reports alone, so that nothing need be promised.
type audit struct {
	discipline.Queue
	ledgers []ledger
	lineOf  func(j *discipline.Job) uint32

	// before and after are shown each job around its offer, with the ledger of its line.
	before, after func(j *discipline.Job, l *ledger)
	// pause is called as the queue reaches each of some rising times.
	pauses []float64
	pause  func(at float64)

	// interrupted is the work done on each job that has gone back to wait, by ID.
	interrupted map[int]float64
}

func (q scheduledQueue) newAudit() *audit {
	lines, lineOf := q.lines()
	ignore := func(*discipline.Job, *ledger) {}
	return &audit{ledgers: make([]ledger, lines), lineOf: lineOf, before: ignore, after: ignore}
}

func (a *audit) open(d *discipline.Discipline, c discipline.Config) discipline.Queue {
	done := c.Done
	c.Done = func(j *discipline.Job, wait, response float64) {
		a.ledgers[a.lineOf(j)].schedule(j, wait, response)
		done(j, wait, response)
	}
	if d.Interrupts {
		a.followInterruptions(&c)
	}
	a.Queue = d.New(c)
	return a
}

// followInterruptions takes account of the work done on jobs whose times are known only as they leave.
func (a *audit) followInterruptions(c *discipline.Config) {
	a.interrupted = map[int]float64{}
	each := c.Rate / float64(c.Servers)
	c.Serves = func(j *discipline.Job, at, left float64, starts bool) {
		if l := &a.ledgers[a.lineOf(j)]; starts {
			l.changePace(at, each)
			delete(a.interrupted, j.ID)
		} else {
			l.changePace(at, -each)
			a.interrupted[j.ID] = j.Size - left
		}
	}
	done := c.Done
	c.Done = func(j *discipline.Job, wait, response float64) {
		l := &a.ledgers[a.lineOf(j)]
		l.changePace(j.At+response, -each)
		l.begun -= j.Size
		done(j, wait, response)
	}
}

func (a *audit) OnDrop(dropped func(*discipline.Job, discipline.Cause)) {
	a.Queue.OnDrop(func(j *discipline.Job, why discipline.Cause) {
		l := &a.ledgers[a.lineOf(j)]
		l.begun -= a.interrupted[j.ID]
		delete(a.interrupted, j.ID)
		l.remove(j.Size)
		dropped(j, why)
	})
}

func (a *audit) Offer(j *discipline.Job) {
	a.Advance(j.At)
	l := &a.ledgers[a.lineOf(j)]
	a.before(j, l)
	l.waiting++
	l.work += j.Size
	a.Queue.Offer(j)
	a.after(j, l)
}

func (a *audit) Advance(now float64) {
	for ; len(a.pauses) > 0 && a.pauses[0] <= now; a.pauses = a.pauses[1:] {
		a.Queue.Advance(a.pauses[0])
		a.pause(a.pauses[0])
	}
	a.Queue.Advance(now)
}

// A ledger is the work in one line. A job counts whole until it is dropped or its service
// is known to have started, and then drains evenly. Its times must not fall.
type ledger struct {
	waiting      int     // jobs
	work         float64 // theirs
	due, serving []visit // due is in order of start
	// begun is the work done by the time since on jobs that still count whole. It grows at a pace.
	begun, since, pace float64

	// The work served, the longest wait and the last departure so far, which a reader may reset.
	served, longest, last float64
}

// A visit is a job's time at a server.
type visit struct{ start, end, size float64 }

func (l *ledger) schedule(j *discipline.Job, wait, response float64) {
	v := visit{j.At + wait, j.At + response, j.Size}
	l.due = slices.Insert(l.due, sort.Search(len(l.due), func(i int) bool { return l.due[i].start > v.start }), v)
	l.served += j.Size
	l.longest, l.last = max(l.longest, wait), max(l.last, v.end)
}

func (l *ledger) changePace(at, by float64) {
	l.begun += l.pace * (at - l.since)
	l.since = at
	l.pace += by
}

func (l *ledger) remove(size float64) {
	l.waiting--
	l.work -= size
	if l.waiting == 0 {
		l.work, l.begun, l.pace = 0, 0, 0
	}
}

func (l *ledger) advance(now float64) {
	now *= 1 + 0x1p-50 // so that rounding cannot turn a tie into a wait
	for ; len(l.due) > 0 && l.due[0].start <= now; l.due = l.due[1:] {
		l.remove(l.due[0].size)
		l.serving = append(l.serving, l.due[0])
	}
	l.serving = slices.DeleteFunc(l.serving, func(v visit) bool { return v.end <= now })
}

func (l *ledger) isEmpty(now float64) bool {
	l.advance(now)
	return l.waiting == 0 && len(l.serving) == 0
}

func (l *ledger) backlog(now float64) float64 {
	l.advance(now)
	work := l.work - l.begun - l.pace*(now-l.since)
	for _, v := range l.serving {
		work += v.size * min(1, (v.end-now)/(v.end-v.start))
	}
	return work
}
