package wording

import (
	"fmt"
	"strings"

	"mfq/analysis"
	"mfq/views/internal/document"
)

// Capacity writes a service rate, as a number of servers if it comes in whole ones.
func Capacity(r *analysis.Result, service float64) string {
	if r.Station.Each > 0 {
		return analysis.Counted(int64(r.Station.ServersAt(service)), "servers")
	}
	return r.Units.Rate(service)
}

// Needed is Capacity for a need, which is rounded up.
func Needed(r *analysis.Result, service float64) string {
	if r.Station.Each == 0 {
		service = RateUp(r.Units, service)
	}
	return Capacity(r, service)
}

// ArrivalTime writes a time that the arrivals give in seconds.
func ArrivalTime(r *analysis.Result, seconds float64) string {
	if r.Units.Slot == 0 {
		return r.Units.Time(seconds) // without a clock, they are slots
	}
	return analysis.Seconds(seconds)
}

// queueInWords is a line on any queue but one FIFO server.
func queueInWords(r *analysis.Result) document.Statements {
	s := r.Station
	text := "one server"
	switch {
	case s.NoWait == nil && s.Each == 0 && s.Classes == nil && !s.Finite:
		return nil
	case s.Each > 0 && !r.Scenario.Each.IsSet():
		text = "servers that take one request at a time, for as long as the log says"
	case s.Each > 0:
		text = "servers of " + r.Units.NamedRate(s.Each) + " each"
	case s.Servers > 1:
		text = fmt.Sprintf("%d servers that share the rate", s.Servers)
	}
	text = "the queue has " + text + "; " + s.Discipline.Summary
	if s.Separate() {
		text = s.Discipline.Summary
	}
	if s.Finite && !r.SizedBuffer {
		text += "; it holds " + s.Limit.Describe(r.Units)
	}
	if s.Classes != nil {
		text += "; class 1 is " + s.Classes[0]
	}
	return document.Statements{{Long: text + sendersInWords(r), Minor: true}}
}

// Reordering says what the other traffic would gain from another order of service.
func Reordering(r *analysis.Result) document.Statements {
	waits, u := r.Cure.Others, r.Units
	return document.Statements{
		{Label: "Order", Long: fmt.Sprintf("at %s, 99%% of the other %s wait within %s", Capacity(r, r.Service), r.Target.Noun, u.Time(waits[0]))},
		{Long: fmt.Sprintf("within %s if the cause is served last, or %s if senders are served fairly", u.Time(waits[1]), u.Time(waits[2]))},
	}
}

// Places writes the size of a counted buffer, without the commas that a list of buffers would be split at.
func Places(count float64) string {
	return strings.ReplaceAll(analysis.Counted(int64(count), "places"), ",", "")
}
