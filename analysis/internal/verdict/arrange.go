package verdict

import (
	"errors"
	"math"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
)

// leadsMeasured says whether what the trace itself needed comes first, since nobody asked for a share that it is too short to show.
func (found answers) leadsMeasured(q *question.Question) bool {
	return found.measured != nil && !q.Given.NamesShare()
}

// arrange settles which answer leads, and which stand beside it.
func arrange(j *stage.Job, t *traffic.Source, found answers) study.Verdict {
	q := j.Question
	v := study.Verdict{Lead: found.asked, Erlang: found.erlang}
	switch {
	case found.leadsMeasured(q):
		v.Lead = *found.measured
		if found.asked.Value.Method != study.Replay || !q.Station.ByArrival { // such a queue has no formula to look further by
			v.Extrapolated = &found.asked
		}
	case found.measured != nil && (found.asked.Value.Method != study.Replay || !q.Station.ByArrival):
		v.Measured = found.measured
	case found.measured == nil && countsOtherwise(q):
		v.PerSlot = &found.perSlot
	}
	for _, a := range found.directions {
		if a.Direction != v.Lead.Direction && !errors.Is(a.Err, solve.ErrEmptyClass) {
			v.Directions = append(v.Directions, a)
		}
	}
	switch transfers := found.transfers; {
	case q.Goal == q.Target:
		if transfers != nil && q.Goal.Kind != question.Slowdown && transfers.OK() {
			v.Transfers = transfers
		}
	case q.Goal.Kind == question.Peak:
		v.Lead, v.Replayed, v.PerSlot = peak(j, t), new(v.Lead), nil
	case transfers.OK() || errors.Is(transfers.Err, study.ErrPending): // with no transfers to time, the delay leads after all
		v.Lead, v.Replayed = *transfers, new(v.Lead)
	}
	return v
}

// countsOtherwise says whether slots would give the target another meaning than it has.
func countsOtherwise(q *question.Question) bool {
	ofWorkAlready := q.Traffic.Noun == "" && q.Target.Kind == question.Loss
	return q.Target.PerArrival && !ofWorkAlready && !q.Station.ByArrival && q.Target.Kind != question.Slowdown
}

// peak is all that totals over a second or more can say of the rate that they need.
func peak(j *stage.Job, t *traffic.Source) study.Answer {
	a := sizing.Answer{Service: t.Peak, Low: t.Peak, High: math.Inf(1), Method: string(question.Peak), AtLeast: "bursts shorter than the totals are unseen"}
	return newAnswer(j, j.Question.Goal, study.Outcome[sizing.Answer]{Value: a})
}

var (
	errNoRateGiven = errors.New("no rate was given to judge")
	errLowerBound  = errors.New("the need is only a lower bound")
)

// isEnough judges the rate that was given by the leading answer.
func isEnough(q *question.Question, lead study.Answer) study.Outcome[bool] {
	switch {
	case !q.Given.FixesRate() || lead.Solved == question.Buffer:
		return study.Outcome[bool]{Err: errNoRateGiven}
	case errors.Is(lead.Err, sizing.ErrNoRate):
		return study.Outcome[bool]{}
	case !lead.OK():
		return study.Outcome[bool]{Err: lead.Err}
	case q.Service < lead.Value.Service*(1-1e-9) || isOverloaded(q):
		return study.Outcome[bool]{}
	case lead.Value.AtLeast != "":
		return study.Outcome[bool]{Err: errLowerBound}
	}
	return study.Outcome[bool]{Value: true}
}

// isOverloaded says whether the queue grows without end.
func isOverloaded(q *question.Question) bool {
	return q.Load >= 1 && !q.Station.Separate() && !q.Station.Finite && q.Station.Patience == 0
}
