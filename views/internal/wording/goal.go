package wording

import (
	"fmt"
	"strings"

	"mfq/analysis"
)

// Goal is a goal in words: at length, in brief, and where room is shortest.
func Goal(r *analysis.Result, g analysis.Goal) (long, short, least string) {
	buffer, share := g.Buffer.Describe(r.Units), analysis.Percent(g.Prob)
	met := fmt.Sprintf("%.6g%%", 100*(1-g.Prob))
	switch {
	case g.Kind == analysis.PeakGoal:
		const peak = "the peak of the totals"
		return "for " + peak, peak, peak
	case g.Kind == analysis.SlowdownGoal:
		most, times := met+" of "+g.Of, analysis.Number(g.Slowdown)
		return fmt.Sprintf("to keep %s within %s times their captured time", most, times), fmt.Sprintf("%s within %s× their time", most, times), fmt.Sprintf("%s ≤ %s×", most, times)
	case g.Prob == 0:
		return "so that " + nothingOver(r, g), "none over " + buffer, "none over " + buffer
	case g.Unlimited():
		short = share + " of " + g.Of + " abandon"
		return "so that at most " + short, short, share + " abandon"
	case g.Kind == analysis.LossGoal && r.Station.Patience > 0:
		short = fmt.Sprintf("%s of %s lost at %s", share, g.Of, buffer)
		return fmt.Sprintf("so that at most %s of %s abandon or are dropped by a buffer of %s", share, g.Of, buffer), short, fmt.Sprintf("%s lost at %s", share, buffer)
	case g.Kind == analysis.LossGoal:
		short = fmt.Sprintf("%s of %s lost at %s", share, g.Of, buffer)
		return fmt.Sprintf("to lose at most %s of %s with a buffer of %s", share, g.Of, buffer), short, fmt.Sprintf("%s lost at %s", share, buffer)
	}
	long = fmt.Sprintf("to keep the %s under %s for all but %s of %s", map[bool]string{false: "queue", true: "delay"}[g.Kind == analysis.DelayGoal], buffer, share, g.Of)
	if r.Station.Finite {
		long += ", counting what is dropped"
	}
	if r.Station.Patience > 0 {
		long += map[bool]string{false: ", counting", true: " and"}[r.Station.Finite] + " those that abandon"
	}
	if g.Prob < 1e-5 {
		return long, fmt.Sprintf("%s of %s over %s", share, g.Of, buffer), fmt.Sprintf("P[over %s] ≤ %s", buffer, share)
	}
	short = met + " of " + g.Of
	if g.PerArrival {
		met = short
	}
	if r.Station.Classes != nil {
		return long, short + " within " + buffer, "class 1 ≤ " + buffer
	}
	return long, short + " within " + buffer, met + " ≤ " + buffer
}

// nothingOver says that the trace never misses a goal.
func nothingOver(r *analysis.Result, g analysis.Goal) string {
	who, buffer := "nothing", g.Buffer.Describe(r.Units)
	if noun := r.Target.Noun; g.PerArrival && noun != "" {
		who = "no " + strings.TrimSuffix(noun, "s") + strings.TrimPrefix(g.Of, noun)
	}
	dropped := ""
	if r.Station.Finite {
		dropped = " or is dropped"
	}
	if r.Station.Patience > 0 {
		dropped += " or abandons"
	}
	if g.Unlimited() {
		return who + " here abandons"
	}
	switch g.Kind {
	case analysis.LossGoal:
		return who + " here is dropped by a buffer of " + buffer
	case analysis.DelayGoal:
		return who + " here waits over " + buffer + dropped
	}
	return who + " here finds over " + buffer + " queued" + dropped
}

// BufferEvent is a goal, as said of a buffer.
func BufferEvent(g analysis.Goal) string {
	share := analysis.Percent(g.Prob) + " of " + g.Of
	switch {
	case g.Prob == 0 && g.Kind == analysis.LossGoal:
		return "drops nothing here"
	case g.Prob == 0:
		return "is never passed here"
	case g.Kind == analysis.LossGoal:
		return "loses at most " + share
	case g.PerArrival:
		return "is passed for at most " + share
	}
	return "is passed at most " + share
}
