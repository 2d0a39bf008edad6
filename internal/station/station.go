// Package station is the one home of the queue. It takes traffic and a queue's settings, and returns
// an Outcome: the waits, the drops and the busy periods.
//
// Time is in slots, and a service rate in work a slot. A buffer of work b stands for the wait
// b/rate, so every kind of queue has a tail against b. Only with one FIFO server is b also the
// backlog that an arrival finds.
package station

import (
	"context"
	"math"
	"time"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
	"mfq/internal/senders"
)

// Traffic is what comes to a station.
type Traffic struct {
	// Slots is the work in each slot, and Slot their length.
	Slots []float64
	Slot  time.Duration
	// Arrivals are the single packets or requests behind them; nil if only the totals are known.
	Arrivals *arrivals.Trace
	// ByWork makes what is late a share of the work where there are only slots, not of the time.
	ByWork bool
}

// Settings describe a queue. The zero value is one server, first in and first out, which is all that slots allow but for a Limit.
type Settings struct {
	// Servers share the rate evenly. If Each is set, there are instead as many as serve the rate at that much work a slot each.
	Servers    int
	Each       float64
	Discipline string
	// ClassOf gives each tag one of so many Classes, in order of priority. A target is for the first class alone.
	ClassOf []uint8
	Classes int
	// SenderOf gives each tag one of so many Senders, for a discipline that tells them apart.
	SenderOf []uint32
	Senders  int
	// Limit, if set, makes the queue finite. Every wait is then that of the traffic let in.
	Limit *Limit
	// Patience, if set, is the mean of an exponential time after which one who waits leaves. Every wait is then that of
	// those served. It needs a discipline that Abandons, and senders that do not react.
	Patience time.Duration
	// Reacting, if set, replaces the replay by a model of the senders that slow down as TCP does. It needs a Limit.
	Reacting *senders.Workload
}

// A Limit is what a finite queue holds: Buffer, and as much more as is served in Delay slots.
type Limit struct {
	Buffer Buffer
	Delay  float64
}

// At is the buffer at a service rate. A nil Limit is unlimited.
func (l *Limit) At(service float64) Buffer {
	if l == nil {
		return discipline.Unlimited
	}
	return Buffer{Size: l.Buffer.Size + l.Delay*service, Counted: l.Buffer.Counted}
}

// IsPlain says whether the queue is one FIFO server without classes, a limit or patience.
func (s Settings) IsPlain() bool {
	return s.Servers <= 1 && s.Each == 0 && s.Classes <= 1 && s.discipline() == discipline.All[0] && s.Limit == nil && s.Patience == 0
}

// ServersAt is the number of servers at a service rate.
func (s Settings) ServersAt(service float64) int {
	if s.Each > 0 {
		return max(1, int(math.Round(service/s.Each)))
	}
	return max(1, s.Servers)
}

func (s Settings) discipline() *discipline.Discipline { return discipline.Named(s.Discipline) }

// promises says whether the discipline makes all of p, and abandonment breaks none of it.
func (s Settings) promises(p discipline.Promise) bool {
	return s.discipline().Promises(p) && (s.Patience == 0 || p&^discipline.WithPatience == 0)
}

// onlyReorders says that the queue keeps the promises on which the shortcuts rest.
func (s Settings) onlyReorders() bool { return s.promises(discipline.OnlyReorders) }

// replayLimit is the Limit unless the senders react, where a trial or a replay leaves it out.
func (s Settings) replayLimit() *Limit {
	if s.Reacting != nil {
		return nil
	}
	return s.Limit
}

// A Buffer is an amount of work, or a number of places to wait.
type Buffer = discipline.Buffer

// A Station is some traffic at one kind of queue. It is safe for concurrent use.
type Station interface {
	// Serve runs the traffic through the queue, which starts empty.
	Serve(ctx context.Context, service float64) (Outcome, error)
	// Depth is the Outcome's, for less work.
	Depth(service float64) float64
	// Extent describes the traffic.
	Extent() Extent
	// Parts cuts the traffic into at most count equal parts.
	Parts(count int) []Station

	// trial runs the spans of the traffic that t has left, and marks in t where it overflows.
	trial(t *Trials, service, buffer float64) (share float64)
}

// An Extent is how much traffic there is, and what bounds a search for its need.
type Extent struct {
	Count int
	Noun  string // of what is counted: "slots", "packets"
	// Targeted is how many of them a target is for: those of the first class, or all.
	Targeted int
	// Start and End are the times of the first and the last arrival; 0 for slots.
	Start, End float64
	// Largest is the work of the largest arrival; 0 for slots.
	Largest float64
	// Mean is the least service rate that can be an answer.
	Mean float64
	// Step, if above 0, is the rate of one server, of which any service rate must be a multiple.
	Step float64
	// Classes is their number, if the traffic has any.
	Classes int
	// Scheduled says that the queue is not one plain FIFO server. Its trials are then slow, and a little more
	// capacity may make a few more arrivals late.
	Scheduled bool
	// Limit is that of a trial which asks what is late; nil if it has none.
	Limit *Limit
	// OwnRules says that the discipline may drop or hold back arrivals, whatever the rate and the buffer.
	OwnRules bool
	// No answer is helped by more than AmpleService for a delay, or AmpleBuffer at a service rate. They may not be enough.
	AmpleService func(delay float64) float64
	AmpleBuffer  func(service float64, q Question) float64
	// Err is any failure so far to read the traffic back, after which the figures are wrong.
	Err error
}

// A form is one kind of queue. It returns nil for traffic or settings that are not its own.
type form func(Traffic, Settings) Station

// forms are tried in order.
var forms = []form{
	newSlotQueue,
	newPacketQueue,
	newScheduledQueue,
}

// New returns the station that the settings describe.
func New(t Traffic, s Settings) Station {
	for _, open := range forms {
		if station := open(t, s); station != nil {
			return station
		}
	}
	return nil
}
