package question

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/analysis/internal/units"
	"mfq/analysis/sizing"
	"mfq/internal/discipline"
	"mfq/internal/station"
	"mfq/sample"
)

const (
	MaxServers = 1_000_000
	// RestClass, given as a class, is the traffic that matches no other.
	RestClass = "rest"
)

// A Queue is a queue's settings, apart from its rate, in a form that can be compared. The zero value is one
// FIFO server with no limit.
type Queue struct {
	Servers    int
	Each       float64
	Discipline string
	Classes    string // one pattern a line
	Patience   time.Duration
	// Limit is what the queue holds, if it is Finite.
	Finite bool
	Limit  station.Limit
	// Reacts says that the senders slow down. RTT is for those that do not show their own.
	Reacts bool
	RTT    time.Duration
}

// IsPlain says whether the queue is one FIFO server with no limit, no classes and no abandoning.
func (k Queue) IsPlain() bool { return k == Queue{} }

// Holds is the limit as a station takes it; nil if there is none.
func (k Queue) Holds() *station.Limit {
	if !k.Finite {
		return nil
	}
	return &k.Limit
}

// For is the queue in which a search runs. One that tries buffers of its own has no limit.
func (k Queue) For(search sizing.Target) Queue {
	if !k.Reacts && (search.Loss || search.Service > 0) {
		k.Finite, k.Limit = false, station.Limit{}
	}
	return k
}

// A Station is the queue that a result is for.
type Station struct {
	Servers int
	// Each is the rate of one server in work a slot, if capacity comes in whole servers; else 0.
	Each       float64
	Discipline *discipline.Discipline
	Classes    []string // their names; nil if there are none
	// Patience, if set, is the mean time after which one who waits abandons. Every wait is then that of those served.
	Patience time.Duration
	// Limit is what the queue holds, if it is Finite. Every wait and count is then of that queue.
	Finite bool
	Limit  units.Buffer
	// Reacts says that the senders slow down. The queue is then finite.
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

// ErrUnlimited says why a formula does not apply to a finite queue.
var ErrUnlimited = errors.New("describes a queue with no limit")

// linkBuffer is what the queue holds where senders react and no limit is given.
var linkBuffer, _ = units.ParseBuffer("50ms")

// setQueue settles the queue and, where it comes in whole servers, the rate.
func (q *Question) setQueue() error {
	g, t := q.Given, q.Traffic
	s := &q.Station
	*s = Station{Servers: max(1, g.Servers), Discipline: discipline.Named(g.Discipline), Patience: g.Patience, Limit: g.Limit, Reacts: g.ModelsSenders()}
	k := Queue{Classes: strings.Join(g.Classes, "\n"), Patience: g.Patience, Reacts: s.Reacts}
	if s.Discipline != discipline.All[0] {
		k.Discipline = s.Discipline.Name
	}
	if g.CountsServers() {
		if err := q.countServers(); err != nil {
			return err
		}
		k.Each = s.Each
	} else if s.Servers > 1 {
		k.Servers = s.Servers
	}
	if s.Reacts {
		k.RTT = g.RTT
		if !isSet(s.Limit) {
			s.Limit = append(slices.Clip(g.Buffers), linkBuffer)[0]
		}
	}
	if t.Noun != "" {
		s.Classes = classNames(g.Classes, t.Classes)
	}
	countsPlaces := len(g.Buffers) > 0 && units.IsCounted(g.Buffers[0], t.Units)
	s.Finite = isSet(s.Limit)
	s.ByArrival = !k.IsPlain() || s.Classes != nil || countsPlaces || s.Finite && t.Noun != ""
	s.Chosen = t.Noun != "" && (t.Textbook || !k.IsPlain() || g.Servers > 0 || g.Discipline != "")
	if s.Finite {
		k.Finite, k.Limit = true, limitOf(s.Limit, t.Units)
	}
	q.Queue = k
	s.NoWait, s.NoBacklog = whyNoFormula(*s)
	return nil
}

func whyNoFormula(s Station) (noWait, noBacklog error) {
	switch {
	case s.Reacts:
		noBacklog = errors.New("describes traffic that does not slow down")
	case s.Separate():
		noBacklog = errors.New("describes one queue for all senders")
	case s.Patience > 0:
		noBacklog = errors.New("describes a queue that nobody abandons")
	case s.Servers > 1:
		noBacklog = errors.New("describes one server")
	case s.Finite && s.ByArrival:
		noBacklog = ErrUnlimited
	case s.Discipline != discipline.All[0]:
		return errors.New("the total backlog is a wait only first in, first out"), nil
	}
	return noBacklog, noBacklog
}

// countServers takes their number from the settings, or else the fewest that give the rate or the load.
func (q *Question) countServers() (err error) {
	g, u, s := q.Given, q.Traffic.Units, &q.Station
	s.Each = u.Slot.Seconds() // a second of work a second
	if g.Each.IsSet() {
		if s.Each, err = units.PerSlot(g.Each, u); err != nil {
			return fmt.Errorf("--each: %w", err)
		}
	}
	if g.Servers == 0 {
		needed := math.Ceil(q.Service / s.Each * (1 - 1e-12))
		if !(needed <= MaxServers) {
			return fmt.Errorf("this takes over a million servers of %s each; check --each and the trace's unit", u.NamedRate(s.Each))
		}
		s.Servers = max(1, int(needed))
	}
	q.Service = float64(s.Servers) * s.Each
	q.Load = q.Traffic.Mean / q.Service
	return nil
}

func classNames(patterns, own []string) (names []string) {
	if patterns == nil {
		return own
	}
	for _, pattern := range patterns {
		names = append(names, sample.Printable(pattern))
	}
	if !slices.Contains(patterns, RestClass) {
		names = append(names, RestClass)
	}
	return names
}
