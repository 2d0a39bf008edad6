package model

import "math"

// cascadeExp has density ∝ exp(−α|r − ½|) on [0, 1] (Gao and Rubin, eq. 7).
var cascadeExp = newCascade("cascade-exp", "cascade with double-exponential splits",
	func(s Spec) multiplier {
		alpha := s.Get("alpha")
		return multiplier{
			leastOrder: -1,
			table: func() *halfTable {
				edge := math.Exp(-alpha / 2)
				return tabulate(func(u float64) float64 { return max(0, 0.5+math.Log(edge+2*u*(1-edge))/alpha) })
			},
			logMoment: logMomentByQuadrature(func(offset float64) float64 { return -alpha * offset }),
		}
	},
	shapeParam("double-exponential", 0.1, 1000, 11),
)
