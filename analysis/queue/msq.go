package queue

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"mfq/model"
)

// A Tree is traffic known by its mean and by Var K_t at t = 1, 2, 4, …. Its
// formulas combine p_t = P[K_t > b + ct] over the scales (Ribeiro et al., §4).
type Tree struct {
	Mean      float64
	Variances []float64
	// Positive takes K_t as the MWM's beta law (eq. 36); otherwise it is the WIG's normal.
	Positive bool
}

// overflow is p_t at t = 2^j.
func (tr Tree) overflow(j int, service, buffer float64) float64 {
	mean, level, variance := math.Ldexp(tr.Mean, j), buffer+math.Ldexp(service, j), tr.Variances[j]
	if variance <= 0 {
		return 0
	}
	if !tr.Positive {
		return normalTail((level - mean) / math.Sqrt(variance))
	}
	top := len(tr.Variances) - 1
	ceiling := model.RootCeiling(math.Ldexp(tr.Mean, top), tr.Variances[top])
	a, b := model.BetaShapes(mean/ceiling, variance/(ceiling*ceiling))
	return betaTail(a, b, level/ceiling)
}

// dyadic is what the p_t at t = 1, 2, 4, … give together.
type dyadic struct {
	msq, cdtsq float64
	scale      float64 // the t with the largest p_t
}

// combine takes p_t at t = 2^j for each j below scales.
func combine(scales int, overflow func(j int) float64) (d dyadic) {
	for j := range scales {
		p := overflow(j)
		d.msq += p * (1 - d.msq) // 1 − ∏(1 − p_t), with nothing to cancel
		if p > d.cdtsq {
			d.cdtsq, d.scale = p, math.Ldexp(1, j)
		}
	}
	return d
}

func (tr Tree) scales(service, buffer float64) dyadic {
	return combine(len(tr.Variances), func(j int) float64 { return tr.overflow(j, service, buffer) })
}

// MSQ is 1 − ∏(1 − p_t), eq. 32.
func (tr Tree) MSQ(service, buffer float64) float64 { return tr.scales(service, buffer).msq }

// CDTSQ is the largest p_t over the dyadic scales, eq. 28.
func (tr Tree) CDTSQ(service, buffer float64) float64 { return tr.scales(service, buffer).cdtsq }

// DyadicScale is the dyadic t with the largest p_t, or 0 if all are zero.
func (tr Tree) DyadicScale(service, buffer float64) float64 { return tr.scales(service, buffer).scale }

// critical takes the variance as a power law between dyadic scales and past the
// last, so each stretch has fBm's critical scale or an end as its best t.
func (tr Tree) critical(service, buffer float64) (z, scale float64) {
	z = math.Inf(1)
	for j := 0; j+1 < len(tr.Variances) && tr.Variances[j+1] > 0; j++ {
		from, to := math.Ldexp(1, j), math.Ldexp(2, j)
		h := math.Log2(tr.Variances[j+1]/tr.Variances[j]) / 2
		best := to
		if h < 1 {
			best = max(from, FBM{Mean: tr.Mean, H: h}.CriticalScale(service, buffer))
			if j+2 < len(tr.Variances) {
				best = min(best, to)
			}
		}
		for _, t := range []float64{from, math.Floor(best), math.Ceil(best)} {
			if here := (buffer + (service-tr.Mean)*t) / (math.Sqrt(tr.Variances[j]) * math.Pow(t/from, h)); here < z {
				z, scale = here, t
			}
		}
	}
	return z, scale
}

// CTSQ is the largest Gaussian p_t over every whole t, eq. 26.
func (tr Tree) CTSQ(service, buffer float64) float64 {
	z, _ := tr.critical(service, buffer)
	return normalTail(z)
}

// CriticalScale is the t that gives CTSQ.
func (tr Tree) CriticalScale(service, buffer float64) float64 {
	_, scale := tr.critical(service, buffer)
	return scale
}

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// betaTail is P[X > x] for X ~ Beta(a, b). gonum's RegIncBeta loses accuracy at
// large shapes, where the law's limits are good to several digits.
func betaTail(a, b, x float64) float64 {
	switch {
	case x >= 1 || !(a > 0 && b > 0):
		return 0
	case x <= 0:
		return 1
	case min(a, b) > 3000:
		// Paulson's cube-root approximation to the F law.
		f, u, v := math.Cbrt(x*b/((1-x)*a)), 1/(9*a), 1/(9*b)
		return normalTail(((1-v)*f - (1 - u)) / math.Sqrt(v*f*f+u))
	case b > 1e6 || (a+1)*(x+(a+1)/b)*(x+(a+1)/b) < 1e-4:
		// The gamma limit is ten times as fast. Its relative error is about a 24th of that product.
		return mathext.GammaIncRegComp(a, -(b+(a-1)/2)*math.Log1p(-x))
	}
	return mathext.RegIncBeta(b, a, 1-x)
}
