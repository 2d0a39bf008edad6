package wording

import (
	"fmt"
	"math"

	"mfq/analysis"
	"mfq/internal/calendar"
	"mfq/internal/notation"
	"mfq/model"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// weeksForRange is the fewest weeks at which a date's range holds. In fewer, growth is noticed mostly where chance adds to it.
const weeksForRange = 8

// Calendar is the growth and the busy hour of days or weeks of traffic, and when a given link runs out.
// It is empty for shorter traffic. The statement that matters most is first.
func Calendar(r *analysis.Result) (lines document.Statements) {
	o := r.Outlook
	if o == nil || o.Trend == nil && o.BusyHour == nil {
		return nil
	}
	if out := RunsOut(r); out != nil {
		lines = append(lines, runsOut(r, *out))
	}
	line := growth(r)
	if busy := o.BusyHour; busy != nil {
		hour := fmt.Sprintf("its busy hour is %02d:00 to %02d:00 %s", busy.Hour, busy.Hour+1, notation.Zone(Start(r)))
		line.Long += fmt.Sprintf("; %s, with a mean of %s", hour, r.Units.NamedRate(busy.Mean))
		line.Middle = line.Short + "; " + hour
		if o.Trend == nil {
			line.Short = hour
		}
	}
	return append(lines, line)
}

// RunsOut is when the traffic outgrows the rate that was given; nil without such a rate, or without growth.
func RunsOut(r *analysis.Result) *calendar.RunOut {
	if !r.Scenario.FixesRate() {
		return nil
	}
	return r.Outlook.RunsOut(r.Service)
}

// weekly writes a growth, which is never known to more than two digits.
func weekly(share float64) string {
	return analysis.Number(model.Round(100*share, 2)) + "%"
}

func growth(r *analysis.Result) document.Statement {
	o := r.Outlook
	if o.Trend == nil {
		short := fmt.Sprintf("growth takes %d weeks of traffic to judge", calendar.MinWeeks)
		return document.Statement{Long: short, Short: short}
	}
	share, low, high := o.Trend.Growth()
	if !o.Grows() {
		return document.Statement{Short: "it shows no sure growth",
			Long: fmt.Sprintf("its %d weeks show no growth that long memory could not explain (%s to %s a week)", len(o.Weeks), weekly(low), weekly(high))}
	}
	short, last := "it grows "+weekly(share)+" a week", r.Units.NamedRate(o.Weeks[len(o.Weeks)-1].Rate95)
	return document.Statement{Short: short, Long: fmt.Sprintf("%s (%s to %s), to a 95th percentile of %s in its last week", short, weekly(low), weekly(high), last)}
}

func runsOut(r *analysis.Result, out calendar.RunOut) document.Statement {
	link, end := Capacity(r, r.Service), r.Outlook.End()
	share, _, _ := r.Outlook.Trend.Growth()
	pace := "growing " + weekly(share) + " a week, "
	s := document.Statement{Ink: canvas.Strong}
	switch when := dateOf(r, out.Week); {
	case out.Week <= end:
		s.Short = "it has already outgrown " + link
		s.Long = s.Short + ": the trend of its weekly 95th percentile passed that " + about(out.Week, when)
		s.Middle = pace + s.Short
	case math.IsInf(out.Week, 1):
		s.Short = "it does not outgrow " + link + " within five years"
		s.Long = pace + s.Short
		if !math.IsInf(out.Early, 1) {
			s.Long += ", though it may by " + dateOf(r, out.Early)
		}
	default:
		span := dateOf(r, out.Early) + " to " + dateOf(r, out.Late)
		sure := "with 90% confidence"
		if weeks := len(r.Outlook.Weeks); weeks < weeksForRange {
			sure = fmt.Sprintf("or later, as %d weeks are few", weeks)
		}
		s.Long = fmt.Sprintf("if the growth holds, %s runs out about %s (%s, %s), when the weekly 95th percentile reaches it; the peaks reach it sooner", link, when, span, sure)
		s.Middle = fmt.Sprintf("at %s a week, its 95th percentile fills %s about %s (%s)", weekly(share), link, when, span)
		s.Short = fmt.Sprintf("%sits 95th percentile fills %s about %s", pace, link, when)
		s.Least = fmt.Sprintf("its 95th percentile fills %s about %s", link, when)
	}
	return s
}

func about(week float64, when string) string {
	if math.IsInf(week, 0) {
		return when
	}
	return "about " + when
}

// dateOf writes a time in weeks from the start as a day or, without dates, as a day of the trace.
func dateOf(r *analysis.Result, week float64) string {
	switch date := calendar.Date(Start(r), week); {
	case math.IsInf(week, -1):
		return "before the trace began"
	case math.IsInf(week, 1):
		return "over five years on"
	case date != "":
		return date
	}
	return "day " + analysis.Count(int64(7*week)+1)
}

// withCalendar adds the calendar to the Overview's last lines, of which a small screen keeps one.
// Growth takes that place from the bursts and the peak, or, beside a doubt, from what qualifies the answer.
func withCalendar(r *analysis.Result, answers, last document.Statements) document.Statements {
	lines := Calendar(r)
	for i := range lines {
		lines[i].Minor = true
	}
	if r.Outlook.Grows() {
		lines[0].Minor = false
		yielding := last
		if last[len(last)-1].Ink == canvas.Warning {
			yielding = answers[1:]
		}
		for i := range yielding {
			yielding[i].Minor = true
		}
	}
	return append(lines, last...)
}
