package wording

import (
	"fmt"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/internal/station"
)

// Rate writes a rate that is needed, rounded up so that it meets its target as written.
func Rate(u analysis.Units, service float64) string { return u.NamedRate(RateUp(u, service)) }

// RateUp rounds a rate up to the digits that are written.
func RateUp(u analysis.Units, service float64) float64 {
	factor, _ := u.RateScale()
	return notation.Up(service*factor) / factor
}

// Amount writes a buffer that is needed, rounded up.
func Amount(u analysis.Units, work float64) string { return u.Amount(notation.Up(work)) }

// AsDelay writes the delay that an answer's buffer stands for, rounded up.
func AsDelay(u analysis.Units, a sizing.Answer) string {
	slots := station.Delay(a.Buffer, a.Service)
	if u.Slot == 0 {
		return u.Time(notation.Up(slots))
	}
	return notation.SecondsUp(slots * u.Slot.Seconds())
}

// cannotSay stands for a range so wide that its ends would be no guide.
const cannotSay = "this trace cannot say"

func isTooWide(a sizing.Answer) bool { return a.High > 10*a.Low && a.Method != analysis.Steady }

// RateSpan writes the range of an answer that is a capacity.
func RateSpan(r *analysis.Result, a sizing.Answer) string {
	if isTooWide(a) {
		return cannotSay
	}
	if r.Station.Each > 0 && r.Station.ServersAt(a.Low) == r.Station.ServersAt(a.High) {
		return "the same " + Capacity(r, a.High)
	}
	if r.Station.Each > 0 {
		return fmt.Sprintf("%d to %s", r.Station.ServersAt(a.Low), Capacity(r, a.High))
	}
	factor, unit := r.Units.RateScale()
	return notation.Span(a.Low*factor, notation.Up(a.High*factor), unit)
}

// AmountSpan writes the range of an answer that is a buffer.
func AmountSpan(u analysis.Units, a sizing.Answer) string {
	switch symbol := u.WorkSymbol(); {
	case isTooWide(a):
		return cannotSay
	case symbol != "":
		return notation.Span(a.Low, notation.Up(a.High), symbol)
	}
	return notation.Span(a.Low, notation.Up(a.High), "") + " " + u.Word()
}

// atLeast goes before the figure of an answer that is only a lower bound.
func atLeast(a sizing.Answer) string {
	if a.AtLeast == "" {
		return ""
	}
	return "at least "
}

// figure writes what an answer solved for.
func figure(r *analysis.Result, a analysis.Answer) string {
	switch a.Solved {
	case analysis.ForBuffer:
		return atLeast(a.Value) + Amount(r.Units, a.Value.Buffer)
	case analysis.ForServers:
		return atLeast(a.Value) + Capacity(r, a.Value.Service)
	}
	return atLeast(a.Value) + Rate(r.Units, a.Value.Service)
}

// oneWay is the direction that an answer is for; empty unless it is one side of a link.
func oneWay(a analysis.Answer) string {
	if a.Direction == "both" {
		return ""
	}
	return a.Direction
}

func inDirection(a analysis.Answer) string {
	if d := oneWay(a); d != "" {
		return " for " + d
	}
	return ""
}
