package question

import (
	"cmp"
	"time"

	"mfq/analysis/internal/units"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/internal/station"
)

// A Kind is what a goal keeps down.
type Kind string

const (
	Delay    Kind = "delay"    // the share that waits longer than a time
	Backlog  Kind = "backlog"  // the share that finds more than a buffer queued
	Loss     Kind = "loss"     // the share that a finite queue drops, or that abandons
	Slowdown Kind = "slowdown" // how much longer transfers take than in the trace
	Peak     Kind = "peak"     // the highest of totals that are too coarse to show a wait
)

// A Goal is what an answer must achieve.
type Goal struct {
	Kind Kind
	// Buffer is the delay, the backlog, or what the finite queue holds. Counted says that it is places to wait.
	Buffer  units.Buffer
	Counted bool
	// Prob is the share that may miss the goal. At 0, nothing in the trace may.
	Prob float64
	// Slowdown is how many times as long as in the trace a transfer may take.
	Slowdown float64
	// PerArrival makes Prob a share of the arrivals or, with slots only, of the work.
	PerArrival bool
	// Of says what it is a share of: "packets", "requests of class 1", "the time".
	Of string
}

// A Mark is a buffer, with the flag that sets it.
type Mark struct {
	Buffer units.Buffer
	Flag   string
	// Reason says why this one was chosen, if it was not given and suits the arrivals.
	Reason string
	// IsLimit says that it is also what the queue holds, or would hold in a search for its loss.
	IsLimit bool
}

const (
	defaultProb = 1e-3
	// Unless the user says otherwise, all but slowShare of the transfers may take usualSlowdown times as long.
	usualSlowdown, slowShare = 1.5, 0.05
	// mostReacts is the share of the work above which the time of transfers is what users feel.
	mostReacts = 0.5
)

// Share is the one that may miss the goal that was asked for.
func (g Given) Share() float64 {
	if g.AskedSlowdown() > 0 {
		return cmp.Or(g.Prob, slowShare)
	}
	return cmp.Or(g.Loss, g.Prob, defaultProb)
}

// NamesShare says whether the user chose the share that may miss the goal.
func (g Given) NamesShare() bool { return g.Prob > 0 || g.Loss > 0 }

// SolvesBuffer says whether the question is how much buffer a given rate needs.
func (g Given) SolvesBuffer() bool {
	return g.Sizing && g.FixesRate() && len(g.buffers()) == 0 && g.AskedSlowdown() == 0
}

// leavesGoalOpen says whether no setting speaks of a wait, a buffer or a loss.
func (g Given) leavesGoalOpen() bool {
	return len(g.buffers()) == 0 && !g.NamesShare() && g.Method == "" && !g.SolvesBuffer()
}

// losesOnlyByPatience says that some abandon, and that no buffer is given to drop any.
func (g Given) losesOnlyByPatience() bool {
	return g.Patience > 0 && !isSet(g.Limit) && len(g.Buffers) == 0
}

// Unlimited says that a loss is only of those who abandon a queue with room for all.
func (g Goal) Unlimited() bool { return g.Kind == Loss && g.Buffer == endless }

// endless is a buffer that no traffic fills.
var endless, _ = units.ParseBuffer("1e15")

func (q *Question) setGoal() {
	g, t := q.Given, q.Traffic
	q.Solve = Rate
	if g.SolvesBuffer() {
		q.Solve = Buffer
	} else if q.Station.Each > 0 {
		q.Solve = Servers
	}
	q.Mark = q.mark()
	q.Target = q.target()
	if q.Solve == Buffer {
		q.Target = q.BufferGoal()
	}
	q.Goal = q.Target
	switch {
	case !g.leavesGoalOpen() || q.Target.Kind == Slowdown:
	case t.MostlyReacts() && !q.Station.ByArrival && g.Per == "":
		q.Goal = UsualSlowdown
	case !t.Simulated && t.Step >= time.Second && t.Mean > 0:
		q.Goal = Goal{Kind: Peak}
	}
}

func (q *Question) mark() Mark {
	g, t := q.Given, q.Traffic
	m := Mark{Buffer: units.DefaultBuffer(t.Units), Flag: "delay", IsLimit: g.Loss > 0 && !q.Station.Finite && !g.losesOnlyByPatience()}
	switch {
	case isSet(g.Delay):
		return Mark{Buffer: g.Delay, Flag: "delay"}
	case len(g.Buffers) > 0:
		return Mark{Buffer: g.Buffers[0], Flag: "buffer", IsLimit: m.IsLimit || q.Station.Reacts && !isSet(g.Limit)}
	case q.Station.Reacts && isSet(g.Limit):
		return Mark{Buffer: g.Limit, Flag: "limit", IsLimit: true}
	case q.Station.Reacts:
		return Mark{Buffer: q.Station.Limit, Flag: "limit", IsLimit: true, Reason: "a usual buffer for a link"}
	case t.Noun != "" && !t.Simulated && g.Per != PerSlot && (g.ForReader || q.Station.ByArrival):
		m.Buffer, m.Reason = suitedDelay(t)
	}
	if m.IsLimit {
		m.Flag = "buffer"
	}
	return m
}

