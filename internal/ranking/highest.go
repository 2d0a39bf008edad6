package ranking

import (
	"math"
	"math/rand/v2"
)

// Highest keeps the highest of many positive values, where they are too many for a Top.
type Highest struct {
	// Floor is what a value must pass to matter. It only rises.
	Floor float64

	values []float64
	count  int
}

// NewHighest returns a Highest that knows so many values.
func NewHighest(count int) *Highest { return &Highest{count: count} }

// Add shows it a value.
func (h *Highest) Add(v float64) {
	if v > h.Floor {
		h.keep(v)
	}
}

func (h *Highest) keep(v float64) {
	h.values = append(h.values, v)
	if len(h.values) >= 2*h.count {
		h.Floor = h.At(h.count - 1)
		h.values = h.values[:h.count]
	}
}

// At is the value that has so many before it in falling order, or 0 if there are too few. It moves
// those to the front, by Hoare's selection.
func (h *Highest) At(rank int) float64 {
	if rank >= len(h.values) {
		return 0
	}
	for values := h.values; ; {
		pivot := values[rand.IntN(len(values))]
		above := moveAbove(values, pivot)
		if rank < above {
			values = values[:above]
			continue
		}
		notBelow := above + moveAbove(values[above:], math.Nextafter(pivot, 0))
		if rank < notBelow {
			return pivot
		}
		values, rank = values[notBelow:], rank-notBelow
	}
}

// moveAbove puts the values that are above a limit first, and counts them. It has no branch to mispredict.
func moveAbove(values []float64, limit float64) (count int) {
	for i, v := range values {
		values[i], values[count] = values[count], v
		count += int((math.Float64bits(limit) - math.Float64bits(v)) >> 63)
	}
	return count
}
