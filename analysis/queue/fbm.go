package queue

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// FBM is traffic whose K_t is normal with variance Variance·t^2H, for 0 < H < 1.
type FBM struct{ Mean, Variance, H float64 }

// exponent is K = s^2H b^(2−2H) / (2σ² H^2H (1−H)^(2−2H)), with s = c − m.
func (f FBM) exponent(service, buffer float64) float64 {
	spare := max(0, service-f.Mean)
	return math.Pow(spare/f.H, 2*f.H) * math.Pow(buffer/(1-f.H), 2-2*f.H) / (2 * f.Variance)
}

// Norros is the Weibull tail exp(−K).
func (f FBM) Norros(service, buffer float64) float64 { return math.Exp(-f.exponent(service, buffer)) }

// Digamma is the closed form of eq. 4 for fBm (Dang, Molnár and Maricza, §III-A):
// Γ(z) / (√π K^(z−½)), where digamma(z) = ln K. It tends to √2·exp(−K).
func (f FBM) Digamma(service, buffer float64) float64 {
	k := f.exponent(service, buffer)
	if k > 800 {
		return 0
	}
	// The best order is q = 2z − 1, which must be positive.
	lo, hi, logK := 0.5, k+1, math.Log(k)
	if logK <= mathext.Digamma(lo) {
		return 1
	}
	for range 40 {
		if z := (lo + hi) / 2; mathext.Digamma(z) < logK {
			lo = z
		} else {
			hi = z
		}
	}
	logGamma, _ := math.Lgamma(lo)
	return min(1, math.Exp(logGamma-(lo-0.5)*logK)/math.SqrtPi)
}

// CriticalScale is the length of the burst most likely to fill the buffer.
func (f FBM) CriticalScale(service, buffer float64) float64 {
	return buffer * f.H / ((service - f.Mean) * (1 - f.H))
}
