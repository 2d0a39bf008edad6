package queue

import (
	"math"
	"sync/atomic"

	"mfq/model"
)

// AMS returns the exact tail of the fluid queue fed by Markov on-off sources (Anick,
// Mitra and Sondhi). It is a sum of exponentials whose weights are all positive, so
// nothing cancels however many sources there are.
func AMS(sources *model.OnOff) Tail {
	var last atomic.Pointer[fluidModes]
	return func(service, buffer float64) float64 {
		if service <= float64(sources.N)*sources.Rate*sources.On/(sources.On+sources.Off) {
			return 1
		}
		m := last.Load()
		if m == nil || m.service != service {
			m = newFluidModes(sources, service)
			last.Store(m)
		}
		var p float64
		for k, decay := range m.decays {
			p += math.Exp(m.logWeights[k] - decay*buffer/sources.Rate)
		}
		return min(1, p)
	}
}

// fluidModes has one exponential for each number of active sources that overloads the link.
// Work is counted in units of one source's rate.
type fluidModes struct {
	service            float64
	decays, logWeights []float64
}

func newFluidModes(o *model.OnOff, service float64) *fluidModes {
	n, c, up, down := float64(o.N), service/o.Rate, 1/o.Off, 1/o.On
	both := up + down
	modes := &fluidModes{service: service}
	for k := 0.0; n-k-c > 1e-9; k++ {
		// The decay u solves (n − k)μ₊ + kμ₋ = uc, which squared is au² − 2bu − 4k(n − k)·both² = 0.
		m := n - 2*k
		a, b := 4*(c-k)*(n-k-c), -m*m*(up-down)-n*both*(n-2*c)
		root := m * math.Hypot(2*(n*up-both*c), 4*math.Sqrt(k*(n-k)*up*down))
		u := (b + root) / a
		if b*root < 0 {
			u = 4 * k * (n - k) * both * both / (root - b)
		}
		// μ₊ and μ₋, the roots of μ² + (both − u)μ = u·up, are one source's tilted eigenvalues.
		plus := (math.Abs(u-both) + math.Sqrt((u-both)*(u-both)+4*u*up)) / 2
		minus := u * up / plus
		if u < both {
			plus, minus = minus, plus
		}
		modes.decays = append(modes.decays, u)
		modes.logWeights = append(modes.logWeights, k*math.Log(plus/both)+(n-k)*math.Log(minus/both))
	}
	for k, u := range modes.decays {
		product, exponent := 1.0, 0
		for i, other := range modes.decays {
			if i != k {
				fraction, shift := math.Frexp(product * other / (other - u))
				product, exponent = fraction, exponent+shift
			}
		}
		modes.logWeights[k] += math.Log(math.Abs(product)) + float64(exponent)*math.Ln2
	}
	return modes
}
