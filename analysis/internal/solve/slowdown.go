package solve

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
	"mfq/internal/doubt"
	"mfq/internal/notation"
)

const (
	// slowdownError is the factor within which a rate for a slowdown has matched Linux.
	slowdownError = 1.25
	// fewSlow is how many transfers a target must let be slow, for no single one to decide it.
	fewSlow = 2
)

// Slowdown is the least rate, of two digits, at which all but a share of the transfers take at most so many times as long.
func Slowdown(j *stage.Job, t *traffic.Source, goal question.Goal) (sizing.Answer, error) {
	slowdown, prob := goal.Slowdown, goal.Prob
	factor, _ := t.Units().RateScale()
	// Step 0 is 10 and step 90 is 100, in the unit in which rates are shown.
	service := func(step int) float64 {
		decade := math.Floor(float64(step) / 90)
		return (10 + float64(step) - 90*decade) * math.Pow(10, decade) / factor
	}
	var failure error
	meets := func(step int) bool {
		if w := t.Packets.Workload(j).Value; w != nil && w.Count > 0 && !j.Queue.Reacts && j.Ctx.Err() == nil {
			return float64(w.Within(service(step)/t.Packets.Slot.Seconds(), slowdown)) >= (1-prob)*float64(w.Count)
		}
		all, err := t.Packets.TransfersAt(j, service(step))
		if err == nil && len(all.Slowdowns) == 0 {
			err = traffic.ErrNoTransfers
		}
		failure = cmp.Or(failure, err)
		return err != nil || stat.Quantile(1-prob, stat.Empirical, all.Slowdowns, nil) <= slowdown
	}
	stepBelow := func(rate float64) int {
		decade := math.Floor(math.Log10(rate*factor)) - 1
		return int(90*decade + math.Floor(rate*factor/math.Pow(10, decade)) - 10)
	}
	// Below this rate even the whole trace takes too long, unless its transfers are few or have a queue each.
	low := stepBelow(t.Expected / slowdown / 2)
	high := stepBelow(4 * t.Expected)
	for ; !meets(high); low, high = high, stepBelow(4*service(high)) {
		if service(high) > 1e7*t.Expected {
			return sizing.Answer{}, fmt.Errorf("%w: at any rate, over %s of the transfers take more than %s times as long as in the trace; %s",
				sizing.ErrNoRate, notation.Percent(prob), notation.Number(slowdown), remedy(j, t))
		}
	}
	for high-low > 1 && service(high) > 1.02*service(low) {
		if middle := min(high-1, max(low+1, stepBelow(math.Sqrt(service(low)*service(high))))); meets(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	a := sizing.Answer{Service: service(high), Low: service(high) / slowdownError, High: service(high) * slowdownError, Method: study.Estimate}
	if j.Queue.Reacts {
		a.Method, a.Buffer = study.TCP, j.Queue.Limit.At(a.Service).Size
	}
	if w := t.Packets.Workload(j).Value; w != nil && w.Bulk && !j.Queue.Reacts {
		a.Low /= slowdownError // the estimate has been half too high here
	}
	a.Doubts = TransferDoubts(j, t, a.Service, prob)
	if least := t.Expected; !j.Question.Station.Separate() {
		a.Low = min(a.Service, max(a.Low, least))
		if a.Service <= least {
			a.Doubts = append(a.Doubts, doubt.New(doubt.AtMean, fmt.Sprintf("this is below the mean rate of %s, so it does only because the trace ends: such traffic would fall ever further behind", t.Units().Rate(least))))
		}
	}
	a.Warnings = a.Doubts.Texts()
	return a, failure
}

// remedy says what might let some rate meet a slowdown.
func remedy(j *stage.Job, t *traffic.Source) string {
	switch {
	case len(t.Packets.Read.Paced) > 0:
		return "the pace holds them that long, so raise it"
	case j.Queue.Finite:
		return "give a larger --slowdown or --limit, or check --rtt"
	}
	return "give a larger --slowdown, or check --rtt"
}

// TransferDoubts are the reasons to doubt what is said of the transfers at a rate.
func TransferDoubts(j *stage.Job, t *traffic.Source, service, prob float64) (doubts doubt.List) {
	w := t.Packets.Workload(j).Value
	if w == nil {
		return nil
	}
	if w.MostlyACKs {
		doubts = append(doubts, doubt.New(doubt.OtherDirection, "most of these bytes are bare ACKs: the main transfers go the other way, and this rate is not for them"))
	}
	if w.Bulk && !j.Queue.Reacts {
		doubts = append(doubts, doubt.New(doubt.BulkTransfer, "the rate for a slowdown may be too high, as the other transfers wait behind a bulk download; --senders tcp is closer"))
	} else if w.Bulk {
		doubts = append(doubts, doubt.New(doubt.BulkTransfer, "the rate for a slowdown is rough here: a bulk download fills the buffer at any rate, and the other transfers wait behind it"))
	}
	if float64(w.Count)*prob < fewSlow {
		doubts = append(doubts, doubt.New(doubt.FewTransfers, "the trace has only "+notation.Counted(int64(w.Count), "transfers")+", so the slowest few decide the answer"))
	}
	if captured := w.CapturedRate * t.Packets.Slot.Seconds(); captured > 0 && !w.MostlyACKs && service > 1.05*captured {
		doubts = append(doubts, doubt.New(doubt.FasterLink, fmt.Sprintf("%s is faster than the captured link, about %s, so what the senders would do there is less sure", t.Units().Rate(service), t.Units().Rate(captured))))
	}
	return doubts
}
