package wording

import (
	"cmp"
	"fmt"
	"slices"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// beside are the answers that stand next to the lead.
func beside(r *analysis.Result) document.Statements {
	switch v := r.Verdict; {
	case v.Lead.Goal.Kind == analysis.PeakGoal:
		return nil
	case v.Replayed != nil:
		return slices.Concat(document.Statements{replayed(r)}, directions(r))
	}
	return slices.Concat(measuredOrBeyond(r), directions(r), erlang(r), queueInWords(r), reacting(r))
}

// measuredOrBeyond is whichever of the measured and the extrapolated answer does not lead.
func measuredOrBeyond(r *analysis.Result) document.Statements {
	if seen := r.Verdict.Measured; seen != nil {
		need := figure(r, *seen)
		s := document.Statement{Long: "this trace itself needed " + need + " to meet the target", Short: "this trace itself needed " + need}
		if seen.Goal.Prob == 0 && seen.Solved != analysis.ForBuffer {
			s.Long = nothingOver(r, seen.Goal) + " at " + need + inDirection(*seen)
		}
		return document.Statements{s}
	}
	beyond := r.Verdict.Extrapolated
	if beyond == nil {
		return nil
	}
	_, goal, _ := Goal(r, beyond.Goal)
	if beyond.Solved == analysis.ForBuffer {
		goal = "all but " + analysis.Percent(beyond.Goal.Prob) + " of " + beyond.Goal.Of
	}
	if beyond.Value.Method == analysis.Replay { // the formula had nothing to add
		return document.Statements{{Long: cannotSay + " what the long run needs for " + goal, Short: cannotSay + " what the long run needs"}}
	}
	need := figure(r, *beyond)
	s := document.Statement{Long: "by extrapolation, the long run needs " + need + " for " + goal, Short: "by extrapolation, the long run needs " + need,
		Least: "the long run may need " + need}
	if times := beyond.Value.Settle; times > 0 {
		s.Long += "; a trace of " + r.Units.Time(times*float64(len(r.Input.Values))) + " would settle it"
	}
	return document.Statements{s}
}

// directions is the need of the other direction or, where the lead is for both together, of each.
func directions(r *analysis.Result) document.Statements {
	v := r.Verdict
	need := func(a analysis.Answer) string {
		if !a.OK() {
			return "an unknown rate"
		}
		return figure(r, a)
	}
	switch len(v.Directions) {
	case 0:
		return nil
	case 2:
		first, second := v.Directions[0], v.Directions[1]
		text := fmt.Sprintf("alone, %s needs %s and %s %s", first.Direction, need(first), second.Direction, need(second))
		return document.Statements{{Short: text, Long: text + "; the other figures mix both (--direction picks one)"}}
	}
	other, own := v.Directions[0], v.OfQueue()
	s := document.Statement{Short: "the other direction, " + other.Direction + ", needs " + need(other)}
	s.Long = s.Short + " in a queue of its own"
	if v.Replayed != nil {
		s.Long, s.Minor = s.Short+" by replay, in a queue of its own", true
	}
	replay := cmp.Or(v.Measured, &own).Value // replay is compared with replay
	if !other.OK() {
		s.Short = "the other direction, " + other.Direction + ", has no answer"
		s.Long = s.Short + ": " + other.Err.Error()
	} else if other.Value.Service > replay.Service || other.Value.Buffer > replay.Buffer && other.Solved == analysis.ForBuffer {
		s.Long, s.Ink = s.Long+", which is more", canvas.Strong
	}
	if other.OK() && other.Value.Episodes == 0 && !r.Target.LeadsMeasured {
		s.Long += ", as seen in this trace"
	}
	s.Middle = s.Long
	s.Long += fmt.Sprintf(" (--direction %s)", other.Direction)
	return document.Statements{s}
}

// slotNeed is the answer from slots, where the leading one counts something else.
func slotNeed(r *analysis.Result) document.Statements {
	a := r.Verdict.PerSlot
	switch {
	case a == nil:
		return nil
	case !a.OK():
		return document.Statements{{Long: "there is no answer for a share of the time: " + a.Err.Error(), Minor: true}}
	}
	_, goal, _ := Goal(r, a.Goal)
	if a.Solved == analysis.ForBuffer {
		goal = "all but " + analysis.Percent(a.Goal.Prob) + " of " + a.Goal.Of
	}
	return document.Statements{{Long: "judged from slots, it needs " + figure(r, *a) + " for " + goal, Minor: true}}
}

// erlang sets the textbook's number of servers beside the trace's.
func erlang(r *analysis.Result) document.Statements {
	e := r.Verdict.Erlang
	if e == nil {
		return nil
	}
	formula, missed := "Erlang C", "late"
	if r.Verdict.Lead.Goal.Kind == analysis.LossGoal {
		formula, missed = "M/M/k/K", "dropped"
	}
	short := fmt.Sprintf("%s says %d", formula, e.Servers)
	middle := fmt.Sprintf("%s, with which %s are %s here", short, analysis.Percent(e.Missed), missed)
	return document.Statements{{Long: middle + "; it assumes Poisson arrivals and exponential service", Middle: middle, Short: short}}
}
