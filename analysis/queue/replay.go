package queue

import (
	"math"
	"slices"
)

// step is Lindley's recursion, Q_k = max(0, Q_{k−1} + x_k − c). Masking by the sign
// bit avoids a branch, which suits several queues run at once. One queue alone is
// quicker with the branch, and the loops below spell it out.
func step(q, net float64) float64 {
	bits := math.Float64bits(q + net)
	return math.Float64frombits(bits &^ uint64(int64(bits)>>63))
}

// Advance runs x through a queue that holds start, and returns its last and its
// greatest length.
func Advance(x []float64, service, start float64) (last, longest float64) {
	q := start
	for _, work := range x {
		if q += work - service; q < 0 {
			q = 0
		} else if q > longest {
			longest = q
		}
	}
	return q, longest
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// evidenceEpisodes is how many separate busy periods must pass a buffer before the
// replay's tail there counts as measured.
const evidenceEpisodes = 5

// Examine runs x, the traffic that made d, again for what bins cannot tell. quantiles
// holds exactly the least b with P[Q > b] ≤ prob for each prob; only the bins with an
// answer are sorted. evidence is the largest buffer that evidenceEpisodes busy periods
// reach: above it the replay describes a few bursts, not the traffic.
func (d *Distribution) Examine(x []float64, probs ...float64) (quantiles []float64, evidence float64) {
	bins, ranks := make([]int, len(probs)), make([]int, len(probs))
	wanted, least := make([]bool, binCount), math.Inf(1)
	for i, prob := range probs {
		bins[i], ranks[i] = d.locate(prob)
		if wanted[bins[i]] = bins[i] > 0; bins[i] > 0 {
			least = min(least, d.edge(bins[i]))
		}
	}
	members := map[int][]float64{}
	var highest [evidenceEpisodes]float64 // peaks of busy periods, ascending
	var peak float64                      // of the one under way, if it is among them
	endPeriod := func() {
		highest[0], peak = peak, 0
		slices.Sort(highest[:])
	}
	for _, b := range d.blocksOf(x) {
		if b.peak <= min(least, highest[0]) && peak == 0 {
			continue
		}
		q := b.before
		for _, work := range x[b.from:b.to] {
			if q = step(q, work-d.service); q > highest[0] && q > peak {
				peak = q
			} else if peak > 0 && q == 0 {
				endPeriod()
			}
			if q > least && wanted[d.bin(q)] {
				members[d.bin(q)] = append(members[d.bin(q)], q)
			}
		}
	}
	if peak > 0 {
		endPeriod()
	}
	quantiles = make([]float64, len(probs))
	for i, bin := range bins {
		if values := members[bin]; len(values) > 0 {
			slices.Sort(values)
			quantiles[i] = values[len(values)-1-ranks[i]]
		}
	}
	return quantiles, highest[0]
}

// A BusyPeriod is a run of slots [Start, End) that end with work queued.
type BusyPeriod struct {
	Start, End int
	Peak       float64
}

// LongestBusyPeriods returns at most count busy periods, the longest first.
func LongestBusyPeriods(x []float64, service float64, count int) []BusyPeriod {
	var longest []BusyPeriod
	keep := func(p BusyPeriod) {
		at := len(longest)
		for at > 0 && longest[at-1].End-longest[at-1].Start < p.End-p.Start {
			at--
		}
		if at < count {
			longest = slices.Insert(longest, at, p)[:min(count, len(longest)+1)]
		}
	}
	for k := 0; k < len(x); k++ {
		if x[k] <= service {
			continue
		}
		p := BusyPeriod{Start: k}
		for q := 0.0; k < len(x); k++ {
			if q += x[k] - service; q <= 0 {
				break
			}
			if q > p.Peak {
				p.Peak = q
			}
		}
		p.End = k
		keep(p)
	}
	return longest
}
