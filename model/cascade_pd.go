package model

import "math"

// cascadePD has r = ½ with probability p, else r uniform on ½ ± d (Gao and Rubin, eq. 9).
var cascadePD = newCascade("cascade-pd", "cascade whose splits are even, or uniform within ½ ± d",
	func(s Spec) multiplier {
		p, d := s.Get("p"), s.Get("d")
		least := math.Inf(-1)
		if d == 0.5 {
			least = -1 // r reaches zero
		}
		return multiplier{
			leastOrder: least,
			table: func() *halfTable {
				return tabulate(func(u float64) float64 { return 0.5 - d*max(0, 1-2*u/(1-p)) })
			},
			logMoment: func(q float64) float64 {
				if p == 1 || d < 1e-9 {
					return -q * math.Ln2
				}
				// Both terms are taken over (½ + d)^q, so that a large q cannot underflow.
				top := 0.5 + d
				uneven := top * (1 - math.Pow((0.5-d)/top, q+1)) / (2 * d * (q + 1))
				return q*math.Log(top) + math.Log(p*math.Pow(0.5/top, q)+(1-p)*uneven)
			},
		}
	},
	Param{Name: "p", Symbol: "p", Min: 0, Max: 1, Step: 0.01, Default: 0.66,
		Meaning: "chance that a split is exactly even; larger is smoother"},
	Param{Name: "d", Symbol: "d", Min: 0, Max: 0.5, Step: 0.01, Default: 0.27,
		Meaning: "how far an uneven split may stray from ½; larger is burstier"},
)
