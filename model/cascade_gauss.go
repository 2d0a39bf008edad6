package model

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// cascadeGauss has density ∝ exp(−α(r − ½)²) on [0, 1] (Gao and Rubin, eq. 8).
var cascadeGauss = newCascade("cascade-gauss", "cascade with Gaussian splits",
	func(s Spec) multiplier {
		alpha := s.Get("alpha")
		return multiplier{
			leastOrder: -1,
			table: func() *halfTable {
				cutOff := math.Erfc(math.Sqrt(alpha)/2) / 2
				return tabulate(func(u float64) float64 {
					return max(0, 0.5+mathext.NormalQuantile(cutOff+u*(1-2*cutOff))/math.Sqrt(2*alpha))
				})
			},
			logMoment: logMomentByQuadrature(func(offset float64) float64 { return -alpha * offset * offset }),
		}
	},
	shapeParam("Gaussian", 0.1, 100000, 36),
)
