package textbook

import (
	"math"

	"mfq/internal/station"
)

// A Run is a queue in motion, from empty at time 0. It draws the arrivals, and a live station does the rest.
// An arrival's Size is its service time as a multiple of the mean, its Class is 0 if it is urgent or
// there are no classes, and IDs count from 0. Wherever a method takes see, that may be nil.
type Run struct {
	queue    Queue
	live     *station.Live
	settings station.LiveSettings
	draws    draws
	seed     uint64
	tried    int
	counts   counts
	see      func(station.Event)
	observer func(station.Event) // r.observe, made once

	// The next arrival is due when a gap of mean 1 has been used up at the offered rate, which is exact for any λₙ.
	rate, gap, due float64
	// follows says that something must be reset whenever the number present changes.
	follows bool
}

// NewRun takes a queue that passes Check. The same queue and seed give the same run.
func NewRun(q Queue, seed uint64) *Run {
	r := &Run{draws: newDraws(seed), seed: seed, live: station.NewLive(station.LiveSettings{Rate: 1})}
	r.observer = r.observe
	r.gap = r.draws.gaps.gamma(q.CA)
	r.Change(q)
	return r
}

// Queue is the one being run.
func (r *Run) Queue() Queue { return r.queue }

// Now is the time that has been reached.
func (r *Run) Now() float64 { return r.live.Now() }

// Count is how many are in service, and how many wait.
func (r *Run) Count() (serving, waiting int) { return r.live.Count() }

// Present lists those in service, in order of arrival, and those who wait, in the order in which they would start.
func (r *Run) Present() (serving, waiting []station.Customer) { return r.live.Present() }

// Overwhelmed says that, since the last Change, arrivals have been blocked only to keep to station.MostPresent.
func (r *Run) Overwhelmed() bool { return r.counts.overwhelmed || r.live.Overwhelmed() }

// Change carries on under other settings, and restarts the tally. Nobody is lost, but some may
// start or be pre-empted, for which there are no events: read Present again.
func (r *Run) Change(q Queue) {
	if q.CA != r.queue.CA && r.rate > 0 {
		r.rate = 0
		r.gap = r.draws.gaps.gamma(q.CA)
	}
	r.queue = q
	r.follows = q.Population > 0 || len(q.Lambdas) > 0 || len(q.Mus) > 0 && q.Patience > 0
	r.settings = liveSettings(q, r.present(), r.seed)
	r.live.Change(r.settings, nil)
	r.counts = counts{servers: q.Servers, n: r.present(), start: r.Now(), last: r.Now()}
	r.setRate()
}

// Next is the time of the next event.
func (r *Run) Next() float64 { return min(r.due, r.live.Next()) }

// Step goes to the next event, and does all that happens at that time.
func (r *Run) Step(see func(station.Event)) { r.Advance(r.Next(), see) }

// Advance does all that happens by a time, which must be finite.
func (r *Run) Advance(until float64, see func(station.Event)) {
	if math.IsInf(until, 0) || math.IsNaN(until) {
		return
	}
	r.see = see
	for r.reach(until) {
		r.arrive()
	}
}

// reach goes to the next arrival, or else as far as a time, and says whether one is due.
func (r *Run) reach(until float64) bool {
	for r.follows && r.live.Next() <= min(r.due, until) {
		r.live.Advance(r.live.Next(), r.observer)
		r.follow()
	}
	r.live.Advance(min(r.due, until), r.observer)
	return r.due <= until
}

// arrive offers each of a batch in turn, so that part of it may be let in.
func (r *Run) arrive() {
	q := &r.queue
	for range q.batch() {
		a := station.Arrival{At: r.due, ID: r.tried, Size: r.draws.sizes.gamma(q.CS)}
		r.tried++
		if q.Urgent > 0 && r.draws.classes.Float64() >= q.Urgent {
			a.Class = 1
		}
		balks := q.Balk > 0 && r.draws.balks.Float64() < q.Balk
		n := r.present()
		if balks && n >= q.Servers && !q.isFull(n) {
			r.live.TurnAway(a, station.Balks, r.observer)
			continue
		}
		if n >= r.settings.Servers && r.settings.Servers < q.Servers {
			r.resettle()
		}
		r.live.Offer(a, r.observer)
	}
	r.due += r.draws.gaps.gamma(q.CA) / r.rate
	if r.follows {
		r.follow()
	}
}

func (r *Run) present() int {
	serving, waiting := r.live.Count()
	return serving + waiting
}

func (r *Run) observe(e station.Event) {
	if e.Kind != station.Starts {
		r.counts.add(&e)
	}
	if r.see != nil {
		r.see(e)
	}
}

func (r *Run) follow() {
	r.setRate()
	if q := &r.queue; len(q.Mus) > 0 && q.Patience > 0 && q.pace(r.present())*float64(r.settings.Servers) != r.settings.Rate {
		r.resettle()
	}
}

func (r *Run) setRate() {
	rate := r.queue.Offered(r.present())
	if rate == r.rate {
		return
	}
	if r.rate > 0 {
		r.gap = (r.due - r.Now()) * r.rate
	}
	r.rate = rate
	r.due = math.Inf(1)
	if rate > 0 {
		r.due = r.Now() + r.gap/rate
	}
}

// resettle fits the station to the number now present.
func (r *Run) resettle() {
	r.counts.overwhelmed = r.Overwhelmed()
	r.settings = liveSettings(r.queue, r.present(), r.seed)
	r.live.Change(r.settings, r.observer)
}

// liveSettings has only as many of a great many servers as will soon be needed.
func liveSettings(q Queue, present int, seed uint64) station.LiveSettings {
	s := station.LiveSettings{Servers: min(q.Servers, 2*present+64), Discipline: q.Discipline, Room: q.Room, Classes: 2, Patience: q.Patience, Seed: seed}
	if s.Room == 0 {
		s.Room = q.Population
	}
	s.Rate = q.pace(present) * float64(s.Servers)
	// A Speed is quicker than a new Rate at each event, but would hurry patience along too.
	if len(q.Mus) > 0 && q.Patience == 0 {
		s.Rate = float64(s.Servers)
		s.Speed = q.pace
	}
	return s
}

// pace is the rate of each busy server while n are in the system.
func (q *Queue) pace(n int) float64 {
	if len(q.Mus) == 0 {
		return q.Mu
	}
	n = max(1, n)
	return q.serving(n) / float64(min(n, q.Servers))
}
