package sizing

import (
	"fmt"
	"math"
	"slices"

	"mfq/internal/doubt"
	"mfq/internal/notation"
	"mfq/internal/station"

	"gonum.org/v1/gonum/stat"
)

const (
	// dominance is how much more than all others one part must need to decide the answer alone.
	dominance = 1.5
	// The trace drifts if its quarters' means differ by wanderRatio, or by trendRatio
	// while its parts' means correlate with time by trendCorrelation.
	wanderRatio      = 1.6
	trendRatio       = 1.15
	trendCorrelation = 0.85
	// driftErrors is the least such difference in standard errors, which one burst cannot reach.
	driftErrors = 4
)

// doubts are the reasons to distrust an answer, given replay's and the parts' sorted needs.
func (s *Sizer) doubts(t Target, method string, whole need, needs []float64) (doubts doubt.List) {
	if drift := s.drift(); drift != "" && (!s.countsArrivals(t) || t.Counted || s.perArrival.Extent().Scheduled) { // else the answer per slot has said it
		doubts = append(doubts, doubt.New(doubt.Drift, drift))
	}
	trace := s.whole()
	if trace.Peak == trace.Mean && !s.countsArrivals(t) {
		return doubts
	}

	last := len(needs) - 1
	dominated := last > 0 && needs[last]+t.Service > dominance*(needs[last-1]+t.Service)
	switch {
	case !t.asksForBuffer() && whole.value == trace.Mean && s.subject(t).Extent().Classes > 1:
		doubts = append(doubts, doubt.New(doubt.AtMean, "class 1 meets this target even at the mean rate, where the rest of the traffic queues without end: size that too, without --class"))
	case !t.asksForBuffer() && whole.value == trace.Mean:
		doubts = append(doubts, doubt.New(doubt.AtMean, "the trace meets this target at its mean rate, perhaps only because it ends: a longer one may need more"))
	case whole.episodes == 1, whole.episodes < fewEpisodes && dominated:
		doubts = append(doubts, doubt.New(doubt.OneBurst, "the answer rests on one burst: another stretch of this traffic may need much more or much less"))
	}

	if extent := s.subject(t).Extent(); t.Prob*float64(extent.Targeted) < 1 {
		kind, outcome := doubt.Extrapolated, "the answer is extrapolated"
		if method == methodReplay {
			kind, outcome = doubt.TooRare, "the answer is only the worst that the trace holds, and a longer one may need more"
		}
		replayed := notation.Counted(int64(extent.Targeted), extent.Noun)
		if extent.Targeted < extent.Count {
			replayed += " in class 1"
		}
		doubts = append(doubts, doubt.New(kind, fmt.Sprintf("%g is rarer than a replay of %s can show: %s", t.Prob, replayed, outcome)))
	}
	return doubts
}

// fewEpisodes is the count of overflow episodes below which a single one can decide an answer.
const fewEpisodes = 5

// driftWarning describes a change in the mean rate along the trace, or is empty.
func driftWarning(x []float64, whole station.Totals) string {
	if len(x) < partCount || whole.Mean <= 0 || whole.Peak == whole.Mean {
		return ""
	}
	rates := relativeRates(x, whole.Mean, partCount)
	var times, quarters []float64
	for i := range rates {
		times = append(times, float64(i))
		if i%2 == 1 {
			quarters = append(quarters, (rates[i-1]+rates[i])/2)
		}
	}
	var squares float64
	for _, work := range x {
		deviation := work/whole.Mean - 1
		squares += deviation * deviation
	}
	standardError := math.Sqrt(2*4*squares) / float64(len(x)) // of a difference of two quarters

	quietest, busiest := slices.Min(quarters), slices.Max(quarters)
	trend := math.Abs(stat.Correlation(times, rates, nil)) > trendCorrelation && busiest > trendRatio*quietest
	if busiest-quietest < driftErrors*standardError || !trend && busiest <= wanderRatio*quietest {
		return ""
	}
	return fmt.Sprintf("the trace drifts: its quarters run at %.0f%% to %.0f%% of the mean rate, so size the busiest stretch on its own too",
		100*quietest, 100*busiest)
}
