package wording

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/sample"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// isJudged says whether the user has a link in mind. The load at which a model is studied is none.
func isJudged(r *analysis.Result) bool {
	sc := r.Scenario
	return sc.FixesRate() && (r.Input != nil || sc.Load == 0) && r.Verdict.Lead.Solved != analysis.ForBuffer
}

// enough says whether the rate that was given will do, and by how much. It is nil if there is nothing to judge.
func enough(r *analysis.Result) document.Statements {
	v, given := r.Verdict, Capacity(r, r.Service)
	if !isJudged(r) || errors.Is(v.Enough.Err, analysis.ErrPending) {
		return nil
	}
	is := " is "
	if r.Station.Each > 0 && r.Station.Servers > 1 {
		is = " are "
	}
	s := document.Statement{Ink: canvas.Strong, Wraps: true}
	switch {
	case !v.Enough.OK() && !v.Lead.OK(): // the reason follows, in place of the need
		s.Long = "this trace cannot tell whether " + given + is + "enough"
	case !v.Enough.OK():
		s.Short = "this trace cannot tell whether " + given + is + "enough"
		s.Long, s.Least = s.Short+": "+v.Enough.Err.Error(), "it cannot tell whether "+given+is+"enough"
		if ceilingHides(r) {
			s.Least = "a full link hides whether " + given + is + "enough"
		}
	case !v.Enough.Value && r.Station.Separate() && r.Target.Reason != "" && !r.Station.Finite:
		s.Long = given + " for each sender is too small without a burst allowance, which --limit sets"
		s.Short = given + " each is too small without a burst"
	case v.Enough.Value:
		s.Short = given + is + "enough, with " + spare(r, v.Lead.Value)
		s.Long = s.Short + caution(r, v.Lead)
	default:
		s.Short = given + is + map[bool]string{false: "too small", true: "too few"}[r.Station.Each > 0] + shortfall(r, v.Lead)
		s.Long = s.Short
		if v.Lead.OK() && v.Lead.Goal.Kind == analysis.SlowdownGoal && r.Service >= v.Lead.Value.Low && r.Load < 1 {
			s.Long += ", which is less than the estimate can be off"
		}
	}
	if changes := whatIfs(r); changes != "" { // or the sentence would pass for one about the traffic as it is
		s.Long = changes + ", " + s.Long
		s.Short, s.Least = "as changed, "+cmp.Or(s.Short, s.Long), map[bool]string{true: "as changed, " + s.Least}[s.Least != ""]
	}
	return document.Statements{s}
}

// whatIfs says how the traffic differs from the trace; it is empty if it does not.
func whatIfs(r *analysis.Result) string {
	var parts []string
	sc := r.Scenario
	for _, pattern := range sc.Input.Without {
		parts = append(parts, "without "+sample.Printable(pattern))
	}
	for _, pace := range sc.Input.Pace {
		parts = append(parts, "with "+sample.Printable(pace)+" paced")
	}
	if grow := cmp.Or(sc.Grow, 1); grow != 1 {
		parts = append(parts, "at "+analysis.Number(grow)+" times the traffic")
	}
	if sc.Copies > 1 {
		parts = append(parts, fmt.Sprintf("for %d copies of the traffic", sc.Copies))
	}
	if sc.Shuffle > 0 {
		parts = append(parts, "with the traffic shuffled")
	}
	return strings.Join(parts, " and ")
}

// joined warns that several files are one trace, since a user may have meant to compare them.
func joined(r *analysis.Result) document.Statements {
	if files := len(r.Scenario.Traces); files > 1 {
		return document.Statements{{Long: fmt.Sprintf("the %d files are read as one trace; --vary trace=A,B compares them instead", files), Ink: canvas.Muted}}
	}
	return nil
}

func spare(r *analysis.Result, need sizing.Answer) string {
	switch ratio, servers := r.Service/need.Service, r.Station.Servers-r.Station.ServersAt(need.Service); {
	case r.Station.Each > 0 && servers > 0:
		return fmt.Sprintf("%d to spare", servers)
	case r.Station.Each > 0 || ratio < 1.01:
		return "nothing to spare"
	case ratio < 3:
		return fmt.Sprintf("%.0f%% to spare", math.Floor(100*(ratio-1)))
	default:
		return analysis.Number(ratio) + " times the need"
	}
}

// caution qualifies a yes that the range does not bear out.
func caution(r *analysis.Result, lead analysis.Answer) string {
	switch need := lead.Value; {
	case lead.Goal.Kind == analysis.SlowdownGoal && r.Service < need.High:
		return ", which is less than the estimate can be off"
	case r.Input != nil && (r.Service < need.High || isTooWide(need) || lead.Goal.Prob == 0):
		return ", though another stretch of this traffic may need more"
	}
	return ""
}

func shortfall(r *analysis.Result, lead analysis.Answer) string {
	switch need := lead.Value; {
	case !lead.OK() || need.Service <= r.Service:
		return ""
	case r.Station.Each > 0:
		return fmt.Sprintf("; add %s%d", atLeast(need), r.Station.ServersAt(need.Service)-r.Station.Servers)
	case need.Service < 2*r.Service:
		return fmt.Sprintf("; add %s%.0f%%", atLeast(need), math.Ceil(100*(need.Service/r.Service-1)-0.01)) // the search is no finer
	default:
		return ", by a factor of " + atLeast(need) + analysis.Number(need.Service/r.Service)
	}
}

// withJudgement opens a need with the yes or no, where the two must share their rows.
func withJudgement(r *analysis.Result, need document.Statement) document.Statement {
	judged := document.Sentences(enough(r))
	if judged == nil {
		return need
	}
	first, both := judged[0], document.Sentences(document.Statements{need})[0]
	brief := cmp.Or(first.Least, first.Short, first.Long) + " "
	both.Middle, both.Short, both.Least = brief+both.Long, brief+cmp.Or(both.Short, both.Long), brief+cmp.Or(both.Least, both.Short, both.Long)
	both.Long = cmp.Or(first.Short, first.Long) + " " + both.Long
	return both
}

// Check is the verdict alone: yes or no, the need, and every doubt about it.
func Check(r *analysis.Result) document.Statements {
	return document.Sentences(enough(r), need(r), joined(r), warned(shownDoubts(r.Verdict).Texts()))
}
