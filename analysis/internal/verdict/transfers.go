package verdict

import (
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
)

// A ratesKey is all that the times of transfers at one rate depend on.
type ratesKey struct {
	inQueue traffic.InQueue
	rtt     time.Duration
	service float64
}

// describeReaction says how much of the traffic reacts and, if its transfers were timed, how long they take. It is nil if nothing reacts.
func (d *Judge) describeReaction(j *stage.Job, t *traffic.Source, v study.Verdict, found answers) *study.Reaction {
	q, p := j.Question, t.Packets
	if q.Traffic.Reacting == 0 {
		return nil
	}
	need := found.forTransfers()
	x := &study.Reaction{Share: q.Traffic.Reacting, Need: need.Outcome, Slowdown: need.Goal.Slowdown, Prob: need.Goal.Prob, Leads: v.Lead.Goal.Kind == question.Slowdown}
	if !found.timesTransfers(q) {
		return x
	}
	if w := p.Workload(j).Value; w != nil {
		x.Count = w.Count
		if !w.MostlyACKs { // their trains show the pace of the other direction
			x.Captured = w.CapturedRate * p.Slot.Seconds()
		}
	}
	if q.Given.FixesRate() && !q.Station.Reacts { // the model's come with its waits
		now := d.transfersNow.Get(j, p.Needs(), ratesKey{t.KeyIn(j), j.Scenario.RTT, q.Service}, func() ([]study.TransferTimes, error) { return p.TimesAt(j, q.Service) })
		if now.OK() {
			x.Now = &now.Value[0]
		}
	}
	if j.Wants.Links && x.Leads && need.OK() {
		x.Links = d.transferLinks.Get(j, study.Complete, NewGoalKey(j, t, need.Goal), func() ([]study.TransferTimes, error) {
			return p.TimesAt(j, servicesAround(need.Value.Service, t.Expected, q.Traffic.Units)...)
		}).Value
	}
	return x
}

// timesTransfers says whether any figure is of transfers.
func (found answers) timesTransfers(q *question.Question) bool {
	return found.transfers != nil || q.Station.Reacts
}

// forTransfers is the answer for a slowdown, or else a place for one.
func (found answers) forTransfers() study.Answer {
	if found.transfers != nil {
		return *found.transfers
	}
	return study.Answer{Goal: question.UsualSlowdown, Outcome: study.Outcome[sizing.Answer]{Err: study.ErrPending}}
}
