package wording

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// figure writes what an answer solved for.
func figure(r *analysis.Result, a sizing.Answer, forBuffer bool) string {
	if forBuffer {
		return atLeast(a) + Amount(r.Units, a.Buffer)
	}
	if r.Station.Each > 0 {
		return atLeast(a) + Capacity(r, a.Service)
	}
	return atLeast(a) + Rate(r.Units, a.Service)
}

// direction is the one that the answers are for; empty unless the source has two and one was picked.
func direction(r *analysis.Result) string {
	if r.Needs.Directions == nil && !r.Target.ChoseDirection {
		return ""
	}
	return r.Scenario.ReadOptions().Direction
}

func inDirection(r *analysis.Result) string {
	if d := direction(r); d != "" {
		return " for " + d
	}
	return ""
}

// BesideNeeds stand next to the leading answer: the other of the measured and the extrapolated one, and the other direction's.
func BesideNeeds(r *analysis.Result, forBuffer bool) document.Statements {
	return slices.Concat(measuredOrBeyond(r, forBuffer), directionNeeds(r, forBuffer), erlang(r), queueInWords(r))
}

func measuredOrBeyond(r *analysis.Result, forBuffer bool) document.Statements {
	measured, asked := r.Needs.Measured, r.Needs.Asked.Value
	if measured == nil || r.Station.ByArrival { // which has no formula to extrapolate by
		return nil
	}
	seen, beyond := figure(r, *measured, forBuffer), figure(r, asked, forBuffer)
	if r.Target.LeadsMeasured {
		_, goal, _ := askedGoal(r)
		if forBuffer {
			goal = "all but " + analysis.Percent(r.Target.Prob) + " of " + Counted(r)
		}
		if asked.Method == analysis.Replay { // the formula had nothing to add
			return document.Statements{{Label: "Beyond", Long: cannotSay + " what the long run needs for " + goal, Short: cannotSay + " what the long run needs"}}
		}
		s := document.Statement{Label: "Beyond", Long: beyond + " for " + goal + " in the long run, by extrapolation", Short: beyond + " in the long run, by extrapolation",
			Least: beyond + ", extrapolated"}
		if _, settles, held := strings.Cut(asked.AtLeast, "; "); held && asked.Settle > 0 {
			s.Long += "; " + settles
		}
		return document.Statements{s}
	}
	s := document.Statement{Label: "Seen", Long: seen + " meets the target on this trace itself", Short: seen + " for this trace itself"}
	if measured.Episodes == 0 && !forBuffer {
		s.Long = nothingOver(r) + " from " + seen + inDirection(r)
	}
	return document.Statements{s}
}

func directionNeeds(r *analysis.Result, forBuffer bool) document.Statements {
	var each []string
	for _, d := range r.Needs.Directions {
		need := "no answer"
		if d.OK() {
			need = figure(r, d.Value, forBuffer)
		}
		each = append(each, d.Direction+" "+need)
		if own := direction(r); own == "" || own == d.Direction {
			continue
		}
		s := document.Statement{Label: "Other", Short: need + " for " + d.Direction}
		s.Long = s.Short + ", which has its own queue"
		if leadsWithTransfers(r) {
			s.Long, s.Minor = s.Short+" by replay, in a queue of its own", true
		}
		lead := cmp.Or(r.Needs.Measured, &r.Needs.Asked.Value) // replay is compared with replay
		if !d.OK() {
			s.Long += ": " + d.Err.Error()
		} else if d.Value.Service > lead.Service || d.Value.Buffer > lead.Buffer && forBuffer {
			s.Long, s.Ink = s.Long+" and needs more", canvas.Strong
		}
		if d.OK() && d.Value.Episodes == 0 && !r.Target.LeadsMeasured {
			s.Long += ", as seen in this trace"
		}
		s.Middle = s.Long
		s.Long += fmt.Sprintf(" (--direction %s)", d.Direction)
		return document.Statements{s}
	}
	if each == nil {
		return nil
	}
	text := strings.Join(each, ", ")
	return document.Statements{{Label: "Alone", Short: text, Middle: text + "; Needs mixes both", Long: text + "; the other figures mix both (--direction picks one)"}}
}

// SlotNeed is the answer from slots, where the leading one counts something else.
func SlotNeed(r *analysis.Result, forBuffer bool) document.Statements {
	perSlot := r.Needs.PerSlot
	switch {
	case !r.Target.PerArrival || r.Target.Noun == "" && r.Target.Loss || r.Needs.Measured != nil || r.Station.ByArrival || r.Target.Slowdown > 0:
		return nil
	case !perSlot.OK():
		return document.Statements{{Label: "Also", Long: perSlot.Err.Error()}}
	}
	need := figure(r, perSlot.Value, forBuffer)
	if r.Target.Loss {
		return document.Statements{{Label: "Also", Long: need + " for that share of the work, judged from slots", Short: need + " for the work, from slots"}}
	}
	return document.Statements{{Label: "Also", Long: need + " for that share of the time, not of " + Counted(r), Short: need + " for that share of the time"}}
}

// coarseNeed stands in for the need and its range, where the source has only long totals.
func coarseNeed(r *analysis.Result) document.Statements {
	u, peak := r.Units, Rate(r.Units, r.Subject().Peak)
	p95, period := u.NamedRate(r.Coarse.Rate95), u.Time(r.Coarse.Period)
	return document.Statements{
		{Label: "Needs", Long: fmt.Sprintf("at least %s, the peak of its totals over %s; shorter bursts are unseen", peak, u.Time(1)),
			Short: fmt.Sprintf("at least %s, its peak over %s", peak, u.Time(1)), Ink: canvas.Strong},
		{Label: "95%", Long: fmt.Sprintf("of its means over %s are at most %s (the 95th percentile)", period, p95),
			Middle: fmt.Sprintf("of its means over %s are at most %s", period, p95), Short: "of the time at most " + p95},
	}
}
