package station

import "mfq/internal/discipline"

// These turn what a discipline tells a Live station into events.

func (l *Live) report(kind EventKind, s *seat) {
	if l.see != nil {
		l.see(Event{l.now, kind, s.ID, s.Class, s.Sender, s.Size, s.At, s.waited})
	}
}

// letIn reports the newcomer, once the queue does anything but drop it.
func (l *Live) letIn() {
	s := l.newcomer
	if s == nil {
		return
	}
	l.newcomer = nil
	if s.state == isOffered {
		s.state = isWaiting
		l.present++
		l.report(Joins, s)
	}
}

func (l *Live) start(s *seat) {
	s.state = isServed
	s.waited += l.now - s.since
	l.serving++
	l.report(Starts, s)
}

func (l *Live) end(place int32, how EventKind) {
	s := &l.seats[place]
	switch s.state {
	case isServed:
		l.serving--
		l.present--
	case isWaiting:
		s.waited += l.now - s.since
		l.present--
	}
	s.state = isVacant
	l.vacant = append(l.vacant, place)
	l.report(how, s)
}

func (l *Live) done(j *discipline.Job, wait, response float64) {
	place := int32(j.ID)
	s := &l.seats[place]
	if l.order.Preempts {
		if !l.order.Interrupts {
			s.waited = s.waitedBefore + wait
		}
		l.end(place, Leaves)
		return
	}
	l.letIn()
	s.announced = true
	s.start = j.At + wait
	s.end = j.At + response
	if s.start > l.clock*justAfter*justAfter {
		l.agenda.Set(place, s.start)
		return
	}
	if !l.changing {
		l.keepAgenda()
	}
	l.start(s)
	l.agenda.Set(place, s.end*justBefore)
}

// keepAgenda starts and ends the services that are due.
func (l *Live) keepAgenda() {
	for l.agenda.Due(l.clock * justAfter) {
		place := l.agenda.Pop()
		if s := &l.seats[place]; s.state == isWaiting {
			l.start(s)
			l.agenda.Set(place, s.end*justBefore)
		} else {
			l.end(place, Leaves)
		}
	}
}

func (l *Live) serves(j *discipline.Job, _, _ float64, starts bool) {
	l.letIn()
	s := &l.seats[j.ID]
	if starts {
		l.start(s)
		return
	}
	s.state = isWaiting
	s.since = l.now
	l.serving--
	l.report(Preempted, s)
}

func (l *Live) dropped(j *discipline.Job, why discipline.Cause) {
	if why == discipline.Abandoned {
		l.end(int32(j.ID), Abandons)
	} else {
		l.end(int32(j.ID), Blocked)
	}
}

func (l *Live) patience(j *discipline.Job) float64 {
	s := &l.seats[j.ID]
	return max(0, unitPatience(l.settings.Seed, s.ID)-s.spent) * l.settings.Patience
}
