package queue

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// The fit uses a scale's quantiles from fitFrom down to fitBursts·t/n.
	fitFrom   = 0.2
	fitBursts = 4
	// A scale helps to choose the law if the trace holds this many windows of it end to end.
	fitWindows = 256
	// The fitted law takes over gradually, between these ranks from the largest window.
	fittedRank      = 1.0
	fullyFittedRank = 0.125
	// outlierGrowth is how fast a largest window that is already above the law keeps
	// rising, as a share of the law's rise: it may be typical, or luck.
	outlierGrowth = 0.5
	// refutingBursts is the rule of three: no burst where three are expected has a chance of 5%.
	refutingBursts = 3
	// lastScore is the normal score of the least probability that a float64 holds.
	lastScore = 37
)

// A windowLaw is the shape of an upper tail: level = a + b·curve(z) at normal score z.
// It is a shifted log-normal, or a shifted gamma in Wilson and Hilferty's cube-root form.
// Both are normal at bend 0, and have a skewness near 3·bend or 2·bend.
type windowLaw struct {
	gamma bool
	bend  float64
}

func (l windowLaw) curve(z float64) float64 {
	if l.gamma {
		root := 1 + l.bend*z/3
		return root * root * root
	}
	return math.Exp(l.bend * z)
}

func windowLaws() []windowLaw {
	var laws []windowLaw
	for bend := 0.01; bend < 6; bend = 1.06*bend + 0.02 {
		laws = append(laws, windowLaw{gamma: true, bend: bend})
		if bend < 1.5 {
			laws = append(laws, windowLaw{bend: bend})
		}
	}
	return laws
}

func normalScore(prob float64) float64 { return -distuv.UnitNormal.Quantile(prob) }

// upperQuantiles are the points of one scale that a law is fitted to.
type upperQuantiles struct {
	scores, levels, weights []float64
	// damping is the mean deviation of this scale's rate over that of a single slot.
	// Skewness falls in step with it, exactly so for gamma sums and nearly for log-normal ones.
	damping float64
}

func newUpperQuantiles(s, finest *windowScale, slots int) upperQuantiles {
	length := float64(s.length)
	q := upperQuantiles{damping: max(1e-3, s.excess.meanAbove(0)/length/finest.excess.meanAbove(0))}
	from := min(fitFrom, s.excess.above(0))
	to := min(from/8, fitBursts*length/float64(slots))
	for prob := from; prob >= to; prob *= 0.7 {
		q.scores = append(q.scores, normalScore(prob))
		q.levels = append(q.levels, s.excess.level(prob))
		q.weights = append(q.weights, math.Sqrt(prob/to))
	}
	return q
}

// fit gives the level at each score under a single slot's law, damped to this scale,
// and the share of the quantiles' variance that it leaves unexplained.
func (q upperQuantiles) fit(law windowLaw) (level func(z float64) float64, misfit float64) {
	law.bend *= q.damping
	curve := make([]float64, len(q.scores))
	for i, z := range q.scores {
		curve[i] = law.curve(z)
	}
	a, b := stat.LinearRegression(curve, q.levels, q.weights, false)
	if explained := stat.RSquared(curve, q.levels, q.weights, a, b); explained > 0 {
		misfit = 1 - explained
	}
	return func(z float64) float64 { return a + max(0, b)*law.curve(z) }, misfit
}

// extendScales continues every scale past its largest windows. One law serves the whole
// trace, as a coarse scale has too few bursts to show its own shape.
func extendScales(scales []windowScale, w windowSums) {
	if len(scales[0].excess) == 0 {
		return
	}
	slots := len(w) - 1
	quantiles := make([]upperQuantiles, len(scales))
	for i := range scales {
		if len(scales[i].excess) > 0 {
			quantiles[i] = newUpperQuantiles(&scales[i], &scales[0], slots)
		}
	}
	law := bestLaw(scales, quantiles, slots)
	for i := range scales {
		s := &scales[i]
		if len(s.excess) == 0 {
			continue
		}
		fitted, _ := quantiles[i].fit(law)
		fitted = s.plausible(fitted, slots)
		ceiling := func(float64) float64 { return math.Inf(1) }
		if i > 0 {
			ceiling = s.slotRate(&scales[0])
		}
		s.excess = s.excess.extended(fitted, ceiling, float64(slots/w.stride(s.length)))
	}
}

// plausible scales down a fit that the trace refutes, as it does when a link caps the rate:
// had the fit been right, several separate bursts would have passed the largest window.
func (s *windowScale) plausible(fitted func(z float64) float64, slots int) func(z float64) float64 {
	expected := fitted(normalScore(min(fitFrom, refutingBursts*float64(s.length)/float64(slots))))
	largest := s.excess[len(s.excess)-1].level
	if expected <= largest {
		return fitted
	}
	return func(z float64) float64 { return fitted(z) * largest / expected }
}

// slotRate is the level of a window of s whose every slot is as large as a single slot
// gets with that probability. Averaging makes no tail heavier, so this bounds the fit.
func (s *windowScale) slotRate(finest *windowScale) func(prob float64) float64 {
	return func(prob float64) float64 { return float64(s.length) * finest.excess.level(prob) }
}

// bestLaw has the least misfit on the dyadic scales, each weighed by its number of separate windows.
func bestLaw(scales []windowScale, quantiles []upperQuantiles, slots int) windowLaw {
	best, least := windowLaw{}, math.Inf(1)
	for _, law := range windowLaws() {
		var total float64
		for i, s := range scales {
			dyadic := bits.OnesCount(uint(s.length)) == 1
			if dyadic && s.length <= max(1, slots/fitWindows) && len(s.excess) > 0 {
				_, misfit := quantiles[i].fit(law)
				total += misfit / float64(s.length)
			}
		}
		if total < least {
			best, least = law, total
		}
	}
	return best
}

// extended raises the top of d, measured on so many windows, to the fitted level, and
// continues it. It never lowers it: what the trace has shown can happen again.
func (d windowMarginal) extended(fitted, ceiling func(float64) float64, windows float64) windowMarginal {
	largest := d[len(d)-1]
	largestScore := normalScore(math.Exp(largest.logProb))
	from := min(math.Log(fittedRank/windows), d[0].logProb)
	var knots windowMarginal
	for _, knot := range d {
		if knot.logProb >= from {
			knots = append(knots, knot)
		}
	}
	for z := normalScore(math.Exp(from)) + 0.01; z < lastScore; z += 0.03 * max(1, z*z/12) {
		prob := math.Erfc(z/math.Sqrt2) / 2
		level := d.level(prob) + outlierGrowth*max(0, fitted(z)-fitted(largestScore))
		trust := min(1, (from-math.Log(prob))/math.Log(fittedRank/fullyFittedRank))
		level += trust * max(0, fitted(z)-level)
		level = max(min(level, ceiling(prob)), d.level(prob), knots[len(knots)-1].level)
		knots = append(knots, levelKnot{level: level, logProb: math.Log(prob)})
	}
	return knots.integrated()
}
