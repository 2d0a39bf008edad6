package queue

import (
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"mfq/internal/hugepages"
)

const (
	scalesPerOctave = 4
	// burstShare is the share of windows, from the top, on which overlap is measured.
	burstShare = 0.01
	// enoughBursts is the number of separate bursts that counts as plentiful evidence.
	enoughBursts = 5
	// Long windows are sampled, but at least this often per window and per trace.
	samplesPerWindow = 8
	samplesPerTrace  = 1 << 16
)

// meanAndSpread gives the mean and standard deviation without overflow in any unit.
// The deviation is exactly 0 for a constant x, and not finite if a value is not.
func meanAndSpread(x []float64) (mean, sd float64) {
	n, low, high := float64(len(x)), x[0], x[0]
	for _, work := range x {
		mean += work / n
		if work < low {
			low = work
		}
		if work > high {
			high = work
		}
	}
	if low == high && !math.IsNaN(mean-low) {
		return low, 0
	}
	mean = min(max(mean, low), high)
	var squares float64
	for _, work := range x {
		deviation := (work - mean) / (high - low)
		squares += deviation * deviation
	}
	return mean, (high - low) * math.Sqrt(squares/n)
}

// windowSums holds the running sums of (x − mean)/unit, from 0.
type windowSums []float64

func newWindowSums(x []float64, mean, unit float64) windowSums {
	sums := hugepages.Borrow(len(x))
	sums[0] = 0
	var sum float64
	for k, work := range x {
		sum += (work - mean) / unit
		sums[k+1] = sum
	}
	return sums
}

// excess is K_t − mt for the window that ends with slot end, counted from 1. Slots before
// the trace count as average, so every slot ends one window of each length, as in a replay.
func (w windowSums) excess(end, length int) float64 {
	return w[end] - w[max(0, end-length)]
}

// stride is the distance between the sampled windows of one length.
func (w windowSums) stride(length int) int {
	return max(1, min(length/samplesPerWindow, len(w)/samplesPerTrace))
}

// windowLengths is 1, 2, … 8, 10, 12, 14, 16, 20, … up to slots.
func windowLengths(slots int) []int {
	var lengths []int
	for length, gap := 1, 1; length <= slots; length += gap {
		lengths = append(lengths, length)
		if length == 2*scalesPerOctave*gap {
			gap *= 2
		}
	}
	return lengths
}

func measureScales(w windowSums) []windowScale {
	lengths := windowLengths(len(w) - 1)
	scales := make([]windowScale, len(lengths))
	eachScale(len(scales), func(i int) {
		scales[i] = windowScale{length: lengths[i], excess: w.marginal(lengths[i])}
	})
	eachScale(len(scales), func(i int) {
		w.measureBursts(&scales[i], &scales[max(0, i-1)])
	})
	extendScales(scales, w)
	return scales
}

// eachScale calls measure(0) … measure(count − 1) on all cores.
func eachScale(count int, measure func(int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(count, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
				measure(i)
			}
		})
	}
	workers.Wait()
}

// marginal measures the windows of one length by counting them into bins.
func (w windowSums) marginal(length int) windowMarginal {
	var counts levelCounts
	var largest float64
	stride := w.stride(length)
	for end := len(w) - 1; end > 0; end -= stride {
		excess := w.excess(end, length)
		counts[levelBin(excess)]++
		if excess > largest {
			largest = excess
		}
	}
	return counts.marginal(largest)
}

// An excessPair is how far the windows of two lengths that end at one slot pass their thresholds.
type excessPair struct {
	end        int
	own, finer float64
}

var pairRooms = sync.Pool{New: func() any { return new([]excessPair) }}

// measureBursts fills in the overlap, repeats and sparse level of s from its largest windows.
// For the finest scale, finer is s itself.
func (w windowSums) measureBursts(s, finer *windowScale) {
	share := max(burstShare, 2/float64(len(w)-1))
	threshold, finerThreshold := s.excess.level(share), finer.excess.level(share)
	length, finerLength, stride := s.length, finer.length, w.stride(s.length)
	room := pairRooms.Get().(*[]excessPair)
	pairs := slices.Grow((*room)[:0], int(2*share*float64(len(w)/stride)))
	defer func() {
		*room = pairs
		pairRooms.Put(room)
	}()
	for end := len(w) - 1; end > 0; end -= stride {
		own, other := w.excess(end, length)-threshold, w.excess(end, finerLength)-finerThreshold
		if own > 0 || other > 0 {
			pairs = append(pairs, excessPair{end, max(0, own), max(0, other)})
		}
	}
	if s != finer {
		s.overlap = commonShare(pairs)
	}

	peaks := burstPeaks(pairs, length)
	var windowTotal, peakTotal float64
	for _, pair := range pairs {
		windowTotal += pair.own * float64(stride)
	}
	for _, peak := range peaks {
		peakTotal += peak
	}
	s.repeats, s.sparse = float64(length), threshold
	if peakTotal > 0 {
		s.repeats = min(s.repeats, windowTotal/peakTotal)
	}
	if len(peaks) >= enoughBursts {
		slices.Sort(peaks)
		s.sparse += peaks[len(peaks)-enoughBursts]
	}
}

// commonShare is the overlap of the two excesses, each scaled to a total of 1. Weighing by
// size lets the bursts that fill a queue count for more than those that barely pass.
func commonShare(pairs []excessPair) float64 {
	var own, finer, common float64
	for _, pair := range pairs {
		own += pair.own
		finer += pair.finer
	}
	if own == 0 || finer == 0 {
		return 0
	}
	for _, pair := range pairs {
		common += min(pair.own/own, pair.finer/finer)
	}
	return min(1, common)
}

// burstPeaks is the largest excess of each burst: a run of windows that touch or overlap.
// The pairs run backwards in time.
func burstPeaks(pairs []excessPair, length int) []float64 {
	var peaks []float64
	previous := math.MaxInt
	for _, pair := range pairs {
		if pair.own == 0 {
			continue
		}
		if previous-pair.end > length {
			peaks = append(peaks, 0)
		}
		peaks[len(peaks)-1] = max(peaks[len(peaks)-1], pair.own)
		previous = pair.end
	}
	return peaks
}
