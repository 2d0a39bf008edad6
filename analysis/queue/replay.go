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

// Exceedance is the exact share of slots that end with more than buffer queued, and
// the number of busy periods in which that happens.
func Exceedance(x []float64, service, buffer float64) (share float64, episodes int) {
	var q float64
	var over, counted int
	for _, work := range x {
		if q += work - service; q <= 0 {
			q, counted = 0, 0
			continue
		}
		above := oneIf(q > buffer)
		over, episodes, counted = over+above, episodes+above&^counted, counted|above
	}
	return float64(over) / float64(max(1, len(x))), episodes
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Loss is the share of work that a queue holding at most buffer turns away.
func Loss(x []float64, service, buffer float64) float64 {
	var q, lost, total float64
	for _, work := range x {
		total += work
		if q += work - service; q < 0 {
			q = 0
		} else if q > buffer {
			lost += q - buffer
			q = buffer
		}
	}
	if total <= 0 {
		return 0
	}
	return min(1, lost/total)
}

// Quantiles gives the exact least b with P[Q > b] ≤ prob for each prob. It runs x,
// the traffic that made d, again, and sorts only the bins that hold an answer.
func (d *Distribution) Quantiles(x []float64, probs ...float64) []float64 {
	bins, ranks := make([]int, len(probs)), make([]int, len(probs))
	wanted, least := make([]bool, binCount), math.Inf(1)
	for i, prob := range probs {
		bins[i], ranks[i] = d.locate(prob)
		if wanted[bins[i]] = bins[i] > 0; bins[i] > 0 {
			least = min(least, d.edge(bins[i]))
		}
	}
	members := map[int][]float64{}
	var q float64
	for _, work := range x {
		if q += work - d.service; q < 0 {
			q = 0
		} else if q > least && wanted[d.bin(q)] {
			members[d.bin(q)] = append(members[d.bin(q)], q)
		}
	}
	answers := make([]float64, len(probs))
	for i, bin := range bins {
		if values := members[bin]; len(values) > 0 {
			slices.Sort(values)
			answers[i] = values[len(values)-1-ranks[i]]
		}
	}
	return answers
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
