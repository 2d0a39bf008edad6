package study

import (
	"time"

	"mfq/analysis/sizing"
	"mfq/internal/arrivals"
	"mfq/internal/station"
)

// Arrivals are what the single packets or requests of a trace meet in the queue.
type Arrivals struct {
	Count int
	Rate  float64       // work a second; while a long trace is being replayed, it may be an earlier one
	Wait  station.Waits // in seconds
	// Response is until service ends. Without Wants.Responses it has only the mean.
	Response station.Waits
	// Waited is the share that waits at all, and InSystem the mean number queued or in service.
	Waited, InSystem float64
	// Abandoned is how many run out of patience. The waits and responses leave them out.
	Abandoned int
	// Classes has the same for each of Station.Classes, apart from the bucket and the work.
	Classes []*Arrivals
	// Bucket is the least depth of a token bucket at this rate that passes them all at once.
	Bucket   float64
	Work     float64
	AtTarget station.Overflow
	Table    []station.Overflow // at each of Result.Buffers
	Paced    []arrivals.Pacing  // what each --pace did to them first
}

// Share is a count of arrivals as a share of them all.
func (a *Arrivals) Share(count int) float64 { return float64(count) / float64(max(1, a.Count)) }

// Targeted is the arrivals that the target is for: the first class, or all of them.
func (a *Arrivals) Targeted() *Arrivals {
	if a.Classes != nil {
		return a.Classes[0]
	}
	return a
}

// ErlangNeed is the servers that the textbook would give, and the share that would then miss the target in the trace.
type ErlangNeed struct {
	Servers int
	Missed  float64
}

// Needs are the answers to the target, with P as each kind of share.
type Needs struct {
	// PerArrival counts arrivals or, where there are only slots, work.
	PerArrival, PerSlot Outcome[sizing.Answer]
	// Asked is the one of those that the target counts.
	Asked Outcome[sizing.Answer]
	// Measured is what the trace itself needed, by replay. It is set where the trace is too short to show the target.
	Measured *sizing.Answer
	// Erlang is set where the answer is a number of FIFO servers.
	Erlang *ErlangNeed
	// Directions has the need of each direction alone, by replay, where the source has two.
	Directions []DirectionNeed
}

// A DirectionNeed is the answer for "rx" or "tx".
type DirectionNeed struct {
	Direction string
	Outcome[sizing.Answer]
}

// A Link is what the traffic would meet at one of the usual rates.
type Link struct {
	Service, Load float64
	// Wait99 is in slots. It, Late and Buffer count what the leading answer counts.
	Wait99, Late float64
	Buffer       Outcome[float64]
	// Lost is the share that the target's buffer drops. It is set if the target is a loss, or the queue is finite.
	Lost float64
}

// Peaks are the most work in sliding windows.
type Peaks struct {
	Windows []float64 // seconds
	Work    []float64
	// Rate95 is the 95th percentile of the five-minute means, in work a second.
	Rate95 Outcome[float64]
}

// A Resolution says how short a window may be for its peak to be a rate.
type Resolution struct {
	Clock float64 // the least step between timestamps, in seconds
	// PacketTime is the seconds that the largest packet may take on the link.
	PacketTime float64
	// AmpleWork in a window shows that the link is faster than PacketTime assumes.
	AmpleWork float64
	// Slots is the least of 1, 2, 4, … slots that is resolved, or 0 if none is. Peak is the highest mean of so many in a row.
	Slots int
	Peak  float64
}

// Resolves says whether the most work in a window of so many seconds can be given as a rate.
func (r Resolution) Resolves(window, work float64) bool {
	return window >= r.Clock && (window >= r.PacketTime || work >= r.AmpleWork)
}

// A Bucket is the least depth of a token bucket that passes all of the traffic at once.
type Bucket struct {
	Service, Depth float64
	Largest        float64       // arrival; 0 if the depth is from slots
	Step           time.Duration // the tick of the arrivals' clock, or else the slot
	BothWays       bool          // the traffic is two directions added up
}

// CoarseTotals stand in for a need where the source has only totals over a second or more, and no delay was asked about.
type CoarseTotals struct {
	// Rate95 is the 95th percentile, in work a slot, of the means over Period slots.
	Rate95, Period float64
}
