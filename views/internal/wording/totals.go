package wording

import (
	"fmt"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// hidesBuffer says that an answer is a buffer of nothing, only because long totals hide the bursts.
func hidesBuffer(r *analysis.Result, a analysis.Answer) bool {
	return r.TotalsPeak > 0 && a.Solved == analysis.ForBuffer && a.OK() && a.Value.Buffer == 0
}

// unseenBuffer stands in for such an answer and its range.
func unseenBuffer(r *analysis.Result, a analysis.Answer) document.Statements {
	totals, rate := "its totals over "+r.Units.Time(1), Capacity(r, a.Value.Service)
	peak, queue := Rate(r.Units, r.TotalsPeak), "show no queue at "+rate
	if a.Value.Service < r.TotalsPeak {
		queue = fmt.Sprintf("overflow %s for at most %s of %s", rate, analysis.Percent(a.Goal.Prob), a.Goal.Of)
	}
	return document.Statements{
		{Long: fmt.Sprintf("%s peak at %s, and %s", totals, peak, queue), Short: totals + " " + queue, Ink: canvas.Strong},
		{Long: "the buffer that it needs depends on shorter bursts, which only a capture or finer totals can show", Short: "its buffer depends on shorter bursts, which are unseen"},
	}
}

// belowPeak says what a rate is good for, if it or its range is less than long totals reached.
func belowPeak(r *analysis.Result, a analysis.Answer) document.Statements {
	if r.TotalsPeak == 0 || !a.OK() || a.Solved == analysis.ForBuffer || min(a.Value.Service, a.Value.Low) >= r.TotalsPeak {
		return nil
	}
	short := fmt.Sprintf("its totals over %s reached %s", r.Units.Time(1), Rate(r.Units, r.TotalsPeak))
	return document.Statements{{Long: short + "; any lower rate is full at times, and suits only a target that allows for that", Short: short}}
}
