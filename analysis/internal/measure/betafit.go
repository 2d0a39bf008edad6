package measure

import (
	"errors"
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"

	"mfq/analysis/scaling"
)

// A BetaCascade has Beta(α, α) multipliers, so that τ₀(q) = −log₂ E r^q and
// c(q) = m^q 2^(N(q − τ₀(q))). N, the levels, need not be whole.
type BetaCascade struct{ Alpha, Levels, Mean float64 }

// highestOrder bounds the moments that a cascade is fitted to.
const highestOrder = 20.0

func betaTau0(alpha, q float64) float64 {
	return (mathext.Lbeta(alpha, alpha) - mathext.Lbeta(alpha+q, alpha)) / math.Ln2
}

func (c BetaCascade) At(orders []float64) scaling.Function {
	f := scaling.Function{Q: orders}
	for _, q := range orders {
		tau0 := betaTau0(c.Alpha, q)
		f.Tau0, f.LogC = append(f.Tau0, tau0), append(f.LogC, q*math.Log(c.Mean)+c.Levels*math.Ln2*(q-tau0))
	}
	return f
}

// FitBetaCascade fits α to τ₀(q), and then N to ln c(q), by least squares over the orders that can be trusted.
func FitBetaCascade(f scaling.Function, mean float64) (BetaCascade, error) {
	highest := highestOrder
	if f.Support != nil {
		highest = f.TrustedQ()
	}
	if highest < 2 {
		return BetaCascade{}, errors.New("even the second moment rests on a few blocks")
	}
	orders := f.Q[:sort.SearchFloat64s(f.Q, highest+1e-9)]
	misfit := func(logAlpha float64) (sum float64) {
		for i, q := range orders {
			gap := betaTau0(math.Exp(logAlpha), q) - f.Tau0[i]
			sum += gap * gap
		}
		return sum
	}
	lo, hi := math.Log(0.01), math.Log(1e5)
	for hi-lo > 1e-7 { // golden section
		if left, right := hi-(hi-lo)/math.Phi, lo+(hi-lo)/math.Phi; misfit(left) < misfit(right) {
			hi = right
		} else {
			lo = left
		}
	}
	c := BetaCascade{Alpha: math.Exp(lo), Mean: mean}
	var across, square float64
	for i, q := range orders {
		perLevel := math.Ln2 * (q - betaTau0(c.Alpha, q))
		across, square = across+perLevel*(f.LogC[i]-q*math.Log(mean)), square+perLevel*perLevel
	}
	c.Levels = across / square
	return c, nil
}
