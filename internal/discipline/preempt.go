package discipline

// preemptive is pre-emptive resume priority. A job that finds every server busy takes that of the latest arrival in
// the last class, if that is behind its own. The other goes back to the head of its line, with the work that it has left.
// A job's wait is all of its time out of service.
type preemptive struct {
	Config
	pool            // in which a job's Size is what it has left
	lines   []line  // by class
	paused  []stint // by place in the pool
	perWork float64
	turns   int
	rest    Job // what wait pushes, kept here so that it is not allocated

	serving   []stint // by server; there are only as many as have been needed
	idle      []int32
	inService []int // by class
	ends      Timers
	deadlines Timers // by place in the pool
}

// A stint is a job's time in a line or at a server, with the work that it had left at the start.
type stint struct {
	job                 Job
	since, left, waited float64
	turn                int // its place in the order of arrival
}

func newPreemptive(c Config) Queue {
	return &preemptive{Config: c, lines: make([]line, c.Classes), inService: make([]int, c.Classes), perWork: float64(c.Servers) / c.Rate}
}

func (q *preemptive) busy() int     { return len(q.serving) - len(q.idle) }
func (q *preemptive) Held() int     { return q.held + q.busy() }
func (q *preemptive) Next() float64 { return min(q.ends.Next(), q.deadlines.Next()) }

func (q *preemptive) Offer(j *Job) {
	q.Advance(j.At)
	l := &q.lines[j.Class]
	full := q.busy() == q.Servers
	waits := full && q.lastClass() <= j.Class
	ahead := l.work
	if waits {
		j.Places = l.count + 1
		if q.Servers == 1 && q.serving[0].job.Class == j.Class {
			ahead += q.leftAt(&q.serving[0], j.At)
		}
	}
	if q.Buffer != Unlimited && !q.fits(j, ahead) {
		q.Drop(j, NoRoom)
		return
	}
	q.turns++
	s := stint{job: *j, since: j.At, left: j.Size, turn: q.turns}
	if waits {
		q.wait(s, q.push)
		return
	}
	if full {
		q.interrupt(j.At)
	}
	q.start(s, j.At)
}

func (q *preemptive) Advance(now float64) {
	for q.busy() > 0 && q.Next() <= now {
		if q.deadlines.Next() < q.ends.Next() {
			place := q.deadlines.Pop()
			j := &q.paused[place].job
			q.remove(&q.lines[j.Class], place)
			q.Drop(j, Abandoned)
			continue
		}
		end := q.ends.Next()
		s := q.release(q.ends.Pop())
		q.Done(&s.job, s.waited, s.waited+s.job.Size*q.perWork)
		if q.held > 0 {
			classLines(q.lines).next(&q.pool)
			q.deadlines.Cancel(q.lastFreed())
			q.start(q.paused[q.lastFreed()], end)
		}
	}
}

// lastClass is the last that has a job in service.
func (q *preemptive) lastClass() uint8 {
	class := len(q.inService) - 1
	for q.inService[class] == 0 {
		class--
	}
	return uint8(class)
}

func (q *preemptive) leftAt(s *stint, now float64) float64 {
	return max(0, s.left-(now-s.since)/q.perWork)
}

func (q *preemptive) wait(s stint, join func(*line, *Job)) {
	l := &q.lines[s.job.Class]
	place := q.nextPlace()
	q.rest = s.job
	q.rest.Size = s.left
	join(l, &q.rest)
	for len(q.paused) <= int(place) {
		q.paused = append(q.paused, stint{})
	}
	q.paused[place] = s
	if q.Patience != nil {
		q.deadlines.Set(place, s.since+max(0, q.Patience(&q.paused[place].job)-s.waited))
	}
}

func (q *preemptive) start(s stint, now float64) {
	if len(q.idle) == 0 {
		q.idle = append(q.idle, int32(len(q.serving)))
		q.serving = append(q.serving, stint{})
	}
	server := q.idle[len(q.idle)-1]
	q.idle = q.idle[:len(q.idle)-1]
	now = later(now, s.since)
	s.waited += now - s.since
	s.since = now
	q.serving[server] = s
	q.inService[s.job.Class]++
	q.ends.Set(server, early(now+s.left*q.perWork))
	if q.Serves != nil {
		q.Serves(&q.serving[server].job, now, s.left, true)
	}
}

// release returns a stint that stays valid until the next start.
func (q *preemptive) release(server int32) *stint {
	s := &q.serving[server]
	q.inService[s.job.Class]--
	q.idle = append(q.idle, server)
	return s
}

// interrupt frees one of the servers, which are all busy.
func (q *preemptive) interrupt(now float64) {
	class := q.lastClass()
	server := -1
	for i := range q.serving {
		if s := &q.serving[i]; s.job.Class == class && (server < 0 || s.turn > q.serving[server].turn) {
			server = i
		}
	}
	q.ends.Cancel(int32(server))
	s := q.release(int32(server))
	s.left = q.leftAt(s, now)
	s.since = now
	q.wait(*s, q.pushFront)
	if q.Serves != nil {
		q.Serves(&s.job, now, s.left, false)
	}
}
