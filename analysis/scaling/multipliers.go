package scaling

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Multipliers describes A = (L − R)/(L + R), where L and R are the work in two
// neighbouring blocks that are not both empty (Ribeiro et al., §3).
type Multipliers struct {
	Scale int // slots in one block
	// Shape is the p of the Beta(p, p) law that an MWM gives A, from E(L − R)² / E(L + R)² = 1/(2p + 1).
	Shape float64
	// Density is that of A between neighbouring Edges, and Beta is that of the law.
	Edges, Density, Beta []float64
}

const (
	multiplierBins   = 21 // odd, so that an even split is in the middle of one
	leastMultipliers = 100
)

// MeasureMultipliers returns the multipliers at each dyadic scale that has enough of them.
func MeasureMultipliers(x []float64) (all []Multipliers, err error) {
	if len(x) > 0 && slices.Min(x) < 0 {
		return nil, errors.New("multipliers need traffic that is never negative")
	}
	scratch := make([]float64, len(x)/2)
	for scale := 1; len(x) >= 2*leastMultipliers; scale *= 2 {
		if m, ok := multipliersOf(x, scale); ok {
			all = append(all, m)
		}
		x = sumPairs(scratch, x, 0)
	}
	if all == nil {
		return nil, fmt.Errorf("multipliers need %d pairs of slots with traffic: use a longer trace or a shorter slot", leastMultipliers)
	}
	return all, nil
}

func multipliersOf(blocks []float64, scale int) (Multipliers, bool) {
	m := Multipliers{Scale: scale, Edges: floats.Span(make([]float64, multiplierBins+1), -1, 1), Density: make([]float64, multiplierBins)}
	var details, sums, count float64
	for k := 0; k+1 < len(blocks); k += 2 {
		if left, right := blocks[k], blocks[k+1]; left+right > 0 {
			m.Density[min(multiplierBins-1, int(left/(left+right)*multiplierBins))]++
			details, sums, count = details+square(left-right), sums+square(left+right), count+1
		}
	}
	if count < leastMultipliers {
		return m, false
	}
	floats.Scale(multiplierBins/(2*count), m.Density)
	m.Shape = max(0.01, min(1e5, (sums/details-1)/2)) // beyond these, all or nothing, or constant
	law := distuv.Beta{Alpha: m.Shape, Beta: m.Shape}
	for i := range m.Density {
		m.Beta = append(m.Beta, (law.CDF(float64(i+1)/multiplierBins)-law.CDF(float64(i)/multiplierBins))*multiplierBins/2)
	}
	return m, true
}
