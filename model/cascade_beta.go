package model

// cascadeBeta has r ~ Beta(α, α) (Dang, Molnár and Maricza, §III-C).
var cascadeBeta = newCascade("cascade-beta", "cascade with Beta(α, α) splits",
	func(s Spec) multiplier {
		alpha := s.Get("alpha")
		return multiplier{
			leastOrder: -alpha,
			table:      func() *halfTable { return betaTable(alpha, alpha) },
			logMoment:  func(q float64) float64 { return betaLogMoment(alpha, alpha, q) },
		}
	},
	shapeParam("beta", 0.02, 10000, 15),
)
