package fifo

import (
	"math"
	"slices"
	"sort"
	"sync"
)

// mostSorted bounds the values that are held to find one level.
var mostSorted = 1 << 18

// A hunt is the search for one order statistic of V among the bit patterns from low up to
// low + 2^shift, which hold count values. It wants the one with rank values above it.
type hunt struct {
	low         int64
	shift       int
	count, rank int
}

// A catch is what a pass found in a hunt's range: the values or, if they are too many, their
// counts in narrower ranges.
type catch struct {
	values []float64
	counts []int
}

const narrowing = 14 // bits a pass

// Levels gives, for each share, exactly the least b such that at most that share of arrivals find more.
func (r *Replay) Levels(shares ...float64) []float64 {
	hunts := make([]hunt, len(shares))
	for i, share := range shares {
		// The nudge keeps 0.29 × 100 from rounding down to 28.
		allowed := min(r.log.Len()-1, int(share*float64(r.log.Len())+1e-7))
		bin := sort.Search(binCount, func(k int) bool { return r.atLeast[k+1] <= allowed })
		if bin > 1 { // bin 1 is rounding error, 80 octaves below the work
			hunts[i] = hunt{bitsOf(r.edge(bin)), binShift, r.atLeast[bin] - r.atLeast[bin+1], allowed - r.atLeast[bin+1]}
		}
	}
	for slices.ContainsFunc(hunts, func(h hunt) bool { return h.shift > 0 }) {
		var halves [2][]catch
		var wg sync.WaitGroup
		for half := range halves {
			wg.Go(func() { halves[half] = r.gather(hunts, half, len(halves)) })
		}
		wg.Wait()
		for i := range hunts {
			hunts[i].narrow(halves[0][i], halves[1][i])
		}
	}
	levels := make([]float64, len(shares))
	for i, h := range hunts {
		levels[i] = math.Float64frombits(uint64(h.low))
	}
	return levels
}

// gather looks for the hunts' values in every so many stretches.
func (r *Replay) gather(hunts []hunt, first, every int) []catch {
	catches, reader := make([]catch, len(hunts)), r.log.Reader()
	for i, h := range hunts {
		if h.shift > 0 && h.count > mostSorted {
			catches[i].counts = make([]int, 1<<narrowing)
		}
	}
	for at := first; at < len(r.stretches); at += every {
		var found []float64
		for i, h := range hunts {
			if h.shift == 0 || bitsOf(r.stretches[at].highest) < h.low {
				continue
			}
			if found == nil {
				found, _ = r.rerun(reader, r.stretches[at])
			}
			low, width, c := h.low, uint64(1)<<h.shift, &catches[i]
			for _, v := range found {
				switch offset := uint64(bitsOf(v) - low); {
				case offset >= width:
				case c.counts != nil:
					c.counts[offset>>max(0, h.shift-narrowing)]++
				default:
					c.values = append(c.values, v)
				}
			}
		}
	}
	return catches
}

func (h *hunt) narrow(a, b catch) {
	if a.counts == nil {
		if values := slices.Concat(a.values, b.values); h.rank < len(values) {
			slices.Sort(values)
			h.low = bitsOf(values[len(values)-1-h.rank])
		}
		h.shift = 0
		return
	}
	h.shift = max(0, h.shift-narrowing)
	for k := len(a.counts) - 1; k >= 0; k-- {
		if h.count = a.counts[k] + b.counts[k]; h.rank < h.count {
			h.low += int64(k) << h.shift
			return
		}
		h.rank -= h.count
	}
}

// Waits summarise how long the arrivals wait before their own service starts, in seconds.
type Waits struct {
	Mean, Median, P99, P999, Longest float64
}

// Waits are exact.
func (r *Replay) Waits() Waits {
	v := r.Levels(0.5, 1e-2, 1e-3, 0)
	return Waits{r.Mean / r.Rate, v[0] / r.Rate, v[1] / r.Rate, v[2] / r.Rate, v[3] / r.Rate}
}
