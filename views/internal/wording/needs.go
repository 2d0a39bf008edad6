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
	return long, short + " within " + buffer, met + " ≤ " + buffer
}

// RateSpan writes the range of an answer that is a capacity.
func RateSpan(u analysis.Units, a sizing.Answer) string {
	factor, unit := u.RateScale()
	return notation.Span(a.Low*factor, a.High*factor, unit)
}

// AmountSpan writes the range of an answer that is a buffer.
func AmountSpan(u analysis.Units, a sizing.Answer) string {
	if symbol := u.WorkSymbol(); symbol != "" {
		return notation.Span(a.Low, a.High, symbol)
	}
	return notation.Span(a.Low, a.High, "") + " " + u.Work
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
	if a.Method == analysis.Steady {
		if analysis.Number(a.Low) == analysis.Number(a.High) {
			return document.Statement{Label: "Range", Long: "the sampling error is below the last digit"}
		}
		return document.Statement{Label: "Range", Long: span + " from the sampling error alone", Short: span + " (sampling error)"}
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
	case a.Method != analysis.Replay && a.Method != analysis.Simulated:
		return "the " + a.Method + " formula"
	case a.Episodes == 0:
		return a.Method + ", which then never overflows"
	}
	return a.Method + ", overflowing in " + analysis.Counted(int64(a.Episodes), "busy periods")
}

// CapacityAnswer is the capacity that meets the target, with its range and method.
func CapacityAnswer(r *analysis.Result) document.Statements {
	if !r.Lead().OK() {
		return document.Statements{{Label: "Needs", Long: r.Lead().Err.Error(), Wraps: true}}
	}
	a := r.Lead().Value
	long, short, least := Goal(r)
	rate := atLeast(a) + r.Units.NamedRate(a.Service)
	return document.Statements{
		{Label: "Needs", Long: rate + " " + long, Short: rate + " for " + short, Least: rate + " for " + least, Ink: canvas.Strong},
		rangeStatement(a, RateSpan(r.Units, a)),
		{Label: "Method", Long: basis(a)},
	}
}

// BufferEvent is the target, as said of a buffer.
func BufferEvent(r *analysis.Result) string {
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
	size := fmt.Sprintf("%s%s (%s)", atLeast(a), r.Units.Amount(a.Buffer), r.Units.Time(station.Delay(a.Buffer, a.Service)))
	return document.Statements{
		{Label: "Needs", Long: fmt.Sprintf("a buffer of %s at %s; it %s", size, r.Units.Rate(a.Service), BufferEvent(r)),
			Short: fmt.Sprintf("%s of buffer at %s", size, r.Units.Rate(a.Service)), Ink: canvas.Strong},
		rangeStatement(a, AmountSpan(r.Units, a)),
		{Label: "Method", Long: basis(a)},
	}
}

// OtherNeeds follow the leading answer: the one from slots, and that of each direction.
func OtherNeeds(r *analysis.Result, forBuffer bool) (statements document.Statements) {
	write := func(need analysis.Outcome[sizing.Answer]) string {
		switch {
		case !need.OK():
			return need.Err.Error()
		case forBuffer:
			return atLeast(need.Value) + r.Units.Amount(need.Value.Buffer)
		}
		return atLeast(need.Value) + r.Units.NamedRate(need.Value.Service)
	}
	if r.Target.PerArrival && (r.Target.Noun != "" || !r.Target.Loss) {
		need := write(r.Needs.PerSlot)
		s := document.Statement{Label: "Also", Long: need}
		if r.Needs.PerSlot.OK() && r.Target.Loss {
			s.Long, s.Short = need+" for that share of the work, judged from slots", need+" for the work, from slots"
		} else if r.Needs.PerSlot.OK() {
			s.Long, s.Short = need+" for that share of the time, not of "+Counted(r), need+" for that share of the time"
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
	if each != nil {
		text := strings.Join(each, ", ")
		statements = append(statements, document.Statement{Label: "Alone", Short: text, Middle: text + "; Needs mixes both",
			Long: text + "; the other figures mix both (--direction picks one)"})
	}
	return statements
}

// BucketDepth is the token bucket at the current rate.
func BucketDepth(r *analysis.Result) document.Statement {
	if !r.Bucket.OK() {
		return document.Statement{Label: "Bucket", Long: r.Bucket.Err.Error()}
	}
	text := fmt.Sprintf("a token bucket %s deep at %s delays nothing", r.Units.Amount(r.Bucket.Value.Depth), r.Units.Rate(r.Service))
	if r.Lead().OK() && r.Lead().Value.Method == analysis.Steady {
		text += " in one run; a longer one may need more"
	} else if r.Bucket.Value.Largest == 0 {
		text += ", as far as slots show"
	}
	return document.Statement{Label: "Bucket", Long: text}
}

// SizeHeadline is the capacity for the target, and the buffer that would do instead.
func SizeHeadline(r *analysis.Result) document.Statements {
	statements := append(CapacityAnswer(r), OtherNeeds(r, false)...)
	other, warnings := document.Statement{Label: "Or", Long: analysis.ErrPending.Error()}, r.NeedWarnings()
	if r.Size.Value != nil {
		if buffer := r.Size.Value.Buffer; buffer.OK() {
			other = BufferAnswer(r, buffer.Value)[0]
			other.Label, other.Ink = "Or", canvas.Plain
			if reason := buffer.Value.AtLeast; reason == "" {
				other.Long += " (90%: " + AmountSpan(r.Units, buffer.Value) + ")"
			} else if !slices.Contains(warnings, reason) {
				warnings = append([]string{reason}, warnings...)
			}
		} else {
			other.Long = buffer.Err.Error()
		}
	}
	if len(statements) > 4 {
		statements[2].Minor = true // the method gives way to the directions
	}
	bucket := BucketDepth(r)
	bucket.Minor = true
	return append(append(statements, other, bucket), Doubt(warnings)...)
}
