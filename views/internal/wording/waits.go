package wording

import (
	"fmt"
	"math"
	"strings"

	"mfq/analysis"
	"mfq/internal/station"
	"mfq/views/internal/document"
)

// percentiles says how long 99% and 99.9% of something wait, after an opening. Waits past reach are lower bounds.
func percentiles(u analysis.Units, opening, whose string, wait station.Waits, reach float64) document.Statement {
	p99, p999 := u.Time(wait.P99), u.Time(wait.P999)
	within := func(share, time string) string {
		if whose == "the time" {
			return "the wait is within " + time + " for " + share + " of the time"
		}
		return share + " of " + whose + " wait at most " + time
	}
	none := func(share string) string {
		if whose == "the time" {
			return "there is no wait for " + share + " of the time"
		}
		return share + " of " + whose + " do not wait"
	}
	s := document.Statement{Short: opening + within("99%", p99), Least: opening + "99% of waits are within " + p99}
	rest := ", and 99.9% at most " + p999
	if whose == "the time" {
		s.Least, rest = opening+"the wait is ≤ "+p99+" 99% of the time", ", and within "+p999+" for 99.9%"
	}
	if wait.P999 > reach {
		rest = ", and 0.1% of waits are " + p999 + " or more"
	}
	switch zero := u.Time(0); {
	case wait.P99 > reach:
		s = document.Statement{Short: opening + "the wait is " + p99 + " or more for 1% of " + whose, Least: opening + "1% of waits are ≥ " + p99}
	case p999 == zero && whose == "the time":
		s, rest = document.Statement{Short: opening + none("99.9%"), Least: opening + "slots show hardly any wait"}, ", as far as slots show"
	case p999 == zero:
		s, rest = document.Statement{Short: opening + none("99.9%")}, ""
	case p99 == zero:
		s = document.Statement{Short: opening + none("99%"), Least: opening + "the wait is 0 for 99% of " + whose}
		if wait.P999 <= reach {
			rest = ", and " + within("99.9%", p999)
		}
	}
	s.Long = s.Short + rest
	return s
}

// delay says how long the traffic waits at the current rate.
func delay(r *analysis.Result) document.Statement {
	delays, opening := r.Subject().Delays, atRate(r)
	if !delays.OK() {
		return document.Statement{Long: delays.Err.Error()}
	}
	d := delays.Value
	if r.Station.Finite && d.Lost == 1 {
		return document.Statement{Long: opening + "nothing gets into the queue"}
	}
	s := percentiles(r.Units, opening, d.Of, d.Wait, d.Reach)
	s.Middle = s.Long
	how := d.How
	if !r.Station.Separate() { // whose senders each have the whole rate
		how += " at load " + analysis.Number(r.Load)
	}
	if goal := r.Verdict.OfQueue().Goal; !r.Station.Finite && (goal.Counted || goal.Kind == analysis.LossGoal) { // drops stand beside it
		how += " with no limit"
	}
	s.Long += " (" + how + ")"
	return s
}

// atRate opens a sentence on the rate that is shown.
func atRate(r *analysis.Result) string {
	if r.Station.Each > 0 {
		return "with " + Capacity(r, r.Service) + ", "
	}
	return "at " + Capacity(r, r.Service) + ", "
}

// finerDelays go on from delay.
func finerDelays(r *analysis.Result) document.Statements {
	src, u := r.Subject(), r.Units
	if !src.Delays.OK() || ceilingHides(r) {
		return nil
	}
	d, q := src.Delays.Value, src.Queue.Value
	if d.OfArrivals {
		a := src.Arrivals.Value.Targeted()
		lines := document.Statements{
			{Long: fmt.Sprintf("the mean wait is %s, the median %s and the longest %s; %s wait at all", u.Time(d.Wait.Mean), u.Time(d.Wait.Median), u.Time(d.Wait.Longest), analysis.Percent(a.Waited))},
			{Long: fmt.Sprintf("the mean response is %s, with %s %s in the system on average", ArrivalTime(r, a.Response.Mean), analysis.Number(a.InSystem), d.Of)},
		}
		if r.Station.NoWait != nil || src.IsModel {
			return lines
		}
		return append(lines, document.Statement{Long: percentiles(u, "", "the time", q.Wait, d.Reach).Long})
	}
	mean := q.Mean
	if d.Steady {
		mean = SteadyOf(r, src).Steady.Mean
	} else if q.Longest == 0 && !src.IsModel {
		return nil
	}
	return document.Statements{{Long: "the mean queue is " + meanQueue(r, mean, d.Wait.Mean, d.MeanAtLeast)}}
}

// abandoned says what share runs out of patience at the current rate.
func abandoned(r *analysis.Result) document.Statements {
	src := r.Subject()
	if r.Station.Patience == 0 || !src.Delays.OK() || !src.Delays.Value.OfArrivals {
		return nil
	}
	a := src.Arrivals.Value.Targeted()
	short := fmt.Sprintf("%s of %s abandon", analysis.Percent(a.Share(a.Abandoned)), src.Delays.Value.Of)
	return document.Statements{{Short: short, Long: short + " with a mean patience of " + analysis.Seconds(r.Station.Patience.Seconds()) + ", and the waits leave them out"}}
}

