package views

import (
	"cmp"
	"fmt"
	"strings"

	"mfq/analysis"
)

// counted is what the leading answer's share is a share of.
func counted(r *analysis.Result) string {
	switch {
	case r.Target.PerArrival:
		return cmp.Or(r.Target.Noun, "the work")
	case r.Target.Loss:
		return "the work"
	}
	return "the time"
}

// leadsWithArrivals says whether the subject's waits are those of single arrivals.
func leadsWithArrivals(r *analysis.Result) bool {
	return r.Subject().Noun != "" && r.Scenario.Per != "slot"
}

// delays say how long the traffic waits at the current rate.
func delays(r *analysis.Result) []statement {
	src, u := r.Subject(), r.Units
	if !src.Queue.OK() {
		return []statement{{label: "Delay", long: src.Queue.Err.Error()}}
	}
	at := fmt.Sprintf(", replayed at %s (load %s)", u.Rate(r.Service), analysis.Number(r.Load))
	within := func(whose, p99, p999 string) statement {
		text := fmt.Sprintf("99%% of %s within %s, 99.9%% within %s", whose, p99, p999)
		short := fmt.Sprintf("99%% of %s ≤ %s, 99.9%% ≤ %s", whose, p99, p999)
		switch none := u.Time(0); none {
		case p999:
			text, short = "none for 99.9% of "+whose, "none for 99.9% of "+whose
			if whose == "the time" {
				text += ", as far as slots show"
			}
		case p99:
			text, short = fmt.Sprintf("none for 99%% of %s, 99.9%% within %s", whose, p999), fmt.Sprintf("none for 99%% of %s, 99.9%% ≤ %s", whose, p999)
		}
		return statement{label: "Delay", long: text + at, middle: text, short: short, least: fmt.Sprintf("99%% ≤ %s, 99.9%% ≤ %s", p99, p999)}
	}
	p := src.Queue.Value.Percentiles
	ofTime := within("the time", u.Time(p[0]/r.Service), u.Time(p[1]/r.Service))
	if !leadsWithArrivals(r) {
		mean := meanQueue(r, src.Queue.Value.Mean, false)
		if c := steadyOf(r, src); c != nil {
			delay := func(b float64) string {
				if b > c.EvidenceBuffer {
					return u.Time(b/r.Service) + " or more"
				}
				return u.Time(b / r.Service)
			}
			at = fmt.Sprintf(", in the steady state at %s (load %s)", u.Rate(r.Service), analysis.Number(r.Load))
			ofTime, mean = within("the time", delay(c.Steady.Percentiles[0]), delay(c.Steady.Percentiles[1])), meanQueue(r, c.Steady.Mean, c.Steady.MeanAtLeast)
			if p := c.Steady.Percentiles; p[1] > c.EvidenceBuffer {
				ofTime.short, ofTime.least = "1% of the time over "+delay(p[0]), ""
			}
		}
		means := statement{spare: true, long: "mean queue and delay: " + mean}
		if src.Queue.Value.Longest == 0 && !src.IsModel {
			return []statement{ofTime}
		}
		if late := src.Queue.Value.LateWork; r.Target.PerArrival && len(late) > 0 && len(r.Scenario.Buffers) > 0 {
			return []statement{ofTime, means, {label: "Late", spare: true,
				long: fmt.Sprintf("%s of the work finds over %s queued", analysis.Percent(late[0]), r.Target.Buffer.Describe(u))}}
		}
		return []statement{ofTime, means}
	}
	if !src.Arrivals.OK() {
		return []statement{{label: "Delay", long: src.Arrivals.Err.Error()}, {spare: true}, {spare: true}, {spare: true}}
	}
	a, wait := src.Arrivals.Value, src.Arrivals.Value.Wait
	return []statement{
		within(src.Noun, analysis.Seconds(wait.P99), analysis.Seconds(wait.P999)),
		{spare: true, long: fmt.Sprintf("mean wait %s, median %s, longest %s", analysis.Seconds(wait.Mean), analysis.Seconds(wait.Median), analysis.Seconds(wait.Longest))},
		{spare: true, long: ofTime.middle},
		{label: "Late", spare: true, long: fmt.Sprintf("%s of %s wait over %s; a buffer of %s would drop %s", analysis.Percent(a.Share(a.AtTarget.Late)), src.Noun,
			u.Time(r.Target.Work/r.Service), u.Amount(r.Target.Work), dropped(r))},
	}
}

// dropped is what a finite buffer of the target's size turns away.
func dropped(r *analysis.Result) string {
	src := r.Subject()
	a := src.Arrivals.Value
	if a.AtTarget.Dropped == 0 {
		return "none"
	}
	text := fmt.Sprintf("%s (%s)", analysis.Counted(int64(a.AtTarget.Dropped), src.Noun), analysis.Percent(a.Share(a.AtTarget.Dropped)))
	if r.Units.Work == src.Noun {
		return text
	}
	return text + fmt.Sprintf(" with %s (%s)", r.Units.Amount(a.AtTarget.DroppedWork), analysis.Percent(a.AtTarget.DroppedWork/a.Work))
}

// lostWork is the share of work lost with the target's buffer. Slots hide short bursts, so arrivals are used where known.
func lostWork(src *analysis.Source) string {
	switch {
	case src.Noun == "":
		return analysis.Percent(src.Queue.Value.Lost)
	case !src.Arrivals.OK():
		return "…"
	}
	return analysis.Percent(src.Arrivals.Value.AtTarget.DroppedWork / src.Arrivals.Value.Work)
}

// otherNeeds follow the leading answer: the one from slots, and that of each direction.
func otherNeeds(r *analysis.Result, forBuffer bool) (statements []statement) {
	write := func(need analysis.Outcome[answer]) string {
		switch {
		case !need.OK():
			return need.Err.Error()
		case forBuffer:
			return atLeast(need.Value) + r.Units.Amount(need.Value.Buffer)
		}
		return atLeast(need.Value) + r.Units.NamedRate(need.Value.Service)
	}
	if r.Target.PerArrival && (r.Target.Noun != "" || !r.Target.Loss) {
		s := statement{long: write(r.Needs.PerSlot)}
		if need := s.long; r.Needs.PerSlot.OK() && r.Target.Loss {
			s.long, s.short = need+" for that share of the work, judged from slots", need+" for the work, from slots"
		} else if r.Needs.PerSlot.OK() {
			s.long, s.short = need+" for that share of the time, not of "+counted(r), need+" for that share of the time"
		}
		statements = append(statements, s)
	}
	var each []string
	for _, d := range r.Needs.Directions {
		if d.OK() {
			each = append(each, d.Direction+" "+write(d.Outcome))
		} else {
			each = append(each, d.Direction+" has no answer")
		}
	}
	if text := strings.Join(each, ", "); each != nil {
		statements = append(statements, statement{label: "Alone", short: text, middle: text + "; Needs mixes both",
			long: text + "; the other figures mix both (--direction picks one)"})
	}
	return statements
}
