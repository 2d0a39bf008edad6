package wording

import (
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/internal/station"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// Goal is the target in words: at length, in brief, and where room is shortest.
func Goal(r *analysis.Result) (long, short, least string) {
	if r.Target.LeadsMeasured && r.Lead().Value.Episodes == 0 {
		return "so that " + nothingOver(r), "none over " + r.Target.Buffer.Describe(r.Units), "none over " + r.Target.Buffer.Describe(r.Units)
	}
	return askedGoal(r)
}

// nothingOver says that the trace never passes the target's buffer.
func nothingOver(r *analysis.Result) string {
	who, buffer := "nothing", r.Target.Buffer.Describe(r.Units)
	if r.Target.PerArrival && r.Target.Noun != "" {
		who = "no " + strings.Replace(Whose(r), r.Target.Noun, strings.TrimSuffix(r.Target.Noun, "s"), 1)
	}
	switch {
	case r.Target.Loss:
		return who + " here is dropped by a buffer of " + buffer
	case r.Target.IsDelay:
		return who + " here waits over " + buffer
	}
	return who + " here finds over " + buffer + " queued"
}

func askedGoal(r *analysis.Result) (long, short, least string) {
	if r.Target.Slowdown > 0 {
		return slowdownGoal(r)
	}
	buffer, share := r.Target.Buffer.Describe(r.Units), analysis.Percent(r.Target.Prob)
	whose := Counted(r)
	switch {
	case r.Target.Loss:
		short = fmt.Sprintf("%s of %s lost at %s", share, whose, buffer)
		return fmt.Sprintf("to lose at most %s of %s with a buffer of %s", share, whose, buffer), short, fmt.Sprintf("%s lost at %s", share, buffer)
	case r.Target.IsDelay:
		long = fmt.Sprintf("to keep the delay under %s for all but %s of %s", buffer, share, whose)
	default:
		long = fmt.Sprintf("to keep the queue under %s for all but %s of %s", buffer, share, whose)
	}
	if r.Target.Prob < 1e-5 {
		return long, fmt.Sprintf("%s of %s over %s", share, whose, buffer), fmt.Sprintf("P[over %s] ≤ %s", buffer, share)
	}
	met := fmt.Sprintf("%.6g%%", 100*(1-r.Target.Prob))
	short = met + " of " + whose
	if r.Target.PerArrival {
		met = short
	}
	if r.Station.Classes != nil {
		return long, short + " within " + buffer, "class 1 ≤ " + buffer
	}
	return long, short + " within " + buffer, met + " ≤ " + buffer
}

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

// rangeStatement gives the span of an answer's range, which bounds nothing if the answer is "at least".
func rangeStatement(a sizing.Answer, span string) document.Statement {
	if a.Method == byTheory {
		return document.Statement{Label: "Range", Long: "none: the answer is exact for the model"}
	}
	if a.Method == analysis.Steady {
		if analysis.Number(a.Low) == analysis.Number(a.High) {
			return document.Statement{Label: "Range", Long: "the sampling error is below the last digit"}
		}
		return document.Statement{Label: "Range", Long: span + " from the sampling error alone", Short: span + " (sampling error)"}
	}
	if a.Method == "tcp" {
		return document.Statement{Label: "Range", Long: "none: the model's share dropped is good to about one point, and changes little with the rate", Short: "none; drops are good to about a point"}
	}
	if span == cannotSay {
		return document.Statement{Label: "Range", Long: span + " what another stretch would need: it is too short or too uneven", Short: span}
	}
	if a.AtLeast != "" {
		return document.Statement{Label: "Range", Long: span + " (90%) on another stretch as short; a longer one may need far more", Short: span + " (90%); more in the long run"}
	}
	return document.Statement{Label: "Range", Long: span + " (90%) on another stretch of such traffic", Short: span + " (90%) on another stretch", Least: span + " (90%)"}
}

func basis(a sizing.Answer) string {
	switch {
	case a.Method == analysis.Steady:
		return "steady: the model's queue after running for ever"
	case a.Method == byTheory:
		return "theory: the exact tail of the wait in the steady state"
	case a.Method == "tcp":
		return "a model of TCP's senders"
	case a.Settle > 0:
		return "the " + a.Method + " formula, held to twice what the trace needed"
	case a.Method != analysis.Replay && a.Method != analysis.Simulated:
		return "the " + a.Method + " formula"
	case a.Episodes == 0:
		return a.Method + ", which then never overflows"
	}
	return a.Method + ", overflowing in " + analysis.Counted(int64(a.Episodes), "busy periods")
}

// CapacityAnswer is the capacity that meets the target, with its range and method.
func CapacityAnswer(r *analysis.Result) document.Statements {
	if r.Target.Slowdown > 0 {
		return transferNeed(r)
	}
	if !r.Lead().OK() {
		return document.Statements{{Label: "Needs", Long: r.Lead().Err.Error(), Wraps: true}}
	}
	a := r.Lead().Value
	long, short, least := Goal(r)
	rate := figure(r, a, false)
	brief := rate + " for "
	if d := direction(r); d != "" {
		brief = rate + " (" + d + ") for "
	}
	return document.Statements{
		{Label: "Needs", Long: rate + inDirection(r) + " " + long, Short: brief + short, Least: brief + least, Ink: canvas.Strong},
		rangeStatement(a, RateSpan(r, a)),
		{Label: "Method", Long: basis(a)},
	}
}

// BufferEvent is the target, as said of a buffer.
func BufferEvent(r *analysis.Result) string {
	if r.Target.LeadsMeasured && r.Lead().Value.Episodes == 0 {
		return "is never passed here"
	}
	event := "is passed at most " + analysis.Percent(r.Target.Prob) + " of the time"
	if r.Target.PerArrival {
		event = "is passed for at most " + analysis.Percent(r.Target.Prob) + " of " + Counted(r)
	}
	if r.Target.Loss {
		event = "loses at most " + analysis.Percent(r.Target.Prob) + " of " + Counted(r)
	}
	return event
}

// BufferAnswer is the buffer that meets the target at the current rate.
func BufferAnswer(r *analysis.Result, a sizing.Answer) document.Statements {
	size := fmt.Sprintf("%s (%s)", figure(r, a, true), AsDelay(r.Units, a))
	event := BufferEvent(r)
	if r.Target.Counted {
		places := Places(a.Buffer) + " to wait at " + Capacity(r, a.Service)
		return document.Statements{{Label: "Needs", Long: places + "; that " + event, Short: places, Ink: canvas.Strong}}
	}
	if r.Station.NoWait != nil && !r.Target.Loss && !r.Station.Separate() { // the buffer only stands for a wait
		wait := "waits of up to " + AsDelay(r.Units, a) + inDirection(r) + " at " + Capacity(r, a.Service)
		span := rangeStatement(a, AmountSpan(r.Units, a))
		if !isTooWide(a) {
			span = rangeStatement(a, r.Units.Time(station.Delay(a.Low, a.Service))+" to "+r.Units.Time(station.Delay(a.High, a.Service)))
		}
		return document.Statements{{Label: "Needs", Long: wait + "; that " + event, Short: wait, Ink: canvas.Strong}, span, {Label: "Method", Long: basis(a)}}
	}
	if a.Buffer == r.Target.Largest && a.Buffer > 0 {
		event = "just holds the largest packet, and " + event
	}
	return document.Statements{
		{Label: "Needs", Long: fmt.Sprintf("a buffer of %s%s at %s; it %s", size, inDirection(r), Capacity(r, a.Service), event),
			Short: fmt.Sprintf("%s of buffer at %s", size, Capacity(r, a.Service)), Ink: canvas.Strong},
		rangeStatement(a, AmountSpan(r.Units, a)),
		{Label: "Method", Long: basis(a)},
	}
}

// BucketDepth is the token bucket at the current rate.
func BucketDepth(r *analysis.Result) document.Statements {
	if r.Station.Servers > 1 || r.Station.Each > 0 || r.Station.Reacts {
		return nil
	}
	if !r.Bucket.OK() {
		return document.Statements{{Label: "Bucket", Long: r.Bucket.Err.Error(), Minor: true}}
	}
	text := fmt.Sprintf("a token bucket %s deep at %s delays nothing", Amount(r.Units, r.Bucket.Value.Depth), r.Units.Rate(r.Service))
	if r.Trace == nil || r.Lead().OK() && r.Lead().Value.Method == analysis.Steady {
		text += " in one run; a longer one may need more"
	} else if r.Bucket.Value.Largest == 0 {
		text += ", as far as slots show"
	}
	if r.Station.Separate() {
		text = "for each sender, " + text
	}
	return document.Statements{{Label: "Bucket", Long: text, Minor: true}}
}

// SizeHeadline is the capacity for the target, and the buffer that would do instead.
func SizeHeadline(r *analysis.Result) document.Statements {
	statements := slices.Concat(CapacityAnswer(r), BesideNeeds(r, false), SlotNeed(r, false))
	if r.Target.Slowdown > 0 || r.Station.Reacts {
		return slices.Concat(statements, transfers(r), Doubt(r.NeedWarnings()))
	}
	other, warnings := document.Statement{Label: "Or", Long: analysis.ErrPending.Error()}, r.NeedWarnings()
	if r.Target.LeadsMeasured { // the others are about the extrapolated answer
		warnings = r.Doubts
	}
	if r.Size.Value != nil {
		if buffer := r.Size.Value.Buffer; buffer.OK() {
			other = BufferAnswer(r, buffer.Value)[0]
			other.Label, other.Ink = "Or", canvas.Plain
			switch reason := buffer.Value.AtLeast; {
			case r.Target.Counted || r.Station.NoWait != nil: // the answer is no amount of work
			case reason == "" && isTooWide(buffer.Value):
				other.Long += " (" + cannotSay + " how sure that is)"
			case reason == "":
				other.Long += " (90%: " + AmountSpan(r.Units, buffer.Value) + ")"
			case !slices.Contains(warnings, reason):
				warnings = append([]string{reason}, warnings...)
			}
		} else {
			other.Long = buffer.Err.Error()
			if read := r.Subject().Series.Warnings; !r.Target.LeadsMeasured { // they may explain the refusal
				warnings = slices.Concat(read, warnings)
			}
		}
	}
	for _, i := range []int{2, len(statements) - 1}[:min(2, max(0, len(statements)-4))] {
		statements[i].Minor = true // the method gives way to the other answers, and then the one from slots
	}
	if r.Coarse != nil {
		statements[0].Label, statements[0].Ink = "Target", canvas.Plain
		statements = append(coarseNeed(r), statements...)
	}
	return slices.Concat(statements, document.Statements{other}, BucketDepth(r), Doubt(warnings))
}