// late says what the target's buffer does at the current rate.
func late(r *analysis.Result) document.Statements {
	src, u := r.Subject(), r.Units
	switch d := src.Delays.Value; {
	case !src.Delays.OK():
	case r.Station.Finite:
		return inFiniteQueue(r)
	case d.OfArrivals && r.Target.Counted:
		return document.Statements{{Long: fmt.Sprintf("a buffer of %s would drop %s", r.Target.Buffer.Describe(u), dropped(r))}}
	case d.OfArrivals && (r.Station.Servers > 1 || r.Target.Work < r.Target.MeanSize) && r.Target.IsDelay && !r.Target.Loss: // the delay is no size for a queue
		return document.Statements{{Long: fmt.Sprintf("%s of %s wait over %s", analysis.Percent(d.Late), d.Of, u.Time(r.Target.Delay))}}
	case d.OfArrivals:
		return document.Statements{{Long: fmt.Sprintf("%s of %s wait over %s with no limit; a buffer of %s would drop %s",
			analysis.Percent(d.Late), d.Of, u.Time(r.Target.Delay), u.Amount(r.Target.Work), dropped(r))}}
	case r.Target.PerArrival && len(src.Queue.Value.LateWork) > 0 && len(r.Scenario.Buffers)+len(r.Scenario.Delay.String()) > 0:
		return document.Statements{{Long: fmt.Sprintf("%s of the work finds over %s queued", analysis.Percent(src.Queue.Value.LateWork[0]), r.Target.Buffer.Describe(u))}}
	}
	return nil
}

// inFiniteQueue says what the limit drops, and what is late all the same.
func inFiniteQueue(r *analysis.Result) document.Statements {
	src, u := r.Subject(), r.Units
	d, whose := src.Delays.Value, "the work"
	if d.OfArrivals {
		whose = d.Of
	}
	drops := document.Statement{Long: fmt.Sprintf("%sa buffer of %s drops %s of %s", atRate(r), r.Station.Limit.Describe(u), analysis.Percent(d.Lost), whose)}
	drops.Least = fmt.Sprintf("%sit drops %s of %s", atRate(r), analysis.Percent(d.Lost), whose)
	if r.Station.Limit == r.Target.Buffer {
		return document.Statements{drops}
	}
	late := fmt.Sprintf("%s of the time, the wait is over %s", analysis.Percent(d.Late), u.Time(r.Target.Delay))
	if d.OfArrivals {
		a := src.Arrivals.Value.Targeted()
		drops.Short = drops.Long
		if a.AtTarget.Dropped > 0 {
			drops.Long += ": " + analysis.Counted(int64(a.AtTarget.Dropped), src.Noun) + ", which the waits leave out"
		}
		late = fmt.Sprintf("%s of %s are let in and wait over %s: %s", analysis.Percent(d.Late), d.Of, u.Time(r.Target.Delay), analysis.Counted(int64(a.AtTarget.Late), src.Noun))
	}
	return document.Statements{drops, {Long: late}}
}

// dropped is what a finite buffer of the target's size turns away.
func dropped(r *analysis.Result) string {
	src := r.Subject()
	a := src.Arrivals.Value.Targeted()
	if a.AtTarget.Dropped == 0 {
		return "none"
	}
	text := fmt.Sprintf("%s (%s)", analysis.Counted(int64(a.AtTarget.Dropped), src.Noun), analysis.Percent(a.Share(a.AtTarget.Dropped)))
	if r.Units.Word() == src.Noun || r.Station.Classes != nil {
		return text
	}
	return text + fmt.Sprintf(", which carry %s (%s)", r.Units.Amount(a.AtTarget.DroppedWork), analysis.Percent(a.AtTarget.DroppedWork/a.Work))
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
func meanQueue(r *analysis.Result, mean, wait float64, atLeast bool) string {
	if math.IsInf(mean, 1) {
		return "infinite"
	}
	return LowerBound(atLeast) + r.Units.Amount(mean) + " = " + r.Units.Time(wait)
}

// MeanQueues lists the mean queue of each source's runs and steady state.
func MeanQueues(r *analysis.Result, sources ...*analysis.Source) string {
	var means []string
	for _, src := range sources {
		if c := SteadyOf(r, src); c != nil {
			means = append(means, "steady "+meanQueue(r, c.Steady.Mean, c.Steady.Wait.Mean, c.Steady.MeanAtLeast))
		}
		if src.Queue.OK() {
			q := src.Queue.Value
			means = append(means, q.Curves[0].Method+" "+meanQueue(r, q.Mean, q.Wait.Mean, false))
		}
	}
	if r.Trace == nil && r.Model.Noun != "" {
		return strings.Join(means, ", ") + ", at the ends of slots, which miss the queue within a slot"
	}
	return strings.Join(means, ", ")
}
