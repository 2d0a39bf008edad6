package station

import (
	"math"

	"mfq/internal/discipline"
)

// MostPresent bounds the memory of a Live station that has no Room of its own.
const MostPresent = 100_000

// A Live station is offered arrivals one at a time, and reports what its discipline does with them, in time order.
// Time starts at 0, in any unit. Wherever a method takes see, that may be nil, and must not change the station.
type Live struct {
	settings LiveSettings
	order    *discipline.Discipline
	queue    discipline.Queue
	see      func(Event)

	// The queue runs on its own clock, which is now unless there is a Speed.
	now, clock float64
	// agenda has the starts and the ends that the queue has announced ahead of their time, by seat.
	agenda discipline.Timers

	seats                 []seat // a job's ID is its index here
	vacant                []int32
	present, serving      int
	offered               int
	newcomer              *seat // while the queue decides on it
	job                   discipline.Job
	overwhelmed, changing bool
}

// A seat is what is known of one who is present.
type seat struct {
	Arrival
	turn          int     // its place in the order of arrival
	since, waited float64 // when it last began to wait, and for how long it had before
	spent         float64 // of its patience under earlier settings, as a multiple of the mean
	waitedBefore  float64 // under earlier settings
	start, end    float64 // on the queue's clock, once announced
	state         seatState
	announced     bool
}

type seatState uint8

const (
	isVacant seatState = iota
	isOffered
	isWaiting
	isServed
)

// Times within a few roundings are the same, and an end comes before a start.
const (
	justBefore = 1 - 0x1p-49
	justAfter  = 1 + 0x1p-48
)

// NewLive starts empty.
func NewLive(s LiveSettings) *Live {
	l := new(Live)
	l.Change(s, nil)
	return l
}

// Now is the time that has been reached.
func (l *Live) Now() float64 { return l.now }

// Count is how many are in service, and how many wait.
func (l *Live) Count() (serving, waiting int) { return l.serving, l.present - l.serving }

// Overwhelmed says that an arrival has been blocked, under these settings, only because MostPresent were present.
func (l *Live) Overwhelmed() bool { return l.overwhelmed }

// Next is when something next happens if nobody arrives; +Inf if nothing does.
func (l *Live) Next() float64 { return l.timeOf(l.due()) }

func (l *Live) due() float64 {
	due := l.queue.Next()
	if l.agenda.Due(due) {
		return l.agenda.Next()
	}
	return due
}

// timeOf is when the queue's clock will show a time, at the present speed.
func (l *Live) timeOf(clock float64) float64 {
	switch {
	case clock <= l.clock:
		return l.now
	case l.settings.Speed == nil || math.IsInf(clock, 1):
		return clock
	}
	return l.now + (clock-l.clock)/l.settings.Speed(l.present)
}

// Advance does all that is due by a time. With +Inf it empties the station, and stops at the last event.
func (l *Live) Advance(until float64, see func(Event)) {
	l.see = see
	for l.present > 0 {
		due := l.due()
		at := l.timeOf(due)
		if at > until || math.IsInf(at, 1) {
			break
		}
		if due > l.clock {
			l.now, l.clock = at, due
		}
		l.keepAgenda()
		l.queue.Advance(l.clock * justAfter)
	}
	if until <= l.now || math.IsInf(until, 1) {
		return
	}
	if l.settings.Speed == nil {
		l.clock = until
	} else if l.present > 0 {
		l.clock += (until - l.now) * l.settings.Speed(l.present)
	}
	l.now = until
}

// Offer advances to an arrival, and lets it in if there is room. One from the past comes now.
func (l *Live) Offer(a Arrival, see func(Event)) {
	l.Advance(a.At, see)
	a.At = l.now
	switch room := l.settings.Room; {
	case room == 0 && l.present >= MostPresent:
		l.overwhelmed = true
		l.TurnAway(a, Blocked, see)
		return
	case room > 0 && l.present >= room:
		l.TurnAway(a, Blocked, see)
		return
	}
	if len(l.vacant) == 0 {
		l.vacant = append(l.vacant, int32(len(l.seats)))
		l.seats = append(l.seats, seat{})
	}
	place := l.vacant[len(l.vacant)-1]
	l.vacant = l.vacant[:len(l.vacant)-1]
	l.offered++
	s := &l.seats[place]
	*s = seat{}
	s.Arrival = a
	s.turn = l.offered
	s.since = l.now
	s.state = isOffered
	l.enqueue(place, a.Size)
}

// TurnAway advances to an arrival that the caller has found to be Blocked, or that Balks.
func (l *Live) TurnAway(a Arrival, why EventKind, see func(Event)) {
	l.Advance(a.At, see)
	a.At = l.now
	l.report(why, &seat{Arrival: a})
}

func (l *Live) enqueue(place int32, work float64) {
	s := &l.seats[place]
	l.newcomer = s
	l.job = discipline.Job{At: l.clock, Size: work, ID: int(place)}
	l.job.Class = uint8(min(int(s.Class), l.settings.Classes-1))
	l.job.Sender = min(s.Sender, uint32(l.settings.Senders-1))
	l.queue.Offer(&l.job)
	l.letIn()
	if l.order.Preempts && !l.order.Interrupts && s.state == isWaiting {
		l.start(s)
	}
}
