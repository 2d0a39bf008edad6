package lindley

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Overflow is exactly the share of slots that end with more than buffer queued, and the
// share of work that a queue holding at most buffer turns away.
func Overflow(x []float64, service, buffer float64) (above, lost float64) {
	return (&Distribution{service: service, work: floats.Sum(x)}).Overflow(x, buffer)
}

// Overflow is the function of that name for x, the traffic that made d, and is quicker.
func (d *Distribution) Overflow(x []float64, buffer float64) (above, lost float64) {
	var t queuePairs
	waiting, running := inLanes(d.blocksOf(x)), [lanes][]float64{}
	for {
		n, busy := blockSlots, false
		for lane := range lanes {
			for ; len(running[lane]) == 0 && len(waiting[lane]) > 0; waiting[lane] = waiting[lane][1:] {
				b := &waiting[lane][0]
				if t.limited[lane] != t.unlimited[lane] {
					running[lane] = x[b.from:b.to]
				} else if b.peak > buffer {
					running[lane], t.limited[lane], t.unlimited[lane] = x[b.from:b.to], b.before, b.before
				}
			}
			if len(running[lane]) > 0 {
				n, busy = min(n, len(running[lane])), true
			}
		}
		if !busy {
			break
		}
		next := [lanes][]float64{idle[:n], idle[:n], idle[:n], idle[:n]}
		for lane, rest := range running {
			if len(rest) > 0 {
				next[lane], running[lane] = rest[:n], rest[n:]
			}
		}
		t.advance(&next, d.service, max(0, buffer))
	}
	if d.work > 0 {
		lost = min(1, floats.Sum(t.turnedAway[:])/d.work)
	}
	return float64(t.over[0]+t.over[1]+t.over[2]+t.over[3]) / float64(max(1, len(x))), lost
}

// idle keeps a lane empty once it has no more to do.
var idle = slices.Repeat([]float64{math.Inf(-1)}, blockSlots)

// inLanes cuts blocks into about equal parts that each start with an empty queue.
func inLanes(blocks []block) (parts [lanes][]block) {
	for lane := range parts {
		end := len(blocks) / (lanes - lane)
		for end < len(blocks) && blocks[end].before > 0 {
			end++
		}
		parts[lane], blocks = blocks[:end], blocks[end:]
	}
	return parts
}

// queuePairs are, for each lane, a queue that holds at most a buffer and one with no limit.
type queuePairs struct {
	limited, unlimited, turnedAway [lanes]float64
	over                           [lanes]int // slots that end with the second above the buffer
}

func (t *queuePairs) advancePortable(x *[lanes][]float64, service, buffer float64) {
	for lane, slots := range x {
		limited, unlimited := t.limited[lane], t.unlimited[lane]
		for _, work := range slots {
			limited = maskedStep(limited, work-service)
			unlimited = maskedStep(unlimited, work-service)
			if unlimited > buffer {
				t.over[lane]++
			}
			if limited > buffer {
				t.turnedAway[lane] += limited - buffer
				limited = buffer
			}
			if work == idle[0] {
				break
			}
		}
		t.limited[lane], t.unlimited[lane] = limited, unlimited
	}
}
