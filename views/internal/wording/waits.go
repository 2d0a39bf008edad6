package wording

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"mfq/analysis"
	"mfq/views/internal/document"
)

// Counted is what the leading answer's share is a share of.
func Counted(r *analysis.Result) string {
	switch {
	case r.Target.PerArrival:
		return cmp.Or(r.Target.Noun, "the work")
	case r.Target.Loss:
		return "the work"
	}
	return "the time"
}

// LeadsWithArrivals says whether the subject's waits are those of single arrivals.
func LeadsWithArrivals(r *analysis.Result) bool {
	return r.Subject().Noun != "" && r.Scenario.Per != "slot"
}

// delays say how long the traffic waits at the current rate.
func delays(r *analysis.Result) document.Statements {
	src, u := r.Subject(), r.Units
	if !src.Queue.OK() {
		return document.Statements{{Label: "Delay", Long: src.Queue.Err.Error()}}
	}
	at := fmt.Sprintf(", replayed at %s (load %s)", u.Rate(r.Service), analysis.Number(r.Load))
	within := func(whose, p99, p999 string) document.Statement {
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
		return document.Statement{Label: "Delay", Long: text + at, Middle: text, Short: short, Least: fmt.Sprintf("99%% ≤ %s, 99.9%% ≤ %s", p99, p999)}
	}
	p := src.Queue.Value.Percentiles
	ofTime := within("the time", u.Time(p[0]/r.Service), u.Time(p[1]/r.Service))
	if !LeadsWithArrivals(r) {
		mean := meanQueue(r, src.Queue.Value.Mean, false)
		if c := SteadyOf(r, src); c != nil {
			delay := func(b float64) string {
				if b > c.EvidenceBuffer {
					return u.Time(b/r.Service) + " or more"
				}
				return u.Time(b / r.Service)
			}
			at = fmt.Sprintf(", in the steady state at %s (load %s)", u.Rate(r.Service), analysis.Number(r.Load))
			ofTime, mean = within("the time", delay(c.Steady.Percentiles[0]), delay(c.Steady.Percentiles[1])), meanQueue(r, c.Steady.Mean, c.Steady.MeanAtLeast)
			if p := c.Steady.Percentiles; p[1] > c.EvidenceBuffer {
				ofTime.Short, ofTime.Least = "1% of the time over "+delay(p[0]), ""
			}
		}
		means := document.Statement{Minor: true, Long: "mean queue and delay: " + mean}
		if src.Queue.Value.Longest == 0 && !src.IsModel {
			return document.Statements{ofTime}
		}
		if late := src.Queue.Value.LateWork; r.Target.PerArrival && len(late) > 0 && len(r.Scenario.Buffers) > 0 {
			return document.Statements{ofTime, means, {Label: "Late", Minor: true,
				Long: fmt.Sprintf("%s of the work finds over %s queued", analysis.Percent(late[0]), r.Target.Buffer.Describe(u))}}
		}
		return document.Statements{ofTime, means}
	}
	if !src.Arrivals.OK() {
		return document.Statements{{Label: "Delay", Long: src.Arrivals.Err.Error()}, {Minor: true}, {Minor: true}, {Minor: true}}
	}
	a, wait := src.Arrivals.Value, src.Arrivals.Value.Wait
	return document.Statements{
		within(src.Noun, analysis.Seconds(wait.P99), analysis.Seconds(wait.P999)),
		{Minor: true, Long: fmt.Sprintf("mean wait %s, median %s, longest %s", analysis.Seconds(wait.Mean), analysis.Seconds(wait.Median), analysis.Seconds(wait.Longest))},
		{Minor: true, Long: ofTime.Middle},
		{Label: "Late", Minor: true, Long: fmt.Sprintf("%s of %s wait over %s; a buffer of %s would drop %s", analysis.Percent(a.Share(a.AtTarget.Late)), src.Noun,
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

// LostWork is the share of work lost with the target's buffer. Slots hide short bursts, so arrivals are used where known.
func LostWork(src *analysis.Source) string {
	switch {
	case src.Noun == "":
		return analysis.Percent(src.Queue.Value.Lost)
	case !src.Arrivals.OK():
		return "…"
	}
	return analysis.Percent(src.Arrivals.Value.AtTarget.DroppedWork / src.Arrivals.Value.Work)
}

// LowerBound is the sign that goes before a figure, if it is one.
func LowerBound(is bool) string {
	if is {
		return "≥"
	}
	return ""
}

// SteadyOf is a source's steady state; nil if it is a trace, or that is not known.
func SteadyOf(r *analysis.Result, src *analysis.Source) *analysis.Curve {
	if c := r.Curve(analysis.Steady); src.IsModel && c != nil && c.Err == nil {
		return c
	}
	return nil
}

// meanQueue gives a mean queue both as work and as a delay.
func meanQueue(r *analysis.Result, mean float64, atLeast bool) string {
	if math.IsInf(mean, 1) {
		return "infinite"
	}
	return LowerBound(atLeast) + r.Units.Amount(mean) + " = " + r.Units.Time(mean/r.Service)
}

// MeanQueues lists the mean queue of each source's runs and steady state.
func MeanQueues(r *analysis.Result, sources ...*analysis.Source) string {
	var means []string
	for _, src := range sources {
		if c := SteadyOf(r, src); c != nil {
			means = append(means, "steady "+meanQueue(r, c.Steady.Mean, c.Steady.MeanAtLeast))
		}
		if src.Queue.OK() {
			q := src.Queue.Value
			means = append(means, q.Curves[0].Method+" "+meanQueue(r, q.Mean, false))
		}
	}
	return strings.Join(means, ", ")
}
