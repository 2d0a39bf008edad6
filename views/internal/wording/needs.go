package wording

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/internal/doubt"
	"mfq/internal/station"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// rangeStatement gives the span of an answer's range, which bounds nothing if the answer is "at least".
func rangeStatement(a sizing.Answer, span string) document.Statement {
	switch {
	case a.Method == byTheory:
		return document.Statement{Long: "that is exact for the model"}
	case a.Method == analysis.Steady && analysis.Number(a.Low) == analysis.Number(a.High):
		return document.Statement{Long: "the sampling error is below the last digit"}
	case a.Method == analysis.Steady:
		return document.Statement{Long: "the sampling error alone allows " + span}
	case a.Method == byModelOfTCP:
		return document.Statement{Long: "the model's share dropped is good to about one point, and changes little with the rate", Short: "its share dropped is good to about one point"}
	case a.Doubts.Has(doubt.Ceiling):
		return unboundedNeed
	case span == cannotSay:
		return document.Statement{Long: span + " what another stretch would need: it is too short or too uneven", Short: span + " what another stretch needs"}
	case a.AtLeast != "":
		return document.Statement{Long: "another stretch as short may need " + span + " (90%), and a longer one far more", Short: "a longer stretch may need far more"}
	}
	return document.Statement{Long: "another stretch of such traffic may need " + span + ", with 90% confidence", Short: "another stretch may need " + span}
}

func basis(a sizing.Answer) document.Statement {
	text := "that is by " + a.Method + ", which overflows in " + analysis.Counted(int64(a.Episodes), "busy periods")
	switch {
	case a.Method == analysis.Steady:
		text = "that is for the model's steady state, after running for ever"
	case a.Method == byTheory:
		text = "that is by theory: the exact tail of the wait in the steady state"
	case a.Method == byModelOfTCP:
		text = "that is by a model of TCP's senders"
	case a.Settle > 0:
		text = "that is by the " + a.Method + " formula, held to twice what the trace needed"
	case a.Method != analysis.Replay && a.Method != analysis.Simulated:
		text = "that is by the " + a.Method + " formula"
	case a.Episodes == 0:
		text = "that is by " + a.Method + ", which then never overflows"
	}
	return document.Statement{Long: strings.Replace(text, "by "+analysis.Simulated, "by simulation", 1), Minor: true}
}

// answer is one answer in full: what is needed, how sure that is, and for most goals by what method.
func answer(r *analysis.Result, a analysis.Answer) document.Statements {
	switch {
	case !a.OK():
		return document.Statements{{Long: a.Err.Error(), Wraps: true}}
	case a.Goal.Kind == analysis.PeakGoal:
		return peakAnswer(r, a)
	case hidesBuffer(r, a):
		return unseenBuffer(r, a)
	case a.Solved == analysis.ForBuffer:
		return bufferAnswer(r, a)
	case a.Goal.Kind == analysis.SlowdownGoal:
		return document.Statements{capacity(r, a), slowdownRange(r, a)}
	}
	return document.Statements{capacity(r, a), rangeStatement(a.Value, RateSpan(r, a.Value)), basis(a.Value)}
}

func capacity(r *analysis.Result, a analysis.Answer) document.Statement {
	long, short, least := Goal(r, a.Goal)
	needs := "it needs " + figure(r, a) + inDirection(a)
	return document.Statement{Long: needs + " " + long, Short: needs + " for " + short, Least: needs + " for " + least, Ink: canvas.Strong}
}

// peakAnswer stands in for the need and its range, where the source has only long totals.
func peakAnswer(r *analysis.Result, a analysis.Answer) document.Statements {
	u, peak := r.Units, Rate(r.Units, a.Value.Service)
	p95, period := u.NamedRate(r.Coarse.Rate95), u.Time(r.Coarse.Period)
	return document.Statements{
		{Long: fmt.Sprintf("it needs at least %s, the peak of its totals over %s; shorter bursts are unseen", peak, u.Time(1)),
			Short: fmt.Sprintf("it needs at least %s, its peak over %s", peak, u.Time(1)), Ink: canvas.Strong},
		{Long: fmt.Sprintf("95%% of its means over %s are at most %s (the 95th percentile)", period, p95),
			Middle: fmt.Sprintf("95%% of its means over %s are at most %s", period, p95), Short: "95% of the time it is at most " + p95},
	}
}

