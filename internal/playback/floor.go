package playback

import (
	"slices"

	"mfq/internal/station"
)

const (
	// WalkTime is the seconds that a newcomer takes to reach its place.
	WalkTime = 0.35
	// keptEvents is enough for all who are still walking in or out.
	keptEvents = 64
	// followable is the most arrivals in a second that the eye can tell apart.
	followable = 12
)

// A Floor is who is in a station at one moment, and what has just happened there.
type Floor struct {
	// Now is the queue's time, and Clock the seconds for which it has been watched.
	Now, Clock float64
	// Seats has one for each server that has been used, so that nobody changes place during service.
	Seats   []Seat
	Serving int
	Waiting []station.Customer
	// Recent events are in order. They are too many to follow unless it is Slow.
	Recent []Happening
	Slow   bool
	// Counts are by kind of event, since the settings last changed.
	Counts [station.Abandons + 1]int

	present, events int
}

// A Seat is a server.
type Seat struct {
	station.Customer
	Busy bool
}

// A Happening is an event, with the Clock at which it was seen.
type Happening struct {
	station.Event
	Clock float64
	Seat  int // that it leaves
}

// Present is the number in the system.
func (f *Floor) Present() int { return f.Serving + len(f.Waiting) }

func (f *Floor) note(e station.Event) {
	f.events++
	f.Counts[e.Kind]++
	switch e.Kind {
	case station.Joins:
		f.present++
	case station.Leaves, station.Abandons:
		f.present--
	}
	if len(f.Recent) == 2*keptEvents {
		f.Recent = slices.Delete(f.Recent, 0, keptEvents)
	}
	h := Happening{Event: e, Clock: f.Clock}
	if e.Kind == station.Leaves && f.Slow {
		h.Seat = max(0, slices.IndexFunc(f.Seats, func(s Seat) bool { return s.Busy && s.ID == e.ID }))
	}
	f.Recent = append(f.Recent, h)
}

// seat keeps those in service where they were, and gives the others the first free servers.
func (f *Floor) seat(serving, waiting []station.Customer, servers int) {
	was := map[int]int{}
	for i, s := range f.Seats {
		if s.Busy && i < max(servers, len(serving)) {
			was[s.ID] = i
		}
	}
	f.Seats = make([]Seat, max(len(serving), min(servers, len(f.Seats))))
	var newcomers []station.Customer
	for _, c := range serving {
		if i, ok := was[c.ID]; ok && i < len(f.Seats) {
			f.Seats[i] = Seat{c, true}
		} else {
			newcomers = append(newcomers, c)
		}
	}
	for i := 0; len(newcomers) > 0; i++ {
		if !f.Seats[i].Busy {
			f.Seats[i] = Seat{newcomers[0], true}
			newcomers = newcomers[1:]
		}
	}
	f.Serving = len(serving)
	f.Waiting = waiting
	f.present = f.Present()
}

// Latest is the events of the last instant at which anything happened.
func (f *Floor) Latest() []Happening {
	first := len(f.Recent)
	for first > 0 && f.Recent[first-1].At == f.Recent[len(f.Recent)-1].At {
		first--
	}
	return f.Recent[first:]
}

// keptStairs is more than the widest screen shows.
const keptStairs = 2048

// Stairs are the number in the system over time, in steps of equal Width.
type Stairs struct {
	Width float64
	// Levels are the latest, and First is how many came before them.
	Levels []int
	First  int

	start float64
	// peaks keeps the highest number in each step, and not the last.
	peaks bool
}

// record says that the number, which was old, is n from a time on.
func (s *Stairs) record(at float64, old, n int) {
	missing := int(min(1e15, (at-s.start)/s.Width)) + 1 - s.First - len(s.Levels)
	if missing > keptStairs {
		s.First += len(s.Levels) + missing - keptStairs
		s.Levels = s.Levels[:0]
		missing = keptStairs
	}
	for range missing {
		s.Levels = append(s.Levels, old)
	}
	if len(s.Levels) > 2*keptStairs {
		s.Levels = slices.Delete(s.Levels, 0, keptStairs)
		s.First += keptStairs
	}
	last := &s.Levels[len(s.Levels)-1]
	if !s.peaks || n > *last {
		*last = n
	}
}
