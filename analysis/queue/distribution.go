package queue

import (
	"math"
	"sort"
	"sync"
)

// A Distribution is the law of the queue length over one replay. It is a histogram
// indexed by the top bits of each length, so its bins are under 1.6% wide at every
// size and nothing is sorted. Above and Level interpolate, for plots and fits;
// Exceedance and Quantiles are exact.
type Distribution struct {
	Slots   int
	Mean    float64
	Longest float64

	service float64
	floor   int      // the top bits of the shortest length told apart
	atLeast []uint32 // atLeast[i] counts the slots in bin i or above; bin 0 is the empty queue
}

const (
	binBits  = 6
	binShift = 52 - binBits
	// Bins reach from 2^-40 to 2^40 slots' worth of service.
	binOctaves = 40
	binCount   = 2 * binOctaves << binBits
	// Replays shorter than this are not worth a second core.
	splitSlots = 1 << 16
)

func newDistribution(slots int, service float64) *Distribution {
	return &Distribution{Slots: slots, service: service, atLeast: make([]uint32, binCount+1),
		floor: max(0, int(math.Float64bits(math.Abs(service))>>binShift)-binOctaves<<binBits)}
}

// bin includes its upper edge, so that a queue of exactly 5 is not above a buffer of 5.
func (d *Distribution) bin(q float64) int {
	bits := int64(math.Float64bits(q))
	return min(binCount-1, max(int((bits-1)>>binShift)-d.floor, oneIf(bits != 0)))
}

// edge is the lower edge of a bin.
func (d *Distribution) edge(bin int) float64 {
	if bin <= 1 {
		return 0
	}
	return min(d.Longest, math.Float64frombits(uint64(bin+d.floor)<<binShift))
}

// A tally is a histogram in the making.
type tally struct {
	counts     [binCount]uint32
	sum        float64
	longestBit uint64 // lengths are not negative, so their bits sort as they do
}

// run adds x to the tally and returns the last length.
func (t *tally) run(d *Distribution, x []float64, q float64) float64 {
	service, sum, longest := d.service, t.sum, t.longestBit
	for _, work := range x {
		q = step(q, work-service)
		t.counts[d.bin(q)]++
		sum += q
		longest = max(longest, math.Float64bits(q))
	}
	t.sum, t.longestBit = sum, longest
	return q
}

// Replay runs x through the queue, starting empty.
//
// A long x is run in two halves at once, the second as if it started empty. That
// is wrong only until the true queue first empties, and that stretch is then redone.
func Replay(x []float64, service float64) *Distribution {
	d := newDistribution(len(x), service)
	var first, second, wrong tally
	if len(x) < splitSlots {
		first.run(d, x, 0)
	} else {
		rest := x[len(x)/2:]
		var wg sync.WaitGroup
		wg.Go(func() { second.run(d, rest, 0) })
		carried := first.run(d, x[:len(x)/2], 0)
		stretch := 0
		for q := carried; q > 0 && stretch < len(rest); stretch++ {
			q = step(q, rest[stretch]-service)
		}
		first.run(d, rest[:stretch], carried)
		wrong.run(d, rest[:stretch], 0)
		wg.Wait()
	}
	for i := binCount - 1; i >= 0; i-- {
		d.atLeast[i] = d.atLeast[i+1] + first.counts[i] + second.counts[i] - wrong.counts[i]
	}
	d.Mean = (first.sum + second.sum - wrong.sum) / float64(max(1, len(x)))
	d.Longest = math.Float64frombits(max(first.longestBit, second.longestBit))
	return d
}

// ReplayAt is the law of the queue that the given slots, in order, find on arrival.
func ReplayAt(x []float64, service float64, slots []int) *Distribution {
	d := newDistribution(len(slots), service)
	q, k := 0.0, 0
	for _, slot := range slots {
		for ; k < slot; k++ {
			q = step(q, x[k]-service)
		}
		d.atLeast[d.bin(q)]++
		d.Mean += q / float64(len(slots))
		d.Longest = max(d.Longest, q)
	}
	for i := binCount - 1; i >= 0; i-- {
		d.atLeast[i] += d.atLeast[i+1]
	}
	return d
}

// Above is P[Q > b].
func (d *Distribution) Above(b float64) float64 {
	if b >= d.Longest {
		return 0
	}
	bin := max(1, d.bin(b))
	lo, hi := d.edge(bin), d.edge(bin+1)
	inside := float64(d.atLeast[bin]-d.atLeast[bin+1]) * max(0, min(1, (hi-b)/(hi-lo)))
	return max(1, float64(d.atLeast[bin+1])+inside) / float64(d.Slots)
}

// locate finds the bin of the least b with P[Q > b] ≤ prob, and how many of that
// bin's members lie above b.
func (d *Distribution) locate(prob float64) (bin, rank int) {
	// The nudge keeps 0.29 × 100 from rounding down to 28.
	allowed := uint32(max(0, min(1, prob))*float64(d.Slots) + 1e-7)
	bin = sort.Search(binCount, func(i int) bool { return d.atLeast[i+1] <= allowed })
	return bin, int(allowed - d.atLeast[bin+1])
}

// Level is the least b with P[Q > b] ≤ prob.
func (d *Distribution) Level(prob float64) float64 {
	bin, rank := d.locate(prob)
	if bin == 0 {
		return 0
	}
	lo, hi := d.edge(bin), d.edge(bin+1)
	return hi - (hi-lo)*float64(rank)/float64(d.atLeast[bin]-d.atLeast[bin+1])
}

// EvidenceEpisodes is how many separate busy periods must pass a buffer before the
// replay's tail there counts as measured.
const EvidenceEpisodes = 5

// Evidence is the largest buffer that EvidenceEpisodes busy periods reach. Above it
// the replay describes a few bursts, not the traffic.
func Evidence(x []float64, service float64) float64 {
	var highest [EvidenceEpisodes]float64 // ascending
	var q, peak float64
	keep := func() {
		highest[0] = peak
		sort.Float64s(highest[:])
		peak = 0
	}
	for _, work := range x {
		if q = step(q, work-service); q > highest[0] {
			peak = max(peak, q)
		} else if peak > 0 && q == 0 {
			keep()
		}
	}
	if peak > 0 {
		keep()
	}
	return highest[0]
}
