// Package verdict answers a question: it finds the answers, settles which leads, and gathers the doubts.
package verdict

import (
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
	"mfq/internal/doubt"
)

// A Judge remembers the last answers, so that the next verdict works out only what has changed.
type Judge struct {
	needs            [2]stage.Stage[SearchKey, sizing.Answer] // per slot and per arrival
	measured, buffer stage.Stage[SearchKey, sizing.Answer]
	slowdown         stage.Stage[GoalKey, sizing.Answer]
	directionNeeds   stage.Stage[SearchKey, []study.Outcome[sizing.Answer]]
	erlang           stage.Stage[SearchKey, *study.ErlangNeed]
	links            stage.Stage[linksKey, []study.Link]
	transfersNow     stage.Stage[ratesKey, []study.TransferTimes]
	transferLinks    stage.Stage[GoalKey, []study.TransferTimes]
}

// A SearchKey is all that one search depends on.
type SearchKey struct {
	inQueue traffic.InQueue
	fit     stage.FitKey
	target  sizing.Target
	method  string
}

func NewSearchKey(j *stage.Job, t *traffic.Source, target sizing.Target, method string) SearchKey {
	return SearchKey{t.KeyIn(j), j.Fit, target, method}
}

// A GoalKey is the same for a slowdown.
type GoalKey struct {
	inQueue        traffic.InQueue
	rtt            time.Duration
	slowdown, prob float64
}

func NewGoalKey(j *stage.Job, t *traffic.Source, goal question.Goal) GoalKey {
	return GoalKey{t.KeyIn(j), j.Scenario.RTT, goal.Slowdown, goal.Prob}
}

// Decide gives a result its Verdict, and all that is filled from it.
func (d *Judge) Decide(j *stage.Job, r *study.Result, all traffic.Sources, link *traffic.Link) {
	found := d.findAnswers(j, all.Sized, link)
	r.Verdict = arrange(j, all.Sized, found)
	r.Verdict.Enough = isEnough(j.Question, r.Verdict.Lead)
	addDoubts(j, &r.Verdict, all, found)
	heedCeiling(j, &r.Verdict, all.Subject, &found)
	addRetransmissions(j, &r.Verdict, all.Subject)
	r.Reaction = d.describeReaction(j, all.Sized, r.Verdict, found)
	fillReleased(j, r, all, found)
}

// LeaveUndecided gives a result that is not sized the doubts about its input.
func LeaveUndecided(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.Verdict.Lead = newAnswer(j, j.Question.Goal, study.Outcome[sizing.Answer]{Err: study.ErrPending})
	r.Verdict.Enough.Err = study.ErrPending
	if c := all.Subject.Ceiling(j); c != nil && r.Service >= c.Near {
		r.Verdict.Ceiling = &study.Ceiling{Rate: c.Rate, Share: c.Share, Hides: true}
		AddNotes(r, doubt.New(doubt.Ceiling, describeCeiling(j, all.Subject, c)))
	}
	AddNotes(r, inputDoubts(j, all).Without(doubt.MixedDirections, doubt.FewSlots).GravestFirst()...)
}
