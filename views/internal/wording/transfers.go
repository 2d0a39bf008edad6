package wording

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// leadsWithTransfers says whether what users feel comes before a target for the replay, which nobody asked for.
func leadsWithTransfers(r *analysis.Result) bool {
	return r.Reaction != nil && r.Reaction.Leads && r.Target.Slowdown == 0
}

func slowdownGoal(r *analysis.Result) (long, short, least string) {
	prob, slowdown := r.Target.Prob, r.Target.Slowdown
	if slowdown == 0 {
		prob, slowdown = r.Reaction.Prob, r.Reaction.Slowdown
	}
	most, times := fmt.Sprintf("%.6g%% of transfers", 100*(1-prob)), analysis.Number(slowdown)
	return fmt.Sprintf("to keep %s within %s times their captured time", most, times), fmt.Sprintf("%s within %s× their time", most, times), fmt.Sprintf("%s ≤ %s×", most, times)
}

func reactingShare(r *analysis.Result) string {
	return fmt.Sprintf("%.0f%% of the bytes are TCP or QUIC", max(1, math.Floor(100*r.Reaction.Share)))
}

// transferNeed is the rate for a slowdown, with how sure that is.
func transferNeed(r *analysis.Result) document.Statements {
	need := r.Reaction.Need
	if !need.OK() {
		return document.Statements{{Label: "Needs", Long: need.Err.Error(), Wraps: true}, {}}
	}
	long, short, least := slowdownGoal(r)
	rate, span := figure(r, need.Value, false), RateSpan(r, need.Value)
	brief := rate
	if d := direction(r); d != "" {
		brief += " (" + d + ")"
	}
	how := "a quick estimate"
	if r.Station.Reacts {
		how = "a model of CUBIC"
	}
	return document.Statements{
		{Label: "Needs", Long: rate + inDirection(r) + " " + long, Short: brief + " for " + short, Least: brief + " for " + least, Ink: canvas.Strong},
		{Label: "Range", Long: span + ", by " + how + "; " + reactingShare(r) + ", which slow down", Middle: span + ", by " + how, Short: span},
	}
}

// replayNeed is the need of the replay, where it follows that of the transfers.
func replayNeed(r *analysis.Result) document.Statement {
	s := document.Statement{Label: "Replay"}
	if !r.Lead().OK() {
		s.Long = r.Lead().Err.Error()
		return s
	}
	rate := figure(r, r.Lead().Value, false)
	_, goal, _ := Goal(r)
	if r.Target.LeadsMeasured {
		goal = nothingOver(r)
	}
	if need := r.Reaction.Need; need.OK() && r.Lead().Value.Service < need.Value.Service {
		s.Short = rate + " for the delay alone"
		s.Long = fmt.Sprintf("%s for the delay alone (%s); short transfers feel even that wait", rate, goal)
		return s
	}
	s.Short = rate + " so that nothing need slow down"
	s.Long = fmt.Sprintf("%s so that nothing would have to slow down (%s)", rate, goal)
	if captured := r.Reaction.Captured; captured > 0 && r.Lead().Value.Service > captured/2 {
		s.Middle = s.Short + "; that echoes the captured link"
		s.Long += "; that mostly echoes the captured link's speed, about " + r.Units.Rate(captured/cmp.Or(r.Scenario.Grow, 1))
	}
	return s
}

// reacting says what the traffic that reacts would need, where another target leads.
func reacting(r *analysis.Result) document.Statements {
	if r.Reaction == nil || r.Reaction.Leads || !r.Reaction.Need.OK() {
		return nil
	}
	long, short, _ := slowdownGoal(r)
	rate := figure(r, r.Reaction.Need.Value, false)
	return document.Statements{{Label: "React", Long: reactingShare(r) + ", which slow down: " + rate + " would do " + long + " (a quick estimate)", Short: rate + " for " + short}}
}

// transfers says how long they take at the current rate. It is nil if they were not timed.
func transfers(r *analysis.Result) document.Statements {
	if r.Reaction == nil || r.Reaction.Now == nil && !r.Reaction.Leads {
		return nil
	}
	now := r.Reaction.Now
	if now == nil {
		return document.Statements{{Label: "Takes", Long: analysis.ErrPending.Error()}}
	}
	s := document.Statement{Label: "Takes", Short: "95% of transfers ≤ " + analysis.Number(now.Slowdown[1]) + "× their captured time"}
	s.Middle = fmt.Sprintf("95%% of transfers within %s times their captured time; the median takes %s", analysis.Number(now.Slowdown[1]), analysis.Seconds(now.Seconds[0]))
	s.Long = s.Middle + ", at " + r.Units.Rate(now.Service)
	if IsRough(r, now.Slowdown[1]) {
		s.Short = "95% of transfers ≤ ~" + analysis.Number(now.Slowdown[1]) + "× as long (rough)"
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
	if timed := transfers(r); timed != nil && !r.Station.Reacts && r.Reaction.Leads {
		return timed
	}
	lines := slices.Concat(document.Statements{delay(r)}, late(r))
	if r.Reaction != nil && r.Reaction.Share > 0.5 && !r.Station.Reacts {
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
	lines = document.Statements{{Label: "React", Long: text}}
	if leadsWithTransfers(r) {
		lines = append(lines, measuredOrBeyond(r, false)...)
	}
	if HasLink(r) && x.Leads && !r.Station.Reacts {
		replayed := slices.Concat(document.Statements{delay(r)}, late(r))
		replayed[0].Long = "if nothing slowed down: " + replayed[0].Long
		lines = append(lines, replayed...)
	}
	return lines
}
