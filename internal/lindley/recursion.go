// Package lindley is the queue of work in slots, served at a constant rate:
//
//	Q_k = max(0, Q_{k−1} + x_k − c)
//
// Time is in slots.
package lindley

import (
	"iter"
	"math"

	"mfq/internal/ranking"
)

// step is the recursion, given x_k − c.
func step(q, net float64) float64 {
	if q+net < 0 {
		return 0
	}
	return q + net
}

// maskedStep is step without a branch, which suits several queues run at once, and one that is often empty.
func maskedStep(q, net float64) float64 {
	bits := math.Float64bits(q + net)
	return math.Float64frombits(bits &^ uint64(int64(bits)>>63))
}

// Advance runs x through a queue that holds start, and returns its last and its
// greatest length.
func Advance(x []float64, service, start float64) (last, longest float64) {
	q := start
	for _, work := range x {
		q = step(q, work-service)
		if q > longest {
			longest = q
		}
	}
	return q, longest
}

// Admitted is the part of each slot's work that a queue holding at most limit lets in.
// An unlimited queue that is fed with it never passes the limit, even by rounding.
func Admitted(x []float64, service, limit float64) []float64 {
	admitted, q := make([]float64, len(x)), 0.0
	for k, work := range x {
		if step(q, work-service) > limit {
			work = min(work, service+(limit-q))
		}
		for work > service && step(q, work-service) > limit {
			work = math.Nextafter(work, service)
		}
		admitted[k], q = work, step(q, work-service)
	}
	return admitted
}

// Backlog returns the exact mean queue, and for each buffer b the share of work that is late:
// Σ min(x_k, max(0, Q_k − b)) / Σ x_k.
func Backlog(x []float64, service float64, buffers ...float64) (mean float64, late []float64) {
	late = make([]float64, len(buffers))
	var q, total float64
	for _, work := range x {
		total += work
		q = step(q, work-service)
		if q == 0 {
			continue
		}
		mean += q
		for i, b := range buffers {
			late[i] += lateWork(work, q, b)
		}
	}
	for i := range late {
		if total > 0 {
			late[i] = min(1, late[i]/total)
		}
	}
	return mean / float64(max(1, len(x))), late
}

func lateWork(work, q, buffer float64) float64 {
	if q > buffer && work > 0 {
		return min(work, q-buffer)
	}
	return 0
}

// A BusyPeriod is a run of slots [Start, End) that end with work queued.
type BusyPeriod struct {
	Start, End int
	Peak       float64
}

// A Period is a busy period, with what it does to a buffer.
type Period struct {
	BusyPeriod
	PeakAt int
	// Over counts the slots that pass the buffer or lose work, of which the last ends at OverUntil.
	Over, OverUntil int
	// Excess is the work that is late or lost.
	Excess float64
}

// Periods visits the busy periods of x from the slot from on, where the queue is empty.
// Work above the buffer is late, and work above the limit, which may be +Inf, is lost.
func Periods(x []float64, from int, service, buffer, limit float64) iter.Seq[Period] {
	buffer = min(buffer, limit)
	return func(yield func(Period) bool) {
		for k := from; k < len(x); k++ {
			if x[k] <= service {
				continue
			}
			var peak, excess float64
			start, peakAt, over, overUntil := k, k, 0, 0
			for q := 0.0; k < len(x); k++ {
				q += x[k] - service
				if q <= 0 {
					break
				}
				if q > peak {
					peak, peakAt = q, k
				}
				if q <= buffer {
					continue
				}
				over, overUntil = over+1, k+1
				excess += lateWork(x[k], q, buffer)
				if q > limit {
					q = limit
				}
			}
			if !yield(Period{BusyPeriod{start, k, peak}, peakAt, over, overUntil, excess}) {
				return
			}
		}
	}
}

// Top returns the count busy periods of an unlimited queue that score highest, the highest first.
func Top(x []float64, service float64, count int, score func(BusyPeriod) float64) []Period {
	top := ranking.New[Period](count)
	for p := range Periods(x, 0, service, math.Inf(1), math.Inf(1)) {
		if s := score(p.BusyPeriod); s > top.Floor {
			top.Add(p, s)
		}
	}
	return top.Items
}

// Longest returns at most count busy periods, the longest first.
func Longest(x []float64, service float64, count int) (longest []BusyPeriod) {
	for _, p := range Top(x, service, count, func(p BusyPeriod) float64 { return float64(p.End - p.Start) }) {
		longest = append(longest, p.BusyPeriod)
	}
	return longest
}
