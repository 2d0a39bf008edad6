package fitting

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"mfq/internal/hugepages"
)

// splitSums sum the powers of A = (L − R)/(L + R) = 2r − 1, where L and R are the work in the
// halves of a block that is not empty. In a cascade, all of them are independent draws from one law.
type splitSums struct{ count, a2, a4, a6, a8 float64 }

func (s *splitSums) add(a float64) {
	a2 := a * a
	a4 := a2 * a2
	*s = s.plus(splitSums{1, a2, a4, a4 * a2, a4 * a4})
}

func (s splitSums) plus(t splitSums) splitSums {
	return splitSums{s.count + t.count, s.a2 + t.a2, s.a4 + t.a4, s.a6 + t.a6, s.a8 + t.a8}
}

// meanSquare is E A², and varianceOfSquare is Var A².
func (s splitSums) meanSquare() float64 { return s.a2 / s.count }
func (s splitSums) varianceOfSquare() float64 {
	return max(0, s.a4/s.count-s.meanSquare()*s.meanSquare())
}

// leastSplits is the fewest from which one scale is judged.
const leastSplits = 100

// sumSplits has an entry for blocks of 2, 4, 8, … slots. It leaves out the coarsest scales
// if all their splits are even, as they are above the roots of a row of trees.
func sumSplits(x []float64) ([]splitSums, error) {
	if slices.Min(x) < 0 {
		return nil, errors.New("the trace has negative slots, so it has no multipliers to estimate from")
	}
	room := hugepages.Borrow(len(x))
	defer hugepages.Return(room)
	var scales []splitSums
	for ; len(x) >= 2; x = room[:len(x)/2] {
		var s splitSums
		for k := range len(x) / 2 {
			left, right := x[2*k], x[2*k+1]
			if left+right > 0 {
				s.add((left - right) / (left + right))
			}
			room[k] = left + right
		}
		scales = append(scales, s)
	}
	if len(scales) < 2 || scales[1].count < leastSplits {
		return nil, fmt.Errorf("an estimate from the multipliers needs %d blocks of 4 slots with traffic: use a longer trace or a shorter slot", leastSplits)
	}
	const even = 1e-12 // A², allowing for values that were rounded
	for len(scales) > 0 && scales[len(scales)-1].a2 <= even*scales[len(scales)-1].count {
		scales = scales[:len(scales)-1]
	}
	if len(scales) == 0 {
		return nil, errors.New("every split of the trace is even, so it has no multipliers to estimate from")
	}
	return scales, nil
}

// compareScales tests whether E A² is the same at every scale with enough splits, by χ² at the
// 0.1% level. It also returns the scales at which that is least and greatest, the finer first.
func compareScales(scales []splitSums, all splitSums) (alike bool, finer, coarser int) {
	var misfit, freedom float64
	least, most := 0, 0
	for j, s := range scales {
		if s.count < leastSplits {
			break
		}
		misfit += s.count * math.Pow(s.meanSquare()-all.meanSquare(), 2)
		freedom++
		if s.meanSquare() < scales[least].meanSquare() {
			least = j
		}
		if s.meanSquare() > scales[most].meanSquare() {
			most = j
		}
	}
	limit := distuv.ChiSquared{K: max(1, freedom-1)}.Quantile(0.999)
	return misfit <= limit*all.varianceOfSquare(), min(least, most), max(least, most)
}
