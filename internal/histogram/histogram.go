// Package histogram counts values that are not negative by the top bits of their floats. The bins
// have the same relative width at every size, and nothing is sorted.
package histogram

import (
	"math"
	"sort"
)

// Bins number the values. Bin 0 holds zero, and whatever is too small to tell from it. The last
// holds whatever is too large.
type Bins struct {
	Shift uint  // the low bits that are ignored
	Floor int64 // the top bits of bin 0
	Count int
}

// NewBins has 2^bits bins to an octave, and starts some octaves below a typical value.
func NewBins(bits uint, count int, typical float64, octavesBelow int64) Bins {
	shift := 52 - bits
	belowInfinity := 2046<<bits - int64(count)
	floor := bitsOf(math.Abs(typical))>>shift - octavesBelow<<bits
	return Bins{shift, max(0, min(belowInfinity, floor)), count}
}

func bitsOf(v float64) int64 { return int64(math.Float64bits(v)) }

// Of is the bin of v. A bin includes its upper edge, so that a queue of exactly 5 is not above a buffer of 5.
func (b Bins) Of(v float64) int {
	bin := (bitsOf(v)-1)>>(b.Shift&63) - b.Floor
	return int(min(int64(b.Count-1), bin&^(bin>>63))) // max(0, bin) would compile to a branch
}

// Edge is the lower edge of a bin.
func (b Bins) Edge(bin int) float64 {
	return math.Float64frombits(uint64(int64(bin)+b.Floor) << b.Shift)
}

// RoundUp is the upper edge of the bin that holds v, with 2^bits bins to an octave.
func RoundUp(v float64, bits uint) float64 {
	shift := 52 - bits
	return math.Float64frombits((math.Float64bits(v) + 1<<shift - 1) >> shift << shift)
}

// A Histogram is filled with the count in each bin, and is read after Accumulate.
type Histogram struct {
	Bins
	// AtLeast is then the count in each bin or a higher one.
	AtLeast []int
	// Highest is the greatest value.
	Highest float64
}

// New returns an empty Histogram.
func New(bins Bins) *Histogram { return &Histogram{Bins: bins, AtLeast: make([]int, bins.Count+1)} }

// Add counts one value.
func (h *Histogram) Add(v float64) {
	h.AtLeast[h.Of(v)]++
	if v > h.Highest {
		h.Highest = v
	}
}

// Merge adds the counts of another histogram with the same bins.
func (h *Histogram) Merge(other *Histogram) {
	for bin, count := range other.AtLeast {
		h.AtLeast[bin] += count
	}
	h.Highest = max(h.Highest, other.Highest)
}

// Accumulate turns the count in each bin into the count in it or above.
func (h *Histogram) Accumulate() {
	for bin := h.Count - 1; bin >= 0; bin-- {
		h.AtLeast[bin] += h.AtLeast[bin+1]
	}
}

// Total is the number of values.
func (h *Histogram) Total() int { return h.AtLeast[0] }

// In is the number of values in a bin.
func (h *Histogram) In(bin int) int { return h.AtLeast[bin] - h.AtLeast[bin+1] }

// Span is the part of a bin that can hold values.
func (h *Histogram) Span(bin int) (low, high float64) {
	high = min(h.Highest, h.Edge(bin+1))
	if bin > 1 {
		low = min(h.Highest, h.Edge(bin))
	}
	return low, high
}

// Above is the share of the values above v, interpolated within a bin.
func (h *Histogram) Above(v float64) float64 {
	if v >= h.Highest {
		return 0
	}
	bin := max(1, h.Of(v))
	low, high := h.Span(bin)
	inside := float64(h.In(bin)) * max(0, min(1, (high-v)/(high-low)))
	return max(1, float64(h.AtLeast[bin+1])+inside) / float64(h.Total())
}

// locate finds the bin of the least value that at most a share of them exceed, and how many
// of that bin's members are above it.
func (h *Histogram) locate(share float64) (bin, rank int) {
	// The nudge keeps 0.29 × 100 from rounding down to 28.
	allowed := int(max(0, min(1, share))*float64(h.Total()) + 1e-7)
	bin = sort.Search(h.Count, func(i int) bool { return h.AtLeast[i+1] <= allowed })
	return bin, allowed - h.AtLeast[bin+1]
}

// Level is the least value that at most a share of them exceed, interpolated within a bin.
func (h *Histogram) Level(share float64) float64 {
	bin, rank := h.locate(share)
	if bin == 0 {
		return 0
	}
	low, high := h.Span(bin)
	return high - (high-low)*float64(rank)/float64(h.In(bin))
}

// Ceiling is Level, rounded up to the edge of its bin.
func (h *Histogram) Ceiling(share float64) float64 {
	bin, _ := h.locate(share)
	if bin == 0 {
		return 0
	}
	_, high := h.Span(bin)
	return high
}
