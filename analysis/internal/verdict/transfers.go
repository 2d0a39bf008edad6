package verdict

import (
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
	"mfq/internal/doubt"
	"mfq/internal/notation"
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

// wantsUsualSlowdown says whether to time transfers that nobody asked about: to lead with, or to set beside the lead.
func wantsUsualSlowdown(j *stage.Job) bool {
	q := j.Question
	return q.Goal.Kind == question.Slowdown || j.Wants.Reaction && q.Traffic.MostlyReacts() && !q.Station.ByArrival
}

// AddServedTimes gives a result of modelled senders the times of their transfers, from the run that gave its waits.
func AddServedTimes(j *stage.Job, r *study.Result, t *traffic.Source) {
	if r.Station.Reacts {
		r.Reaction.Now = t.Packets.ServedTimes(j, r.Service)
	}
}

// modelDoubts bear on what modelled senders do at the rate that was given.
func modelDoubts(j *stage.Job, t *traffic.Source, found answers) doubt.List {
	if q := j.Question; q.Station.Reacts && q.Given.FixesRate() {
		return solve.TransferDoubts(j, t, q.Service, found.forTransfers().Goal.Prob)
	}
	return nil
}

// replayOfSenders doubts a replay of traffic that would slow down.
func replayOfSenders(q *question.Question) doubt.List {
	if !q.Traffic.MostlyReacts() || q.Station.Reacts {
		return nil
	}
	return doubt.List{doubt.New(doubt.Reacts, notation.Percent(q.Traffic.Reacting)+
		" of the bytes are TCP or QUIC, which would slow down at a queue where a replay does not; --slowdown 1.5 sizes for that, and --senders tcp models it")}
}

// assumptions are what the trace did not show of transfers that were timed.
func assumptions(j *stage.Job, t *traffic.Source, found answers) (doubts doubt.List) {
	if !found.timesTransfers(j.Question) {
		return nil
	}
	if w := t.Packets.Workload(j).Value; w != nil {
		for _, text := range w.Assumed {
			doubts = append(doubts, doubt.New(doubt.Assumed, text))
		}
	}
	return doubts
}

// replayUnexplained is that doubt for data or a figure of a replay, beside which nothing is said of transfers.
func replayUnexplained(j *stage.Job) doubt.List {
	if j.Wants.Reaction || j.Question.Given.TimesTransfers() {
		return nil
	}
	return replayOfSenders(j.Question)
}

// BurstsAreReplayed says that a list of bursts is not of the senders that the verdict models.
func BurstsAreReplayed(r *study.Result) doubt.List {
	if !r.Station.Reacts {
		return nil
	}
	return doubt.List{doubt.New(doubt.Reacts, "the bursts are those of the capture, as if nothing slowed down; only the needs are for senders that react")}
}
