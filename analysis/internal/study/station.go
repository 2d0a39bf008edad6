package study

import (
	"errors"
	"fmt"
	"slices"

	"mfq/internal/discipline"
	"mfq/internal/station"
)

const (
	MaxServers = 1_000_000
	// MostClasses is how many can be named. What matches none is one more.
	MostClasses = 7
	// RestClass, given as a class, is the traffic that matches no other.
	RestClass = "rest"
)

// Disciplines are the choices for Scenario.Discipline; the first is the default.
func Disciplines() (names []string) {
	for _, d := range discipline.All {
		names = append(names, d.Name)
	}
	return names
}

func classSetting() Setting {
	return Setting{Name: "class", Takes: "PATTERN", Repeats: true,
		Help: "a class with figures of its own, such as protocol=udp; repeat it in order of priority. What matches none is last, or where rest stands. A target is for the first",
		set: func(s *Scenario, text string) error {
			switch {
			case len(s.Classes) == MostClasses:
				return fmt.Errorf("there can be at most %d classes", MostClasses)
			case slices.Contains(s.Classes, text):
				return errors.New("that class is given twice")
			}
			s.Classes = append(slices.Clip(s.Classes), text)
			return nil
		},
		values: func(s Scenario) []string { return s.Classes }}
}

// CountsServers says whether the rate of one server is known, so that capacity comes in whole servers.
func CountsServers(s Scenario) bool { return s.Each.IsSet() || s.Input.ServiceCol != "" }

// FixesRate says whether the scenario gives the service rate, in one way or another.
func (s Scenario) FixesRate() bool {
	return s.Rate.IsSet() || s.Load > 0 || s.Servers > 0 && CountsServers(s)
}

// A Station is the queue that a result is for.
type Station struct {
	Servers int
	// Each is the rate of one server in work a slot, if capacity comes in whole servers; else 0.
	Each       float64
	Discipline *discipline.Discipline
	Classes    []string // their names; nil if there are none
	// Reacts says that the senders slow down, in a queue that holds the target's buffer.
	Reacts bool
	// ByArrival says that only single arrivals can answer the target.
	ByArrival bool
	// Chosen says that the scenario describes its queue, even if as one FIFO server. Tails are then drawn against the wait.
	Chosen bool
	// NoWait says why the backlog of one FIFO server, which slots and formulas give, is no wait here.
	// NoBacklog says why it is not even the backlog.
	NoWait, NoBacklog error
}

// ServersAt is the number of servers at a service rate.
func (s Station) ServersAt(service float64) int {
	return station.Settings{Servers: s.Servers, Each: s.Each}.ServersAt(service)
}

// Separate says whether each sender has the whole rate to itself.
func (s Station) Separate() bool { return s.Discipline != nil && s.Discipline.Separate }

// ClassCurve is the key of a class's tail, counting from 0.
func ClassCurve(class int) string { return fmt.Sprint("class", class+1) }
