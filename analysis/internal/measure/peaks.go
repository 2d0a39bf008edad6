package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/arrivals"
	"mfq/internal/hugepages"
	"mfq/sample"
)

const (
	shortestWindow = 10 * time.Microsecond
	mostScanned    = 2 << 20 // arrivals, in the search for the least step of their clock
	billingPeriod  = 5 * time.Minute
	fewestPeriods  = 20

	slowestLink   = 1e6 // bit/s, assumed where the link's speed is unknown
	fullFrameBits = 8 * 1514
	// The last of n packets in a window ends after it, which overstates the rate by up to n/(n − 1).
	amplePackets = 8
)

// decades are the windows of 10 µs, 100 µs, … that fit a test and the span, or else the first that fits the test.
func decades(span time.Duration, fits func(time.Duration) bool) (windows []time.Duration) {
	for w := shortestWindow; w <= 1e6*time.Second && (w <= span || windows == nil); w *= 10 {
		if fits(w) {
			windows = append(windows, w)
		}
	}
	return windows
}

// workBefore is the work before each slot, and then the total, in borrowed room.
func workBefore(x []float64) []float64 {
	before := hugepages.Borrow(len(x))
	before[0] = 0
	floats.CumSum(before[1:], x)
	return before
}

// mostIn is the most work in n slots in a row, given the work before each.
func mostIn(before []float64, n int) float64 {
	most := before[n]
	for start, through := range before[n:] {
		if work := through - before[start]; work > most {
			most = work
		}
	}
	return most
}

// leastStep is the least positive gap between timestamps, which shows a clock that is coarser than
// its digits. It stops at a gap that is fine enough, or after mostScanned arrivals.
func leastStep(trace *arrivals.Trace, fineEnough time.Duration) time.Duration {
	least, previous := max(trace.Tick, time.Duration(trace.Last-trace.First)), trace.First
	for some := range trace.Reader().Arrivals(0, min(trace.Len(), mostScanned)) {
		for _, a := range some {
			if a.At > previous {
				least = min(least, time.Duration(a.At-previous))
			}
			previous = a.At
		}
		if least <= max(fineEnough, trace.Tick) {
			break
		}
	}
	return max(least, trace.Tick)
}

// ArrivalPeaks slides each window over single arrivals.
func ArrivalPeaks(ctx context.Context, trace *arrivals.Trace) (p *study.Peaks, err error) {
	p, span := &study.Peaks{}, time.Duration(trace.Last-trace.Origin)
	var windows []int64
	for _, w := range decades(span, func(w time.Duration) bool { return w >= trace.Tick }) {
		p.Windows, windows = append(p.Windows, w.Seconds()), append(windows, int64(w))
	}
	var periods []float64
	if count := int(span / billingPeriod); count >= fewestPeriods {
		periods = trace.Bin(trace.Origin, int64(billingPeriod), count+1)[:count]
	}
	p.Rate95 = rate95(periods)
	p.Work, err = trace.Peaks(ctx, windows)
	return p, err
}

// SlotPeaks slides by whole slots, so it takes the slot itself and the windows that are multiples of it.
func SlotPeaks(x []float64, slot time.Duration) (*study.Peaks, error) {
	if slot == 0 {
		return nil, errors.New("the traffic has no clock; pass --slot with the length of one slot")
	}
	span := time.Duration(min(9e18, float64(slot)*float64(len(x))))
	p, before := &study.Peaks{}, workBefore(x)
	defer hugepages.Return(before)
	for _, w := range append([]time.Duration{slot}, decades(span, func(w time.Duration) bool { return w > slot && w%slot == 0 && w <= span })...) {
		p.Windows, p.Work = append(p.Windows, w.Seconds()), append(p.Work, mostIn(before, int(w/slot)))
	}
	if slot > billingPeriod {
		p.Rate95.Err = errors.New("needs slots of five minutes or less")
		return p, nil
	}
	// A slot that lies across the border of two periods is shared between them.
	until := func(k int) float64 {
		at := time.Duration(k) * billingPeriod
		return before[at/slot] + x[min(len(x)-1, int(at/slot))]*float64(at%slot)/float64(slot)
	}
	periods := make([]float64, span/billingPeriod)
	for k := range periods {
		periods[k] = until(k+1) - until(k)
	}
	p.Rate95 = rate95(periods)
	return p, nil
}

// rate95 is the ⌈0.95 n⌉-th smallest of n whole periods' means, as links are billed.
func rate95(periods []float64) study.Outcome[float64] {
	if len(periods) < fewestPeriods {
		return study.Outcome[float64]{Err: fmt.Errorf("needs %d five-minute periods", fewestPeriods)}
	}
	slices.Sort(periods)
	return study.Outcome[float64]{Value: periods[(95*len(periods)+99)/100-1] / billingPeriod.Seconds()}
}

// Resolution says which windows can show a rate, for a series and the arrivals that it has grown from.
func Resolution(series *sample.Series, trace *arrivals.Trace, grow float64) study.Resolution {
	r := study.Resolution{Clock: leastStep(trace, min(shortestWindow, series.Slot)).Seconds(), AmpleWork: math.Inf(1)}
	bits := trace.Largest * units.BitsEach(series.Unit)
	mayBePackets := trace.Noun == "events" && bits > 0 && bits <= 8*math.MaxUint16
	if trace.Noun == "packets" || mayBePackets {
		r.PacketTime = cmp.Or(bits, fullFrameBits) / cmp.Or(trace.LinkRate, slowestLink)
	}
	if trace.LinkRate == 0 {
		r.AmpleWork = amplePackets * trace.Largest * grow
	}
	before := workBefore(series.Values)
	defer hugepages.Return(before)
	for n := 1; n < len(before) && r.Slots == 0; n *= 2 {
		work := mostIn(before, n)
		if r.Resolves((time.Duration(n) * series.Slot).Seconds(), work) {
			r.Slots, r.Peak = n, work/float64(n)
		}
	}
	return r
}

// CoarseTotals is the 95th percentile of five-minute means or, where there are too few, of the slots.
func CoarseTotals(series *sample.Series) *study.CoarseTotals {
	if peaks, err := SlotPeaks(series.Values, series.Slot); err == nil && peaks.Rate95.OK() {
		return &study.CoarseTotals{Rate95: peaks.Rate95.Value * series.Slot.Seconds(), Period: float64(billingPeriod) / float64(series.Slot)}
	}
	sorted := slices.Sorted(slices.Values(series.Values))
	return &study.CoarseTotals{Rate95: stat.Quantile(0.95, stat.Empirical, sorted, nil), Period: 1}
}
