package analysis

import (
	"mfq/analysis/internal/question"
	"mfq/analysis/internal/study"
)

type (
	// A Result is everything worked out for one Scenario. Nothing changes it later.
	Result = study.Result
	// An Outcome is a value, or the reason that there is none.
	Outcome[T any] = study.Outcome[T]
	// A Verdict is the answer that leads, those beside it, and the doubts.
	Verdict = study.Verdict
	// An Answer is the least rate, buffer or number of servers that meets a Goal.
	Answer = study.Answer
	// A Goal is what an answer must achieve.
	Goal = question.Goal
	// A Target is the buffer to size for, which is also where the cursor stands.
	Target = study.Target
	// A Source is the analysis of a trace, or of a model's output.
	Source = study.Findings
	// Stats summarise the work in a slot.
	Stats = study.Stats
	// A Queue is what one source does to the queue at the current service rate.
	Queue = study.Queue
	// A Curve is one method's P[Q > b] for one source.
	Curve = study.Curve
	// Eq4 is the minimisation over q behind a multifractal curve, at the target.
	Eq4 = study.OrderSearch
	// A Timeline is the slots in view, reduced to a few hundred columns.
	Timeline = study.Timeline
	// A Course is a textbook queue, solved and simulated.
	Course = study.Course
	// A Histogram is the share of slots whose work lies between neighbouring edges.
	Histogram = study.Histogram
	// A SizeStudy is what the Size view shows beside the answer itself.
	SizeStudy = study.SizeStudy
	// A CapacityCurve is the capacity needed against the buffer, at one probability.
	CapacityCurve = study.CapacityCurve
	// Advice is the capacity that one method would give for the target.
	Advice = study.Advice
	// A Fit is a model fitted to a trace.
	Fit = study.Fit
	// Bursts are the busy periods with the highest backlog, and what they have in common.
	Bursts = study.Bursts
	// A Burst is one busy period, with its cause.
	Burst = study.Burst
	// A Contributor is the traffic that matches a pattern, and its part in a burst.
	Contributor = study.Contributor
	// A FitStudy is what the Fit view shows.
	FitStudy = study.FitStudy
)

// The kinds of Goal.
const (
	DelayGoal    = question.Delay
	BacklogGoal  = question.Backlog
	LossGoal     = question.Loss
	SlowdownGoal = question.Slowdown
	PeakGoal     = question.Peak
)

// What an Answer has solved for.
const (
	ForRate    = question.Rate
	ForBuffer  = question.Buffer
	ForServers = question.Servers
)

var (
	// ErrPending stands in for a value that a greater effort will supply.
	ErrPending = study.ErrPending
	// KneeLoads are the loads at which knees are found.
	KneeLoads = study.KneeLoads
)

// Summarise takes the statistics of x, which must not be empty.
func Summarise(x []float64) Stats { return study.Summarise(x) }
