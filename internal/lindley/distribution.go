package lindley

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"mfq/internal/histogram"
)

// A Distribution is the law of the queue length over one replay, in bins under 1.6% wide.
// Above and Level interpolate, for plots and fits; Overflow and Examine are exact.
type Distribution struct {
	Slots   int
	Mean    float64 // to within a bin
	Longest float64

	service float64
	work    float64 // in all
	lengths *histogram.Histogram
	blocks  []block // the whole replay in order, if it sampled every slot
}

// A block is a few slots of a replay. The exact figures need only the blocks with a long queue.
type block struct {
	from, to     int
	before, peak float64 // the queue as the block starts, and the longest in it
}

func (d *Distribution) blocksOf(x []float64) []block {
	if len(d.blocks) == 0 || d.Slots != len(x) {
		return []block{{to: len(x), peak: math.Inf(1)}}
	}
	return d.blocks
}

const (
	binBits  = 6
	binShift = 52 - binBits
	// Bins start 56 octaves below the service per slot. No queue is shorter but the
	// empty one, since every length is a multiple of the service's last bit or so.
	octavesBelow = 56
	// The extra bins keep the lanes' histograms from lying a whole number of pages
	// apart, which a processor mistakes for the same address.
	binCount = (octavesBelow+40)<<binBits + 16
)

func newDistribution(slots int, service float64) *Distribution {
	return &Distribution{Slots: slots, service: service, lengths: histogram.New(histogram.NewBins(binBits, binCount, service, octavesBelow))}
}

// finish makes the counted lengths ready to be read.
func (d *Distribution) finish() {
	d.Longest = d.lengths.Highest
	for bin := binCount - 1; bin > 0; bin-- {
		if count := d.lengths.AtLeast[bin]; count > 0 {
			low, high := d.lengths.Span(bin)
			d.Mean += float64(count) * (low + high) / 2 / float64(d.Slots)
		}
	}
	d.lengths.Accumulate()
}

// ReplayAt is the law of the queue that the given slots, in order, find on arrival.
func ReplayAt(x []float64, service float64, slots []int) *Distribution {
	d := newDistribution(len(slots), service)
	d.work = floats.Sum(x)
	q, from := 0.0, 0
	for _, slot := range slots {
		q, _ = Advance(x[from:max(from, slot)], service, q)
		from = max(from, slot)
		d.lengths.Add(q)
	}
	d.finish()
	return d
}

// Above is P[Q > b].
func (d *Distribution) Above(b float64) float64 { return d.lengths.Above(b) }

// Level is the least b with P[Q > b] ≤ prob.
func (d *Distribution) Level(prob float64) float64 { return d.lengths.Level(prob) }

// Knee is the buffer at which the tail falls off a cliff (Gao and Rubin, §5), taken
// as the peak of b³·P[Q > b]: where its log-log slope passes −3 for good.
func (d *Distribution) Knee() float64 {
	var knee, best float64
	for bin := 2; bin < binCount && d.lengths.AtLeast[bin] > 0; bin++ {
		edge, _ := d.lengths.Span(bin)
		b := edge / d.Longest
		if weight := b * b * b * float64(d.lengths.AtLeast[bin]); weight > best {
			knee, best = edge, weight
		}
	}
	return knee
}

// EvidenceEpisodes is how many separate busy periods must pass a buffer before the
// replay's tail there counts as measured.
const EvidenceEpisodes = 5

// Examine runs x, the traffic that made d, again for what bins cannot tell. quantiles
// holds exactly the least b with P[Q > b] ≤ prob for each prob. evidence is the largest buffer
// that five busy periods reach: above it the replay describes a few bursts, not the traffic.
func (d *Distribution) Examine(x []float64, probs ...float64) (quantiles []float64, evidence float64) {
	return Quantiles(d, x, probs), Evidence(d, x)
}

// Quantiles is the first part of Examine.
func Quantiles(d *Distribution, x, probs []float64) []float64 {
	return d.lengths.Exact(probs, 1, func(_ int, pass *histogram.Pass) {
		var lengths []float64
		for _, b := range d.blocksOf(x) {
			if pass.Wants(b.peak) {
				lengths = d.rerun(x, b, lengths)
				pass.See(lengths, b.peak)
			}
		}
	})
}

// Evidence is the second part of Examine.
func Evidence(d *Distribution, x []float64) float64 {
	var highest [EvidenceEpisodes]float64 // peaks of busy periods, ascending
	var peak float64                      // of the one under way, if it is among them
	var lengths []float64
	endPeriod := func() {
		highest[0], peak = peak, 0
		slices.Sort(highest[:])
	}
	for _, b := range d.blocksOf(x) {
		if b.peak <= highest[0] && peak == 0 {
			continue
		}
		lengths = d.rerun(x, b, lengths)
		for _, q := range lengths {
			if q > highest[0] && q > peak {
				peak = q
			} else if peak > 0 && q == 0 {
				endPeriod()
			}
		}
	}
	if peak > 0 {
		endPeriod()
	}
	return highest[0]
}

// rerun is the queue after each slot of a block, in the room of reused.
func (d *Distribution) rerun(x []float64, b block, reused []float64) []float64 {
	lengths := append(reused[:0], x[b.from:b.to]...)
	q := b.before
	for k, work := range lengths {
		q = maskedStep(q, work-d.service)
		lengths[k] = q
	}
	return lengths
}
