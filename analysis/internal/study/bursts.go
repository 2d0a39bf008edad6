package study

import (
	"time"

	"mfq/analysis/sizing"
	"mfq/internal/arrivals"
	"mfq/internal/flows"
	"mfq/internal/station"
)

// DefaultBursts is how many bursts are listed unless more or fewer are asked for.
const DefaultBursts = 10

// Bursts are the busy periods with the highest backlog at one rate, and what they have in common.
type Bursts struct {
	List    []Burst // the worst first
	Service float64 // while a long trace is being replayed, it may be an earlier one
	// Trace is the arrivals after the what-ifs, which the bursts index; nil if only slots are known.
	Trace *arrivals.Trace
	// Queue is the settings under which Trace was served.
	Queue station.Settings
	// NoCause says why no burst has a cause, if the traffic gives nothing to go by.
	NoCause error
	// Moved says that what-ifs have moved or copied arrivals, so that the bursts are not
	// in the file, and have no numbers, clock times or filters.
	Moved bool
	// Approximate says that there were too many flows to tell all of them apart.
	Approximate bool

	// Main is the cause of the most backlog, and Behind is how many of List it causes. At 0, it is only the largest
	// sender in them. Its Share and Flows are those of the worst. It is nil if no sender stands out.
	Main   *Contributor
	Behind int
	// Period is the time in slots at which bursts recur; 0 if there is no steady one.
	Period float64
	// OfMain says that the period is that of the main cause's bursts.
	OfMain bool
}

// A Burst is a busy period. Its build-up lasts from its start to its peak.
type Burst struct {
	// Start, Peak and End are in slots from the start of the series. At End the queue is empty again.
	Start, Peak, End float64
	// Offset is Start counted from the first record, as --from counts.
	Offset float64
	Clock  time.Time // of the start; zero if the trace has no dates
	// Backlog is the most work queued, and Wait the slots that it takes to serve.
	Backlog, Wait float64
	Work          float64

	// The burst is Records arrivals from index First. The first BuildUp of them are its build-up.
	First, Records, BuildUp int
	// FirstNumber and LastNumber are the least and greatest of their places in the input, from 1; 0 if unknown.
	FirstNumber, LastNumber int64

	Cause *Contributor // nil if there is no single one
	// Next are the largest contributors beside the cause or, if that is Broad, within it.
	Next []Contributor
	// Plain says that the shares are of all work in the build-up, since its excess means little.
	Plain bool
	// Filter is a Wireshark display filter for the cause's packets or, without one, all in the burst.
	Filter string
}

// A Contributor is the traffic that matches a pattern, and its part in a burst.
type Contributor struct {
	Pattern flows.Pattern
	Words   string  // "to 198.51.100.9 from port 11211"
	Flag    string  // the pattern as --without takes it
	Share   float64 // of the build-up's excess; at most 1
	Flows   int     // in the build-up; 0 if too many to count
	// Names are those that the capture gives its addresses, with spaces between. Where there
	// are any, Words has them in short, Brief is Words without the ports, and Least also lacks a named address.
	Names, Brief, Least string
	// Broad says that the pattern singles out little: it is only a protocol, or nearly all of the trace.
	Broad bool
	Whole bool // it is all of the trace, so it cannot be removed
	// Pace is a rate worth trying with --pace, in work a slot, and PaceFlag is that flag's value.
	Pace     float64
	PaceFlag string
}

// A Cure is the leading need as it is, without the main cause, and with that paced.
type Cure struct {
	AsIs, Without, Paced Outcome[sizing.Answer]
	// Held is the longest that the pacing holds one of its own arrivals, in seconds.
	Held float64
	// Others is the wait, in slots, that 1% of the other arrivals pass at the result's rate: as it is, with the cause
	// served last, and with senders served fairly. It is nil if there are no others.
	Others []float64
}
