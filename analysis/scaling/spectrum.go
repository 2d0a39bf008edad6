package scaling

import (
	"math"
	"math/bits"
	"slices"
)

// Legendre is the multifractal spectrum f(α) = inf_q (qα − τ₀(q) + 1), in order
// of rising Hölder exponent α. A monofractal's is a single point.
type Legendre struct {
	Alpha, F []float64
	Withheld string // why the negative-q branch, right of the peak, is missing; or empty
}

// Spectrum returns the spectrum of x, whose scaling function is f. Orders that
// rest on a few blocks are left out, though those up to 2 are always used.
func Spectrum(x []float64, f Function, centred bool) Legendre {
	if len(f.Q) == 0 {
		return Legendre{Withheld: "there is no scaling function to transform"}
	}
	var q, tau0 []float64
	negative, withheld := negativeOrders(x, f, centred)
	for i := trustedOrders(negative) - 1; i >= 0; i-- {
		q, tau0 = append(q, -negative.Q[i]), append(tau0, negative.Tau0[i])
	}
	if withheld == "" || centred {
		q, tau0 = append(q, 0), append(tau0, 0) // true only where no block is zero
	}
	n := trustedOrders(f)
	spectrum := Transform(append(q, f.Q[:n]...), append(tau0, f.Tau0[:n]...))
	spectrum.Withheld = withheld
	return spectrum
}

func trustedOrders(f Function) int {
	n, _ := slices.BinarySearch(f.Q, max(f.TrustedQ(), 2))
	return min(n+1, len(f.Q))
}

// negativeOrders fits the moments of 1/K_t over the range of f, or says why they
// mean nothing.
func negativeOrders(x []float64, f Function, centred bool) (negative Function, withheld string) {
	if centred {
		return Function{}, "centred blocks come arbitrarily near zero; use raw moments"
	}
	e, err := inspect(x, max(4, 2*f.Hi), "negative q")
	if err != nil {
		return Function{}, err.Error()
	}
	if e.min < 0 {
		return Function{}, "some slots are negative, so blocks come arbitrarily near zero; raise the mean"
	}
	m := newMoments(len(x), false)
	for level, p := range powersByLevel(x, 0, bits.Len(uint(f.Hi)), sumInversePowers) {
		if t := 1 << level; t >= f.Lo {
			if p.peak >= 1/negligible {
				return Function{}, "some blocks are empty; use a longer slot or start the fit range higher"
			}
			m.addScale(t, p)
		}
	}
	if negative, err = m.Fit(f.Lo, f.Hi); err != nil {
		return Function{}, err.Error()
	}
	return negative, ""
}

// sumInversePowers is sumPowers of 1/k. An empty block counts as negligible.
func sumInversePowers(blocks []float64) powerSums {
	scratch := workspaces.Get().(*workspace)
	defer workspaces.Put(scratch)
	for i, k := range blocks {
		if k < negligible {
			return powerSums{peak: 1 / negligible}
		}
		scratch[i] = 1 / k
	}
	return sumPowers(scratch[:len(blocks)])
}

// Transform returns the spectrum of a scaling function given at rising orders q.
// α is the slope of τ₀ between the neighbours of each order. Orders at which τ₀
// is not finite are skipped.
func Transform(q, tau0 []float64) Legendre {
	var qs, taus []float64
	for i := range min(len(q), len(tau0)) {
		if isFinite(q[i]) && isFinite(tau0[i]) && (len(qs) == 0 || q[i] > qs[len(qs)-1]) {
			qs, taus = append(qs, q[i]), append(taus, tau0[i])
		}
	}
	if len(qs) < 2 {
		return Legendre{Withheld: "the spectrum needs τ₀ at two orders or more"}
	}
	slopes := make([]float64, len(qs))
	for i := range qs {
		before, after := max(i-1, 0), min(i+1, len(qs)-1)
		slopes[i] = (taus[after] - taus[before]) / (qs[after] - qs[before])
	}
	slices.Sort(slopes)

	const sameAlpha = 1e-9
	var spectrum Legendre
	for _, alpha := range slopes {
		if n := len(spectrum.Alpha); n > 0 && alpha-spectrum.Alpha[n-1] < sameAlpha {
			continue
		}
		f := math.Inf(1)
		for i := range qs {
			f = min(f, qs[i]*alpha-taus[i]+1)
		}
		spectrum.Alpha, spectrum.F = append(spectrum.Alpha, alpha), append(spectrum.F, f)
	}
	return spectrum
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
