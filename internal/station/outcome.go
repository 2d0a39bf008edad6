package station

// An Outcome is what the traffic met at one service rate. Each figure is worked out when it is first asked for.
type Outcome interface {
	Waiting
	// Classes has what each class of the traffic met; nil if it has no classes.
	Classes() []Waiting
	// Depth is the least buffer that drops nothing, whatever the Limit. If the discipline only
	// reorders, it is also the least depth of a token bucket that delays nothing.
	Depth() float64
	// Worst returns the busy periods with the highest backlog, at most count, the worst first.
	Worst(count int) []BusyPeriod
	// Profile is the highest backlog between each pair of neighbouring edges, which are rising times.
	Profile(edges []float64) []float64
}

// Waiting is what all of the traffic met, or one class of it.
type Waiting interface {
	// Waits are in the unit of time in which a slot has the given length.
	Waits(slot float64) Waits
	// Responses are the times until service ends, in the same way. MeanResponse is in slots, and takes no more work.
	Responses(slot float64) Waits
	MeanResponse() float64
	// Count is the number of arrivals that are served, or of slots.
	Count() int
	// Evidence is the largest buffer that several busy periods reach. Above it the tail describes a few bursts, not the traffic.
	Evidence() float64
	// Levels gives, for each share, exactly the least buffer for which at most that share is late.
	Levels(shares ...float64) []float64
	// Late is exactly the share that waits longer than a buffer stands for, or needs more places than it has.
	Late(buffer Buffer) float64
	// Above is Late interpolated, for plots.
	Above(buffer float64) float64
	// Overflows says exactly what each buffer does.
	Overflows(buffers ...Buffer) []Overflow
}

// Waits summarise how long the traffic waits before its own service starts.
type Waits struct {
	Mean, Median, P99, P999, Longest float64
}

// Per turns waits into a unit of time that is so many of theirs. Given a service rate, it turns buffers into the waits that they stand for.
func (w Waits) Per(unit float64) Waits {
	return Waits{w.Mean / unit, w.Median / unit, w.P99 / unit, w.P999 / unit, w.Longest / unit}
}

// An Overflow is what one buffer does.
type Overflow struct {
	Buffer float64
	// Late arrivals, or slots, wait longer than the buffer stands for, in the station's own queue.
	// Dropped arrivals are those of a queue of that size in its place.
	Late, Dropped int
	DroppedWork   float64
	// Lost is the share of arrivals that are dropped or, with slots only, of the work.
	Lost float64
	// Abandoned arrivals leave that queue unserved, and are neither late nor dropped. WaitedInVain is their waits in all, in seconds.
	Abandoned    int
	WaitedInVain float64

	offered int // the arrivals that Lost is a share of, which with senders that react depends on the buffer
}

// A BusyPeriod lasts from when work starts to queue until the queue is empty again.
type BusyPeriod struct {
	Start, Peak, End float64
	// Backlog is the most work queued, which it is at Peak, and Wait the time that this takes to serve.
	Backlog, Wait float64
	Work          float64
	// It is Records arrivals from the index First, of which BuildUp come by the peak. With slots there are none.
	// They include any that are dropped, which Work does not.
	First, Records, BuildUp int
}

// Delay is the wait that a buffer stands for at a service rate.
func Delay(buffer, service float64) float64 { return buffer / service }

// Targeted is the traffic that a target is for: the first class, or all of it.
func Targeted(o Outcome) Waiting {
	if classes := o.Classes(); classes != nil {
		return classes[0]
	}
	return o
}
