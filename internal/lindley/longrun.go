package lindley

import (
	"math"
	"slices"

	"mfq/internal/histogram"
)

const (
	// LongRunEpisodes is how many busy periods must pass a buffer for a long run's tail there to count as measured.
	LongRunEpisodes = 10
	// A long run has 2^LongRunBits bins an octave, from 2⁻²⁴ to 2⁴⁰ times the mean work in a slot.
	LongRunBits = 5
	longRunBins = 64 << LongRunBits
)

// A LongRun carries a queue through traffic that comes in pieces, and keeps none of them.
type LongRun struct {
	Bins histogram.Bins
	// Sum is that of the queue's lengths, and LongestBusy the slots in the longest busy period.
	Sum         float64
	LongestBusy int64

	service, queue float64
	busy           int64                  // the slots in the current busy period
	peak           int64                  // the bits of its longest queue
	peaks          [LongRunEpisodes]int64 // of the highest busy periods, ascending
}

// NewLongRun starts with an empty queue.
func NewLongRun(mean, service float64) *LongRun {
	return &LongRun{Bins: histogram.NewBins(LongRunBits, longRunBins, mean, 24), service: service}
}

// EndWarmUp forgets the lengths and peaks so far.
func (r *LongRun) EndWarmUp() { r.Sum, r.peaks = 0, [LongRunEpisodes]int64{} }

// Evidence is the largest buffer that LongRunEpisodes busy periods have reached.
func (r *LongRun) Evidence() float64 { return math.Float64frombits(uint64(r.peaks[0])) }

// Run adds to total the slots of x that end with a queue in each bin. It masks instead of branching,
// since whether the queue is empty cannot be predicted. Queues are compared by their bits, which are in the same order.
func (r *LongRun) Run(x, total []float64) {
	var counts [2 * longRunBins]uint32 // the upper half takes the empty slots
	q, peak, busy, longest, sum := r.queue, r.peak, r.busy, r.LongestBusy, 0.0
	service := r.service
	bins := histogram.Bins{Shift: 52 - LongRunBits, Floor: r.Bins.Floor, Count: longRunBins} // with constants, for the compiler
	for _, work := range x {
		q = maskedStep(q, work-service)
		bits := int64(math.Float64bits(q))
		empty := (bits - 1) >> 63
		counts[(int64(bins.Of(q))|empty&longRunBins)&(2*longRunBins-1)]++
		if peak&empty > r.peaks[0] {
			r.peaks[0] = peak
			slices.Sort(r.peaks[:])
		}
		rise := bits - peak
		peak = (peak + rise&^(rise>>63)) &^ empty
		busy = (busy + 1) &^ empty
		sum += q
		if busy > longest {
			longest = busy
		}
	}
	for bin, count := range counts[:longRunBins] {
		total[bin] += float64(count)
	}
	r.queue, r.peak, r.busy, r.LongestBusy = q, peak, busy, longest
	r.Sum += sum
}
