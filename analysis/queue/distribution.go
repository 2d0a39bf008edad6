package queue

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// A Distribution is the law of the queue length over one replay. It is a histogram
// indexed by the top bits of each length, so its bins are under 1.6% wide at every
// size and nothing is sorted. Above and Level interpolate, for plots and fits;
// Overflow and Examine are exact.
type Distribution struct {
	Slots   int
	Mean    float64 // to within a bin
	Longest float64

	service float64
	work    float64  // in all
	floor   int      // the top bits of the shortest length told apart
	atLeast []uint32 // atLeast[i] counts the slots in bin i or above; bin 0 is the empty queue
	blocks  []block  // the whole replay in order, if it sampled every slot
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
	binCount  = (octavesBelow+40)<<binBits + 16
	lastFloor = 2046<<binBits - binCount // keeps every bin below infinity
)

func newDistribution(slots int, service float64) *Distribution {
	return &Distribution{Slots: slots, service: service, atLeast: make([]uint32, binCount+1),
		floor: max(0, min(lastFloor, int(math.Float64bits(math.Abs(service))>>binShift)-octavesBelow<<binBits))}
}

// binOf includes a bin's upper edge, so that a queue of exactly 5 is not above a buffer of 5.
func binOf(q float64, floor int) uint {
	bin := int((int64(math.Float64bits(q))-1)>>binShift) - floor
	return min(binCount-1, uint(bin&^(bin>>63))) // max(0, bin) would compile to a branch
}

func (d *Distribution) bin(q float64) int { return int(binOf(q, d.floor)) }

// edge is the lower edge of a bin.
func (d *Distribution) edge(bin int) float64 {
	if bin <= 1 {
		return 0
	}
	return min(d.Longest, math.Float64frombits(uint64(bin+d.floor)<<binShift))
}

// accumulate turns the count in each bin into the count in it or above.
func (d *Distribution) accumulate() {
	for bin := binCount - 1; bin >= 0; bin-- {
		if count := d.atLeast[bin]; count > 0 && bin > 0 {
			d.Mean += float64(count) * (d.edge(bin) + d.edge(bin+1)) / 2 / float64(d.Slots)
		}
		d.atLeast[bin] += d.atLeast[bin+1]
	}
}

// ReplayAt is the law of the queue that the given slots, in order, find on arrival.
func ReplayAt(x []float64, service float64, slots []int) *Distribution {
	d := newDistribution(len(slots), service)
	d.work = floats.Sum(x)
	q, k := 0.0, 0
	for _, slot := range slots {
		for ; k < slot; k++ {
			q = step(q, x[k]-service)
		}
		d.atLeast[d.bin(q)]++
		d.Longest = max(d.Longest, q)
	}
	d.accumulate()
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
