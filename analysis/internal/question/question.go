// Package question decides what is being asked: the goal, what to solve for, and the queue.
// It is decided here alone, from the settings and from what the traffic is.
package question

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"mfq/analysis/internal/units"
	"mfq/internal/doubt"
)

// Given are the settings that bear on the question. The zero value of each means that it was not given.
type Given struct {
	Load       float64
	Rate, Each units.Rate
	Servers    int
	// Timed says that the work is durations, so that a server does one second of it a second.
	Timed      bool
	Discipline string
	Classes    []string
	Patience   time.Duration
	Senders    string
	RTT        time.Duration

	Delay, Limit         units.Buffer
	Buffers              []units.Buffer
	Prob, Loss, Slowdown float64
	Per, Method          string

	// Overruled names the settings that have already lost to a rival.
	Overruled doubt.List

	// ForReader takes the delay that suits the arrivals where none is given, and not the one that follows the slot.
	ForReader bool
	// Sizing makes a rate with no target a question about the buffer, as it is for the size command.
	Sizing bool
}

// The choices for Given.Per and Given.Senders.
const (
	PerArrival, PerSlot = "arrival", "slot"
	Replay, TCP         = "replay", "tcp"
)

// CountsServers says whether the rate of one server is known, so that capacity comes in whole servers.
func (g Given) CountsServers() bool { return g.Each.IsSet() || g.Timed }

// FixesRate says whether the service rate is given, in one way or another.
func (g Given) FixesRate() bool {
	return g.Rate.IsSet() || g.Load > 0 || g.Servers > 0 && g.CountsServers()
}

// Traffic is what must be known of the traffic to settle a question about it.
type Traffic struct {
	Units units.Units
	Mean  float64 // work a slot
	// Textbook says that it is the model of a textbook queue, with its own arrivals and service times.
	Simulated, Textbook bool
	// Step is how long each of a trace's totals lasts; 0 if it has single arrivals.
	Step time.Duration

	// Noun is what the single arrivals are. If it is empty, NoArrivals says why there are none, and what to do.
	Noun, NoArrivals string
	Tick             time.Duration
	// Largest is the largest packet, and 0 for other arrivals. LargestArrival is for any in a trace.
	MeanSize, Largest, LargestArrival float64
	// HasSenders says that the arrivals show who sent them, and MergesSenders that there are too many to tell apart.
	HasSenders, MergesSenders bool
	Classes                   []string // a model's own
	// Reacting is the share of the work that slows down at a queue.
	Reacting float64
}

// An Unknown is what a question solves for.
type Unknown string

const (
	Rate    Unknown = "rate"
	Buffer  Unknown = "buffer"
	Servers Unknown = "servers"
)

// A Question is all that has been decided before any answer is looked for.
type Question struct {
	Given   Given
	Traffic Traffic

	// Goal is that of the leading answer. Where none was given it may be a slowdown or a peak, and Target then
	// has the delay that the queue itself is sized for. Otherwise the two are the same.
	Goal, Target Goal
	Solve        Unknown
	// Mark is the wait or backlog past which the traffic counts as late, and where a tail plot's cursor stands.
	Mark Mark

	Queue   Queue
	Station Station
	// Service is the rate, in work a slot, at which the queue is shown.
	Service, Load float64

	// Doubts are about the settings themselves.
	Doubts doubt.List
}

// DefaultLoad is where the queue is shown if no rate is given.
const DefaultLoad = 0.5

// Resolve settles the question, or says which settings cannot go together.
func Resolve(g Given, t Traffic) (*Question, error) {
	q := &Question{Given: g, Traffic: t, Load: cmp.Or(g.Load, DefaultLoad), Doubts: slices.Clip(g.Overruled)}
	if err := g.CheckUnits(t.Units); err != nil {
		return nil, err
	}
	q.Service = max(0, t.Mean/q.Load)
	if g.Rate.IsSet() {
		q.Service, _ = units.PerSlot(g.Rate, t.Units)
		q.Load = t.Mean / q.Service
	}
	if err := q.setQueue(); err != nil {
		return nil, err
	}
	q.setGoal()
	return q, q.checkConflicts()
}

// CheckUnits says whether the rate and the buffers make sense in these units.
func (g Given) CheckUnits(u units.Units) error {
	if g.Rate.IsSet() {
		if _, err := units.PerSlot(g.Rate, u); err != nil {
			return err
		}
	}
	for _, b := range g.buffers() {
		if _, _, err := units.Resolve(b.Buffer, u); err != nil {
			return fmt.Errorf("--%s %w", b.flag, err)
		}
	}
	return nil
}

type flaggedBuffer struct {
	flag string
	units.Buffer
}

// buffers lists all that were given, each with its flag.
func (g Given) buffers() (all []flaggedBuffer) {
	for _, b := range g.Buffers {
		all = append(all, flaggedBuffer{"buffer", b})
	}
	if isSet(g.Delay) {
		all = append(all, flaggedBuffer{"delay", g.Delay})
	}
	if isSet(g.Limit) {
		all = append(all, flaggedBuffer{"limit", g.Limit})
	}
	return all
}

func isSet(b units.Buffer) bool { return b.String() != "" }
