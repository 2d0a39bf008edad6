package station

import (
	"cmp"
	"slices"

	"mfq/internal/discipline"
)

// LiveSettings describe a Live station. Only the Rate is needed.
type LiveSettings struct {
	// Servers share the Rate evenly, which is work in a unit of time.
	Servers    int
	Rate       float64
	Discipline string
	// Buffer is that of each line, as in Serve; nil if it is unlimited. Room, if above 0, bounds all who are present.
	Buffer *Buffer
	Room   int
	// Classes and Senders bound those of the arrivals. Largest is their greatest size, and the quantum of a round robin.
	Classes, Senders int
	Largest          float64
	// Patience, if above 0, is the mean of an exponential time after which one who waits leaves.
	// It is drawn from the ID and the Seed. With a Seed of 0, and indices as IDs, it is as in Serve.
	Patience float64
	Seed     uint64
	// Speed, if set, multiplies the Rate while so many are present. Patience runs out at that speed too.
	Speed func(present int) float64
}

// Change carries on under other settings. Those present stay, with the work that they have left, even if there is
// no longer room for them. Some may start, or be pre-empted by the loss of their server.
func (l *Live) Change(s LiveSettings, see func(Event)) {
	var places []int32
	var left []float64
	if l.queue != nil {
		l.Advance(l.now, see)
		places, left = l.inOrder()
	}
	served := l.serving
	if discipline.Named(s.Discipline) != l.order {
		l.sortByArrival(places[served:])
	}
	for _, place := range places {
		l.suspend(&l.seats[place])
	}
	l.open(s)
	l.see = nil
	l.changing = true
	for _, place := range places {
		l.enqueue(place, max(left[place], 0x1p-40*l.clock*s.Rate, 0x1p-1000)) // so that none leaves unseen
	}
	l.changing = false
	l.see = see
	if s.Buffer != nil {
		l.queue.SetBuffer(*s.Buffer)
	}
	for i, place := range places {
		switch s := &l.seats[place]; {
		case i < served && s.state == isWaiting:
			l.report(Preempted, s)
		case i >= served && s.state == isServed:
			l.report(Starts, s)
		}
	}
}

// suspend settles a seat's account under the old settings, and leaves it waiting.
func (l *Live) suspend(s *seat) {
	if s.state == isWaiting {
		s.waited += l.now - s.since
	}
	if l.settings.Patience > 0 {
		s.spent += (s.waited - s.waitedBefore) / l.settings.Patience
	}
	s.waitedBefore = s.waited
	s.since = l.now
	s.state = isWaiting
	s.announced = false
}

// open makes an empty, unlimited queue.
func (l *Live) open(s LiveSettings) {
	s.Servers = max(1, s.Servers)
	s.Classes = max(1, s.Classes)
	s.Senders = max(1, s.Senders)
	if s.Largest <= 0 {
		s.Largest = 1
	}
	l.settings = s
	l.order = discipline.Named(s.Discipline)
	l.clock = l.now
	l.agenda = discipline.Timers{}
	l.serving = 0
	l.overwhelmed = false
	c := discipline.Config{Servers: s.Servers, Rate: s.Rate, Buffer: discipline.Unlimited, CountPlaces: true,
		Classes: s.Classes, Senders: s.Senders, Largest: s.Largest, Done: l.done, Serves: l.serves}
	if s.Patience > 0 {
		c.Patience = l.patience
	}
	l.queue = l.order.New(c)
	l.queue.OnDrop(l.dropped)
}

// Present lists those in service, in order of arrival, and those who wait, in the order in which they would start.
func (l *Live) Present() (serving, waiting []Customer) {
	places, left := l.inOrder()
	all := make([]Customer, len(places))
	for i, place := range places {
		all[i] = Customer{l.seats[place].Arrival, left[place]}
	}
	return all[:l.serving:l.serving], all[l.serving:]
}

// inOrder is the seats as Present lists them, and the work left at each seat.
func (l *Live) inOrder() (places []int32, left []float64) {
	var waiting []int32
	left = make([]float64, len(l.seats))
	add := func(place int32, work float64) {
		left[place] = work
		if l.seats[place].state == isServed {
			places = append(places, place)
		} else {
			waiting = append(waiting, place)
		}
	}
	each := l.settings.Rate / float64(l.settings.Servers)
	if l.order.Separate {
		each = l.settings.Rate
	}
	for place := range l.seats {
		if s := &l.seats[place]; s.state != isVacant && s.announced {
			add(int32(place), max(0, s.end-max(s.start, l.clock))*each)
		}
	}
	slices.SortFunc(waiting, func(a, b int32) int { return cmp.Compare(l.seats[a].start, l.seats[b].start) })
	if lister, ok := l.queue.(discipline.Lister); ok {
		lister.List(l.clock, func(j *discipline.Job, work float64) { add(int32(j.ID), work) })
	}
	l.sortByArrival(places)
	return append(places, waiting...), left
}

func (l *Live) sortByArrival(places []int32) {
	slices.SortFunc(places, func(a, b int32) int { return cmp.Compare(l.seats[a].turn, l.seats[b].turn) })
}
