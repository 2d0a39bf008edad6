package wording

import (
	"cmp"
	"fmt"
	"slices"

	"mfq/analysis"
	"mfq/internal/doubt"
	"mfq/views/internal/document"
)

func reactingShare(r *analysis.Result) string {
	return analysis.Percent(r.Reaction.Share) + " of the bytes are TCP or QUIC"
}

// byModelOfTCP is the method of an answer for senders that slow down, and the choice of --senders that asks for it.
const byModelOfTCP = "tcp"

// slowdownRange says how sure the rate for a slowdown is.
func slowdownRange(r *analysis.Result, a analysis.Answer) document.Statement {
	if r.Verdict.Ceiling != nil {
		return unboundedNeed
	}
	span, how := RateSpan(r, a.Value), "a quick estimate"
	if a.Value.Method == byModelOfTCP {
		how = "a model of CUBIC"
	}
	short := "that is " + how + ": " + span
	return document.Statement{Long: "that is by " + how + ", and may be " + span + "; " + reactingShare(r) + ", which slow down", Short: short, Least: "the true need may be " + span}
}

// replayed is the need of the replay, where it follows that of the transfers.
func replayed(r *analysis.Result) document.Statement {
	s, lead, a := document.Statement{}, r.Verdict.Lead, *r.Verdict.Replayed
	if !a.OK() {
		s.Long = "a replay has no answer: " + a.Err.Error()
		return s
	}
	rate := figure(r, a)
	_, goal, _ := Goal(r, a.Goal)
	if a.Goal.Prob == 0 {
		goal = nothingOver(r, a.Goal)
	}
	if lead.OK() && a.Value.Service < lead.Value.Service {
		s.Short = "the delay alone needs only " + rate
		s.Long = fmt.Sprintf("%s (%s), but short transfers feel even that wait", s.Short, goal)
		return s
	}
	s.Short = "with " + rate + ", nothing would have to slow down"
	s.Long = fmt.Sprintf("%s (%s)", s.Short, goal)
	if captured := r.Reaction.Captured; captured > 0 && a.Value.Service > captured/2 {
		s.Middle = s.Short + "; that echoes the captured link"
		s.Long += "; that mostly echoes the captured link's speed, about " + r.Units.Rate(captured/cmp.Or(r.Scenario.Grow, 1))
	}
	return s
}

// reacting says what the traffic that reacts would need, where another target leads.
func reacting(r *analysis.Result) document.Statements {
	a := r.Verdict.Transfers
	if a == nil {
		return nil
	}
	long, short, _ := Goal(r, a.Goal)
	rate := figure(r, *a)
	return document.Statements{{Long: reactingShare(r) + ", which slow down: " + rate + " would do " + long + " (a quick estimate)",
		Short: "as TCP slows down, " + rate + " would do for " + short, Least: "as TCP slows down, " + rate + " may do"}}
}

// transfers says how long they take at the current rate. It is nil if they were not timed.
func transfers(r *analysis.Result) document.Statements {
	if r.Reaction == nil || r.Reaction.Now == nil && !r.Reaction.Leads {
		return nil
	}
	now := r.Reaction.Now
	if now == nil && !r.Station.Reacts && !r.Scenario.FixesRate() { // they are timed only at a rate that was set
		return nil
	}
	if now == nil {
		return document.Statements{{Long: analysis.ErrPending.Error()}}
	}
	most, times := "at "+r.Units.Rate(now.Service)+", 95% of transfers ", analysis.Number(now.Slowdown[1])
	s := document.Statement{Short: most + "take ≤ " + times + "× as long"}
	s.Middle = fmt.Sprintf("%sare within %s times their captured time; the median takes %s", most, times, analysis.Seconds(now.Seconds[0]))
	s.Long = s.Middle
	if IsRough(r, now.Slowdown[1]) {
		s.Short = most + "take roughly " + times + "×"
		s.Middle += " (rough)"
		s.Long += "; " + RoughSlowdown
	} else if !r.Station.Reacts {
		s.Long += "; --senders tcp gives waits and drops"
	}
	return document.Statements{s}
}

// RoughSlowdown goes with any slowdown that IsRough.
const RoughSlowdown = "above ×2 the estimate can be several times off, and --senders tcp is closer"

// IsRough holds for a large slowdown by the quick estimate, whose replay builds a queue that senders would not.
func IsRough(r *analysis.Result, slowdown float64) bool { return !r.Station.Reacts && slowdown > 2 }

// onTheLink is what the traffic meets at the current rate. A replay's waits and drops are left out where the senders would slow down.
func onTheLink(r *analysis.Result) document.Statements {
	if ceilingHides(r) {
		return unseenWaits(r)
	}
	if timed := transfers(r); timed != nil && !r.Station.Reacts && r.Reaction.Leads {
		return timed
	}
	lines := slices.Concat(document.Statements{delay(r)}, abandoned(r), late(r))
	if r.Verdict.Doubts.Has(doubt.Reacts) {
		lines[len(lines)-1].Long += ", if nothing slowed down"
	}
	return append(lines, transfers(r)...)
}

// aboutSenders stands among the particulars.
func aboutSenders(r *analysis.Result) (lines document.Statements) {
	x := r.Reaction
	if x == nil {
		return nil
	}
	text := reactingShare(r)
	if x.Count > 0 {
		text += ", in " + analysis.Counted(int64(x.Count), "transfers")
	}
	lines = document.Statements{{Long: text}}
	if r.Verdict.Replayed != nil {
		lines = append(lines, measuredOrBeyond(r)...)
	}
	if HasLink(r) && x.Leads && !r.Station.Reacts {
		replayed := slices.Concat(document.Statements{delay(r)}, late(r))
		replayed[0].Long = "if nothing slowed down, then " + replayed[0].Long
		lines = append(lines, replayed...)
	}
	return lines
}

// replayMisleads says whether a replay's backlog would be taken for what the senders meet, which the verdict has slow down.
func replayMisleads(r *analysis.Result) bool {
	return r.Station.Reacts || r.Verdict.Lead.Goal.Kind == analysis.SlowdownGoal
}

// sendersInWords ends the line on the queue.
func sendersInWords(r *analysis.Result) string {
	if !r.Station.Reacts {
		return ""
	}
	return ". The senders are modelled as CUBIC; BBR differs"
}

// TransfersAtLoad is what the current load does to transfers, if they lead the verdict and have been timed.
func TransfersAtLoad(r *analysis.Result) (text string, ok bool) {
	if x := r.Reaction; x == nil || !x.Leads || x.Now == nil {
		return "", false
	}
	return fmt.Sprintf("5%% of transfers take over %s times as long", analysis.Number(r.Reaction.Now.Slowdown[1])), true
}
