package wording

import (
	"errors"
	"fmt"
	"slices"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/internal/doubt"
	"mfq/internal/station"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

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
	if a.Method == byModelOfTCP {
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
	case a.Method == byModelOfTCP:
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

// Answer is one answer in full: what is needed, how sure that is, and for most goals by what method.
func Answer(r *analysis.Result, a analysis.Answer) document.Statements {
	switch {
	case !a.OK():
		return document.Statements{{Label: "Needs", Long: a.Err.Error(), Wraps: true}}
	case a.Goal.Kind == analysis.PeakGoal:
		return peakAnswer(r, a)
	case a.Solved == analysis.ForBuffer:
		return bufferAnswer(r, a)
	case a.Goal.Kind == analysis.SlowdownGoal:
		return document.Statements{capacity(r, a), slowdownRange(r, a)}
	}
	return document.Statements{capacity(r, a), rangeStatement(a.Value, RateSpan(r, a.Value)), {Label: "Method", Long: basis(a.Value)}}
}

func capacity(r *analysis.Result, a analysis.Answer) document.Statement {
	long, short, least := Goal(r, a.Goal)
	rate := figure(r, a)
	brief := rate + " for "
	if d := oneWay(a); d != "" {
		brief = rate + " (" + d + ") for "
	}
	return document.Statement{Label: "Needs", Long: rate + inDirection(a) + " " + long, Short: brief + short, Least: brief + least, Ink: canvas.Strong}
}

// peakAnswer stands in for the need and its range, where the source has only long totals.
func peakAnswer(r *analysis.Result, a analysis.Answer) document.Statements {
	u, peak := r.Units, Rate(r.Units, a.Value.Service)
	p95, period := u.NamedRate(r.Coarse.Rate95), u.Time(r.Coarse.Period)
	return document.Statements{
		{Label: "Needs", Long: fmt.Sprintf("at least %s, the peak of its totals over %s; shorter bursts are unseen", peak, u.Time(1)),
			Short: fmt.Sprintf("at least %s, its peak over %s", peak, u.Time(1)), Ink: canvas.Strong},
		{Label: "95%", Long: fmt.Sprintf("of its means over %s are at most %s (the 95th percentile)", period, p95),
			Middle: fmt.Sprintf("of its means over %s are at most %s", period, p95), Short: "of the time at most " + p95},
	}
}

// bufferAnswer is the buffer that meets a goal at a given rate.
func bufferAnswer(r *analysis.Result, answer analysis.Answer) document.Statements {
	a, event, rate := answer.Value, BufferEvent(answer.Goal), Capacity(r, answer.Value.Service)
	size := fmt.Sprintf("%s (%s)", figure(r, answer), AsDelay(r.Units, a))
	need, span := document.Statement{Label: "Needs", Ink: canvas.Strong}, AmountSpan(r.Units, a)
	switch {
	case answer.Goal.Counted:
		need.Short = Places(a.Buffer) + " to wait at " + rate
		need.Long = need.Short + "; that " + event
		return document.Statements{need}
	case answer.Goal.Kind == analysis.DelayGoal:
		need.Short = "waits of up to " + AsDelay(r.Units, a) + map[bool]string{true: " or more"}[a.AtLeast != ""] + inDirection(answer) + " at " + rate
		need.Long = need.Short + "; that " + event
		if !isTooWide(a) {
			span = r.Units.Time(station.Delay(a.Low, a.Service)) + " to " + r.Units.Time(station.Delay(a.High, a.Service))
		}
	default:
		if a.Buffer == r.Target.Largest && a.Buffer > 0 {
			event = "just holds the largest packet, and " + event
		}
		need.Long = fmt.Sprintf("a buffer of %s%s at %s; it %s", size, inDirection(answer), rate, event)
		need.Short = fmt.Sprintf("%s of buffer at %s", size, rate)
	}
	return document.Statements{need, rangeStatement(a, span), {Label: "Method", Long: basis(a)}}
}

// Enough judges the rate that was given, if there is one.
func Enough(r *analysis.Result) document.Statements {
	v, given := r.Verdict, Capacity(r, r.Service)
	switch {
	case !r.Scenario.FixesRate() || v.Lead.Solved == analysis.ForBuffer || !v.Lead.OK():
		return nil
	case !v.Enough.OK():
		return document.Statements{{Label: "Given", Long: "this trace cannot tell whether " + given + " will do: " + v.Enough.Err.Error()}}
	case v.Enough.Value:
		return document.Statements{{Label: "Given", Long: given + " will do"}}
	}
	return document.Statements{{Label: "Given", Long: given + " will not do", Ink: canvas.Warning}}
}

// BucketDepth is the token bucket at the current rate.
func BucketDepth(r *analysis.Result) document.Statements {
	if r.Station.Servers > 1 || r.Station.Each > 0 || r.Verdict.Lead.Value.Method == byModelOfTCP {
		return nil
	}
	if !r.Bucket.OK() {
		return document.Statements{{Label: "Bucket", Long: r.Bucket.Err.Error(), Minor: true}}
	}
	text := fmt.Sprintf("a token bucket %s deep at %s delays nothing", Amount(r.Units, r.Bucket.Value.Depth), r.Units.Rate(r.Service))
	if r.Input == nil || r.Lead().Value.Method == analysis.Steady {
		text += " in one run; a longer one may need more"
	} else if r.Bucket.Value.Largest == 0 {
		text += ", as far as slots show"
	}
	if r.Station.Separate() {
		text = "for each sender, " + text
	}
	return document.Statements{{Label: "Bucket", Long: text, Minor: true}}
}

// SizeHeadline is the capacity for the goal, and the buffer that would do instead.
func SizeHeadline(r *analysis.Result) document.Statements {
	v := r.Verdict
	statements, doubts := slices.Concat(Answer(r, v.Lead), Beside(r), SlotNeed(r)), shownDoubts(v)
	if v.Lead.Goal.Kind == analysis.PeakGoal {
		delay := Answer(r, *v.Replayed)
		delay[0].Label, delay[0].Ink = "Target", canvas.Plain
		statements = append(statements, delay...)
	}
	if r.Size.Value == nil && !errors.Is(r.Size.Err, analysis.ErrPending) { // no buffer would do instead
		return slices.Concat(statements, transfers(r), Doubt(doubts.Texts()))
	}
	other := document.Statement{Label: "Or", Long: analysis.ErrPending.Error()}
	if size := r.Size.Value; size != nil {
		buffer := analysis.Answer{Goal: size.BufferGoal, Solved: analysis.ForBuffer, Direction: v.Lead.Direction, Outcome: size.Buffer}
		other = Answer(r, buffer)[0]
		other.Label, other.Ink, other.Wraps = "Or", canvas.Plain, false
		switch reason := buffer.Value.AtLeast; {
		case !buffer.OK() || buffer.Goal.Counted || buffer.Goal.Kind == analysis.DelayGoal: // it is no amount of work
		case reason != "":
			doubts = doubts.With(doubt.New(doubt.LowerBound, reason)).GravestFirst()
		case isTooWide(buffer.Value):
			other.Long += " (" + cannotSay + " how sure that is)"
		default:
			other.Long += " (90%: " + AmountSpan(r.Units, buffer.Value) + ")"
		}
	}
	for _, i := range []int{2, len(statements) - 1}[:min(2, max(0, len(statements)-4))] {
		statements[i].Minor = true // the method gives way to the other answers, and then the one from slots
	}
	return slices.Concat(statements, document.Statements{other}, BucketDepth(r), Doubt(doubts.Texts()))
}
