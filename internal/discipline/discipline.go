// Package discipline has the orders in which a queue can serve single arrivals, one event at a time.
// Time is in nanoseconds. An arrival's wait ends when its service starts, and its response when that ends.
package discipline

import "math"

// A Job is one arrival.
type Job struct {
	At, Size float64
	ID       int // the caller's own
	Sender   uint32
	// Places is set for a counted buffer, or on request: how many the job needed, itself included, or 0 if it found a server free.
	Places int32
	Class  uint8
}

// A Buffer is an amount of work or, if it is counted, a number of places to wait.
type Buffer struct {
	Size    float64
	Counted bool
}

// Unlimited drops nothing.
var Unlimited = Buffer{Size: math.Inf(1)}

// A Config describes a queue.
type Config struct {
	Servers int
	Rate    float64 // of all the servers, in work a nanosecond
	Buffer  Buffer
	// CountPlaces asks for each job's Places even if the buffer is not counted.
	CountPlaces bool
	// Classes and Senders bound those of the jobs, and Largest their size.
	Classes, Senders int
	Largest          float64
	// Done is told of each job that is not dropped, once its times are known.
	Done func(j *Job, wait, response float64)
	// Serves, if set, is told each time that a discipline which Interrupts starts or stops serving a job, but not of its end.
	Serves func(j *Job, at, left float64, starts bool)
	// Patience, if set, is how long a job waits in all before it leaves, where the discipline lets it.
	Patience func(j *Job) float64

	dropped func(*Job, Cause)
}

// A Queue takes jobs in time order. It embeds its Config, and ends each job with one call of Done or of Drop.
type Queue interface {
	// Offer keeps a copy, not j itself.
	Offer(j *Job)
	// OnDrop names who is told of each job that is dropped, which may be during any Offer or Advance.
	OnDrop(dropped func(*Job, Cause))
	// SetBuffer changes the room for later jobs, in a queue that counts places.
	SetBuffer(b Buffer)
	// Advance does all that is due by a time.
	Advance(now float64)
	// Next is when something is next due; +Inf if nothing is.
	Next() float64
	// Held is the number of jobs in memory.
	Held() int
}

// A Discipline is an order of service.
type Discipline struct {
	Name, Summary string
	New           func(Config) Queue
	// BySender says that it tells senders apart, and Separate that they do not share a server.
	BySender, Separate bool
	// Preempts says that an arrival can delay one that is already being served.
	// It then calls Done only as a job leaves. Interrupts says that the one delayed goes back to wait.
	Preempts, Interrupts bool
	// Abandons says that it heeds Patience. Its queues then keep only the promises in WithPatience.
	Abandons bool
	// Promised is all that may be assumed of its queues.
	Promised Promise
}

// All lists the disciplines; the first is the default.
var All = []*Discipline{
	{Name: "fifo", Summary: "first in, first out", New: newFIFO, Abandons: true, Promised: OnlyReorders},
	{Name: "priority", Summary: "the first class with an arrival waiting goes next", New: newPriority, Abandons: true, Promised: OnlyReorders | StrictPriority},
	{Name: "fair", Summary: "senders take turns, by deficit round robin", New: newFair, Abandons: true, BySender: true, Promised: OnlyReorders},
	{Name: "ps", Summary: "all arrivals present share the server evenly", New: newProcessorSharing, Preempts: true, Promised: OnlyReorders},
	{Name: "separate", Summary: "each sender has its own queue and the whole rate, as in a rate limiter", New: newSeparate, BySender: true, Separate: true, Promised: OnlyReorders},
	{Name: "preempt", Summary: "an earlier class interrupts a later one, which resumes afterwards", New: newPreemptive, Preempts: true, Interrupts: true, Abandons: true, Promised: OnlyReorders | StrictPriority},
}

// Named is the discipline with a name, or else the default.
func Named(name string) *Discipline {
	for _, d := range All {
		if d.Name == name {
			return d
		}
	}
	return All[0]
}

// early rounds a time down, so that rounding cannot turn a tie into a wait. Ties are the rule in a log of whole seconds.
func early(t float64) float64 { return t * (1 - 0x1p-51) }

// later is max for times, which are in the order of their bits. That is quicker, as it need not order NaN.
func later(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}