// bufferAnswer is the buffer that meets a goal at a given rate.
func bufferAnswer(r *analysis.Result, answer analysis.Answer) document.Statements {
	a, event, rate := answer.Value, BufferEvent(answer.Goal), Capacity(r, answer.Value.Service)
	size := fmt.Sprintf("%s (%s)", figure(r, answer), AsDelay(r.Units, a))
	need, span := document.Statement{Ink: canvas.Strong}, AmountSpan(r.Units, a)
	switch {
	case answer.Goal.Counted:
		need.Short = "it needs " + Places(a.Buffer) + " to wait at " + rate
		need.Long = need.Short + "; that " + event
		return document.Statements{need}
	case answer.Goal.Kind == analysis.DelayGoal:
		need.Short = "it has waits of up to " + AsDelay(r.Units, a) + map[bool]string{true: " or more"}[a.AtLeast != ""] + inDirection(answer) + " at " + rate
		need.Long = need.Short + "; that " + event
		if !isTooWide(a) {
			span = r.Units.Time(station.Delay(a.Low, a.Service)) + " to " + r.Units.Time(station.Delay(a.High, a.Service))
		}
	default:
		if a.Buffer == r.Target.Largest && a.Buffer > 0 {
			event = "just holds the largest packet, and " + event
		}
		need.Long = fmt.Sprintf("it needs a buffer of %s%s at %s; that %s", size, inDirection(answer), rate, event)
		need.Short = fmt.Sprintf("it needs %s of buffer at %s", size, rate)
	}
	lines := document.Statements{need, rangeStatement(a, span), basis(a)}
	if limit := r.LimitFor(answer.Goal, a.Buffer); limit > a.Buffer && !ceilingHides(r) {
		lines = append(lines, document.Statement{Long: "a --limit must hold the new arrival too, so " + atLeast(a) + Amount(r.Units, limit) + " drops no more than that share", Minor: true})
	}
	return lines
}

// Size is the answer of the size command.
func Size(r *analysis.Result) document.Statements {
	lead := r.Verdict.Lead
	lines := slices.Concat(enough(r), answer(r, lead), belowPeak(r, lead), beside(r), slotNeed(r))
	if lead.Solved == analysis.ForBuffer && lead.OK() {
		lines = append(lines, bucketDepth(r)...)
	}
	return document.Sentences(lines, Calendar(r))
}

// bucketDepth is the token bucket at the current rate.
func bucketDepth(r *analysis.Result) document.Statements {
	if r.Station.Servers > 1 || r.Station.Each > 0 || r.Verdict.Lead.Value.Method == byModelOfTCP || ceilingHides(r) {
		return nil
	}
	if r.TotalsPeak > 0 && r.Bucket.OK() && r.Bucket.Value.Depth == 0 {
		return nil
	}
	if !r.Bucket.OK() {
		return document.Statements{{Long: "no token bucket can be sized: " + r.Bucket.Err.Error(), Minor: true}}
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
	return document.Statements{{Long: text, Minor: true}}
}

// SizeHeadline is the capacity for the goal, and the buffer that would do instead.
func SizeHeadline(r *analysis.Result) document.Statements {
	v := r.Verdict
	statements, doubts := slices.Concat(answer(r, v.Lead), beside(r), slotNeed(r)), shownDoubts(v)
	statements[0] = withJudgement(r, statements[0])
	statements[0].Rows = 2
	if v.Lead.Goal.Kind == analysis.PeakGoal {
		delay := answer(r, *v.Replayed)
		delay[0].Ink = canvas.Plain
		statements = append(statements, delay...)
	}
	if r.Size.Value == nil && !errors.Is(r.Size.Err, analysis.ErrPending) { // no buffer would do instead
		return document.Sentences(statements, transfers(r), gravest(doubts.Texts()))
	}
	other := document.Statement{Long: analysis.ErrPending.Error()}
	if size := r.Size.Value; size != nil {
		buffer := analysis.Answer{Goal: size.BufferGoal, Solved: analysis.ForBuffer, Direction: v.Lead.Direction, Outcome: size.Buffer}
		other = answer(r, buffer)[0]
		other.Ink, other.Wraps = canvas.Plain, false
		if v.Replayed != nil && buffer.OK() { // the lead is for another goal
			other.Long = "in a replay, " + other.Long
			other.Short = "in a replay, " + other.Short
		}
		switch reason := buffer.Value.AtLeast; {
		case !buffer.OK() || hidesBuffer(r, buffer) || buffer.Goal.Counted || buffer.Goal.Kind == analysis.DelayGoal: // it is no amount of work
		case reason != "":
			doubts = doubts.With(doubt.New(doubt.LowerBound, reason)).GravestFirst()
		case isTooWide(buffer.Value):
			other.Long += " (" + cannotSay + " how sure that is)"
		default:
			other.Long += " (90%: " + AmountSpan(r.Units, buffer.Value) + ")"
		}
	}
	return document.Sentences(statements, document.Statements{other}, bucketDepth(r), gravest(doubts.Texts()))
}