// suitedDelay is the target for single arrivals where none is given. Unlike the default for slots, it does not follow --slot.
func suitedDelay(t Traffic) (delay units.Buffer, reason string) {
	const ticks = 5
	wait, reason := 100*time.Millisecond, "a wait that users start to notice"
	if t.Noun == "packets" {
		wait, reason = 20*time.Millisecond, "about what a voice call can spare"
	}
	if wait < ticks*t.Tick {
		wait, reason = ticks*t.Tick, "five ticks of the trace's clock"
	}
	delay, _ = units.ParseBuffer(notation.Flag(wait))
	return delay, reason
}

func (q *Question) target() Goal {
	g, t := q.Given, q.Traffic
	goal := Goal{Kind: Backlog, Buffer: q.Mark.Buffer, Prob: g.Share(), Slowdown: g.AskedSlowdown()}
	goal.PerArrival = g.Per == PerArrival || g.Per == "" && t.Noun != ""
	switch {
	case goal.Slowdown > 0:
		goal.Kind = Slowdown
	case g.Loss > 0 || isSet(g.Limit) && len(g.buffers()) == 1:
		goal.Kind = Loss
	case units.IsDelay(goal.Buffer, t.Units):
		goal.Kind = Delay
	}
	if goal.Kind == Loss && isSet(q.Station.Limit) {
		goal.Buffer = q.Station.Limit
	}
	if goal.Kind == Loss && g.losesOnlyByPatience() && q.Solve != Buffer {
		goal.Buffer = endless
	}
	goal.Counted = units.IsCounted(goal.Buffer, t.Units)
	return q.Counting(goal, goal.PerArrival)
}

// BufferGoal is the target, as a buffer must meet it.
func (q *Question) BufferGoal() Goal {
	goal := q.Target
	switch {
	case goal.Kind == Loss:
	case q.Station.Separate(): // a limiter's allowance holds the arrival itself too, and refuses nobody unasked
		goal.Kind, goal.Prob = Loss, q.Given.Prob
	case q.Station.NoWait != nil && !goal.Counted: // the buffer only stands for a wait
		goal.Kind = Delay
	default:
		goal.Kind = Backlog
	}
	return goal
}

// Counting is a goal for a share of the arrivals, or else of the slots.
func (q *Question) Counting(goal Goal, perArrival bool) Goal {
	goal.PerArrival = perArrival
	switch noun := q.Traffic.Noun; {
	case goal.Kind == Slowdown:
		goal.Of = UsualSlowdown.Of
	case perArrival && q.Station.Classes != nil:
		goal.Of = noun + " of class 1"
	case perArrival && noun != "":
		goal.Of = noun
	case perArrival || goal.Kind == Loss:
		goal.Of = "the work"
	default:
		goal.Of = "the time"
	}
	return goal
}

// never is a share that only no miss at all can meet.
const never = 1e-300

// ForRate is a goal as the search for the least rate takes it.
func (q *Question) ForRate(goal Goal) sizing.Target {
	t := searchFor(goal)
	t.Buffer, t.Delay, _ = units.Resolve(goal.Buffer, q.Traffic.Units)
	return t
}

// ForBuffer is a goal as the search for the least buffer at a rate takes it.
func ForBuffer(goal Goal, service float64) sizing.Target {
	t := searchFor(goal)
	t.Service = service
	return t
}

func searchFor(goal Goal) sizing.Target {
	return sizing.Target{Prob: cmp.Or(goal.Prob, never), Loss: goal.Kind == Loss, PerArrival: goal.PerArrival, Counted: goal.Counted}
}

// Search is a goal as the search for the question's unknown takes it.
func (q *Question) Search(goal Goal) sizing.Target {
	if q.Solve == Buffer {
		return ForBuffer(goal, q.Service)
	}
	return q.ForRate(goal)
}

// At is a buffer at a service rate: as work, or as places.
func (q *Question) At(b units.Buffer, service float64) station.Buffer {
	limit := limitOf(b, q.Traffic.Units)
	return limit.At(service)
}

// Work is a buffer at the question's rate. Places stand for the work of so many mean arrivals.
func (q *Question) Work(b units.Buffer) float64 {
	at := q.At(b, q.Service)
	if at.Counted {
		return at.Size * q.Traffic.MeanSize
	}
	return at.Size
}

func limitOf(b units.Buffer, u units.Units) (limit station.Limit) {
	limit.Buffer.Size, limit.Delay, _ = units.Resolve(b, u) // it has been checked
	limit.Buffer.Counted = units.IsCounted(b, u)
	return limit
}
