package study

import (
	"mfq/analysis/internal/question"
	"mfq/analysis/internal/units"
	"mfq/analysis/sizing"
	"mfq/internal/doubt"
	"mfq/internal/station"
	"mfq/sample"
)

// A Verdict is the answer to the question: the one that leads, those beside it, and the doubts.
// Text, JSON, HTML and the explorer all show this, and work nothing out again.
type Verdict struct {
	Lead Answer
	// Enough says whether the rate that was given meets the lead's goal. Its error says why that cannot be told.
	Enough Outcome[bool]

	// The answers beside it are nil where they do not apply.

	// Replayed is for a delay in the queue, where the lead is for a slowdown or a peak that nobody asked for.
	Replayed *Answer
	// Where the trace is too short to show the goal, Measured is what it needed itself, and Extrapolated looks past its end.
	// Whichever leads is not repeated here.
	Measured, Extrapolated *Answer
	// PerSlot is for a share of the time, or from slots, where the lead counts something else.
	PerSlot *Answer
	// Transfers is for the usual slowdown, where most of the traffic reacts and another goal leads.
	Transfers *Answer
	// Directions has the other direction of a link or, if the lead is for both together, each alone.
	Directions []Answer
	// Erlang is set where the lead is a number of FIFO servers.
	Erlang *ErlangNeed

	// Ceiling is set where a full link held the trace down. The first doubt then describes it.
	Ceiling *Ceiling

	// Doubts could make the lead wrong, and Notes bear on other figures. The gravest are first.
	Doubts, Notes doubt.List
}

// OfQueue is the answer for a wait, a backlog or a loss in the queue: the lead, or else the one replayed beside it.
func (v Verdict) OfQueue() Answer {
	if v.Replayed != nil {
		return *v.Replayed
	}
	return v.Lead
}

// An Answer is the least rate, buffer or number of servers that meets a goal.
type Answer struct {
	Goal   question.Goal
	Solved question.Unknown
	// Direction is "rx" or "tx" for one side of a link, "both" for the two added up, and otherwise empty.
	Direction string
	Outcome[sizing.Answer]
}

// NewResult starts the result of a question.
func NewResult(sc Scenario, input *sample.Series, q *question.Question) *Result {
	mark, target, t := q.Mark.Buffer, q.Target, q.Traffic
	r := &Result{Scenario: sc, Input: input, Units: t.Units, Service: q.Service, Load: q.Load, Station: q.Station, question: *q}
	r.Target = Target{Buffer: mark, Work: q.Work(mark), Limit: q.Work(q.Station.Limit), IsDelay: units.IsDelay(mark, t.Units), Counted: units.IsCounted(mark, t.Units), Reason: q.Mark.Reason,
		Prob: q.Given.Share(), Loss: target.Kind == question.Loss, Slowdown: target.Slowdown, PerArrival: target.PerArrival,
		Noun: t.Noun, Largest: t.Largest, MeanSize: t.MeanSize}
	r.Target.Delay = station.Delay(r.Target.Work, r.Service)
	return r
}

// QuestionOf is the question that a result answers.
func QuestionOf(r *Result) *question.Question { return &r.question }

// Rephrased is the question that another scenario would put about r's traffic.
func Rephrased(s Scenario, r *Result) (*question.Question, error) {
	given := Given(s)
	given.ForReader = r.question.Given.ForReader
	return question.Resolve(given, r.question.Traffic)
}

// Lead is the answer to give first, which is the Verdict's.
func (r *Result) Lead() Outcome[sizing.Answer] { return r.Verdict.Lead.Outcome }

// SolvesBuffer says whether Size was asked for a buffer, not for a capacity.
func (r *Result) SolvesBuffer() bool { return r.SizedBuffer }

// NeedWarnings are the reasons to doubt Need.
func (r *Result) NeedWarnings() []string { return r.NeedDoubts }

// LimitFor is a size of finite queue that drops no more than a goal's share, given the buffer that meets the goal.
// A backlog is what an arrival finds, but a limit must also hold the arrival. A finite queue is never the longer of the two.
func (r *Result) LimitFor(goal question.Goal, buffer float64) float64 {
	if goal.Kind == question.Loss || goal.Counted || !goal.PerArrival || !r.question.Queue.IsPlain() {
		return buffer
	}
	return buffer + r.question.Traffic.LargestArrival
}
