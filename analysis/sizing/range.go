package sizing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"mfq/internal/station"

	"gonum.org/v1/gonum/stat"
)

// partCount is the number of parts whose needs show how much the traffic varies.
const partCount = 8

// relativeRates cuts x into count equal parts, or into single slots if it has fewer, and gives
// their means as multiples of the whole's, so that no unit can overflow.
func relativeRates(x []float64, mean float64, count int) []float64 {
	rates := make([]float64, min(count, len(x)))
	for i := range rates {
		rates[i] = station.Total(x[i*len(x)/len(rates):(i+1)*len(x)/len(rates)]).Mean / mean
	}
	return rates
}

// WithRange adds to a, an answer to t by any method, the 90% range of what another stretch
// of such traffic would need, AtLeast, and any reasons for doubt. The range is relative: it says
// how much the traffic varies, not how wrong the method may be.
func (s *Sizer) WithRange(ctx context.Context, t Target, a Answer) (Answer, error) {
	whole, err := s.replayed(ctx, t)
	if err != nil {
		return Answer{}, err
	}
	parts := s.subject(t).parts()
	needs := make([]float64, len(parts))
	err = inParallel(len(parts), func(i int) error {
		guess, ok := s.guessFromSlots(ctx, parts[i], t)
		if !ok {
			guess = 0.8 * whole.value
		}
		n, err := needAt(ctx, parts[i], t, coarseGrid, guess)
		needs[i] = n.value
		return err
	})
	if err != nil {
		return Answer{}, err
	}
	slices.Sort(needs)

	value, extent := t.solvedFor(a), s.subject(t).Extent()
	if t.asksForBuffer() {
		a.Low, a.High = bufferRange(value, whole.value, needs, map[bool]float64{false: t.Service, true: 1}[t.Counted])
	} else {
		a.Low, a.High = capacityRange(value, whole.value, needs, math.Abs(extent.Mean))
		a.Low = min(value, max(a.Low, extent.Mean)) // no queue is stable below the mean
	}
	if a.Method != methodReplay && a.Episodes == 0 {
		a.Episodes = episodesAt(s.subject(t).Station, t, value)
	}
	if extent.Step > 0 && !t.asksForBuffer() {
		a.Low = min(value, max(math.Floor(extent.Mean/extent.Step)+1, math.Round(a.Low/extent.Step))*extent.Step)
		a.High = math.Ceil(a.High/extent.Step-1e-9) * extent.Step
	}
	// The other formulas are for the steady state.
	if a.Method == methodReplay || a.Method == methodMultiscale {
		a.AtLeast = cmp.Or(a.AtLeast, s.subject(t).shortness(t, a))
	}
	a.Warnings = slices.Clip(a.Warnings)
	for _, d := range s.doubts(t, a.Method, whole, needs) {
		if !a.Doubts.Has(d.Kind) {
			a.Doubts, a.Warnings = a.Doubts.With(d), append(a.Warnings, d.Text)
		}
	}
	return a, nil
}

// spreadToRange turns the sd of the parts' log needs into half a 90% range. The whole needs
// about what its worst part does; two such maxima of 8 differ with 0.86 sd; 1.645 × 0.86 = 1.4.
const spreadToRange = 1.4

// capacityRange is the range around value, given replay's answer and the parts' sorted needs.
func capacityRange(value, replayed float64, needs []float64, mean float64) (low, high float64) {
	// Eight parts estimate the spread poorly, and a calm trace can be followed by a change.
	// So take its geometric mean with the spread that is usual in real traffic.
	const usualSpread = 0.28
	down, up := factors(value, replayed, needs, mean/partCount, func(spread float64) float64 {
		return spreadToRange * math.Sqrt(spread*usualSpread)
	})
	return value * down, min(value*up, math.MaxFloat64)
}

// bufferRange is as capacityRange. One slot's service is added to every buffer, as many are 0.
func bufferRange(value, replayed float64, needs []float64, service float64) (low, high float64) {
	// Buffers have no usual spread to lean on, so the parts' own is all there is. An sd from
	// eight values calls for Student's t with 7 degrees of freedom in place of the normal.
	const studentOverNormal = 1.895 / 1.645
	down, up := factors(value, replayed, needs, service, func(spread float64) float64 {
		return spreadToRange * studentOverNormal * spread
	})
	shifted := value + service
	return max(0, value+shifted*(down-1)), min(value+shifted*(up-1), math.MaxFloat64)
}

// factors gives a range as multiples of value, comparing all needs after adding offset.
// It holds the median and the worst part, and widens as value leaves replay behind.
func factors(value, replayed float64, needs []float64, offset float64, halfWidth func(spread float64) float64) (down, up float64) {
	if len(needs) < 2 || needs[0]+offset == 0 || replayed+offset == 0 {
		return 1, 1
	}
	logRatio := func(need float64) float64 { return math.Log(need+offset) - math.Log(replayed+offset) }
	logs := make([]float64, len(needs))
	for i, need := range needs {
		logs[i] = logRatio(need)
	}
	width := math.Hypot(halfWidth(stat.StdDev(logs, nil)), max(0, logRatio(value))/2)
	median, worst := (logs[(len(logs)-1)/2]+logs[len(logs)/2])/2, logs[len(logs)-1]
	return math.Exp(min(-width, median)), math.Exp(max(width, worst))
}
