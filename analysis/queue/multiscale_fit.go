package queue

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const fittedRank = 1.0

func extendScales(scales []windowScale, slots int) {
	for i := range scales {
		scales[i].excess = scales[i].extended(slots).integrated()
	}
}

func (s *windowScale) extended(slots int) windowMarginal {
	d := s.excess
	if len(d) == 0 {
		return d
	}
	var scores, levels, weights []float64
	high := min(0.2, math.Exp(d[0].logProb))
	for p := high; p >= min(high/8, float64(s.length)/float64(slots)); p *= 0.8 {
		scores = append(scores, -distuv.UnitNormal.Quantile(p))
		levels = append(levels, d.level(p))
		weights = append(weights, math.Sqrt(p))
	}
	shaped := make([]float64, len(scores))
	best, shape, slope := math.Inf(1), 1.0, 0.0
	for bend := 0.001; bend < 1.3; bend += 0.05 {
		for i, z := range scores {
			shaped[i] = math.Exp(bend * z)
		}
		a, b := stat.LinearRegression(shaped, levels, weights, false)
		var misfit float64
		for i, level := range levels {
			misfit += weights[i] * (level - a - b*shaped[i]) * (level - a - b*shaped[i])
		}
		if misfit < best {
			best, shape, slope = misfit, bend, max(0, b)
		}
	}
	top := d[len(d)-1]
	from := -distuv.UnitNormal.Quantile(math.Exp(top.logProb))
	for z := from + 0.1; z < 37; z *= 1.05 {
		d = append(d, levelKnot{level: top.level + slope*(math.Exp(shape*z)-math.Exp(shape*from)), logProb: math.Log(math.Erfc(z/math.Sqrt2) / 2)})
	}
	return d
}
