package queue

import (
	"math"
	"slices"
	"sort"
)

// Windows are counted by the exponent and top six mantissa bits of their level: 64 bins an
// octave from 2^−32 to 2^32 standard deviations. Bin 0 takes everything below.
const (
	levelShift    = 52 - 6
	levelFirstBin = (1023 - 32) << 6
	levelBins     = 64 << 6
	// levelThinning is the relative fall in probability that earns a knot.
	levelThinning = 0.02
)

type levelCounts [levelBins]uint32

// levelBin clamps by masking, as half of all levels are negative and a branch would mispredict.
// No window of n slots is more than n standard deviations from its mean, so none is too large.
func levelBin(level float64) int64 {
	bin := int64(math.Float64bits(level))>>levelShift - levelFirstBin
	return bin &^ (bin >> 63) & (levelBins - 1)
}

// levelEdge is the least level in a bin.
func levelEdge(bin int) float64 {
	return math.Float64frombits(uint64(bin+levelFirstBin) << levelShift)
}

// A levelKnot is a point on the survival function of a window's excess Y.
type levelKnot struct {
	level     float64
	logProb   float64 // ln P[Y > level]
	meanAbove float64 // E max(0, Y − level)
}

// A windowMarginal is the upper part of the distribution of Y, as knots of rising level from 0,
// with the probability log-linear between them and 0 after the last. It is empty if Y ≤ 0.
type windowMarginal []levelKnot

// marginal turns counts into knots. The last is the largest window, at half a count.
func (c *levelCounts) marginal(largest float64) windowMarginal {
	var total float64
	for _, count := range c {
		total += float64(count)
	}
	above := total - float64(c[0])
	if above == 0 {
		return nil
	}
	knotAt := func(level, count float64) levelKnot {
		return levelKnot{level: level, logProb: math.Log(count / (total + 0.5))}
	}
	knots, kept := windowMarginal{knotAt(0, above)}, above
	for bin := 1; above > 0; bin++ {
		count := float64(c[bin])
		steep := count > levelThinning*above
		if steep || kept-above > levelThinning*kept {
			knots, kept = append(knots, knotAt(levelEdge(bin), above)), above
		}
		above -= count
	}
	return append(knots, knotAt(largest, 0.5)).integrated()
}

// integrated fills in meanAbove and trims spare capacity.
func (d windowMarginal) integrated() windowMarginal {
	d = slices.Clone(d)
	for i := len(d) - 2; i >= 0; i-- {
		d[i].meanAbove = d[i+1].meanAbove + d[i].areaTo(d[i+1])
	}
	return d
}

// areaTo is the integral of the probability from k to next.
func (k levelKnot) areaTo(next levelKnot) float64 {
	area := (next.level - k.level) * math.Exp(k.logProb)
	if fall := k.logProb - next.logProb; fall > 0 {
		area *= -math.Expm1(-fall) / fall
	}
	return area
}

// around gives a knot at level and the one after it. There is none past the last knot.
func (d windowMarginal) around(level float64) (at, next levelKnot, ok bool) {
	level = max(0, level)
	if len(d) == 0 || !(level < d[len(d)-1].level) {
		return at, next, false
	}
	i := 0
	for n := len(d); n > 1; n -= n / 2 { // a binary search with no branch to mispredict
		i += n / 2 & -oneIf(d[i+n/2].level <= level)
	}
	previous, next := d[i], d[i+1]
	along := (level - previous.level) / (next.level - previous.level)
	logProb := max(next.logProb, previous.logProb+along*(next.logProb-previous.logProb))
	return levelKnot{level: level, logProb: logProb}, next, true
}

// logAbove is ln P[Y > level].
func (d windowMarginal) logAbove(level float64) float64 {
	if at, _, ok := d.around(level); ok {
		return at.logProb
	}
	return math.Inf(-1)
}

// above is P[Y > level].
func (d windowMarginal) above(level float64) float64 {
	return math.Exp(d.logAbove(level))
}

// meanAbove is E max(0, Y − level).
func (d windowMarginal) meanAbove(level float64) float64 {
	if at, next, ok := d.around(level); ok {
		return next.meanAbove + at.areaTo(next)
	}
	return 0
}

// level is the least level, from 0, that Y passes with probability at most prob.
func (d windowMarginal) level(prob float64) float64 {
	logProb := math.Log(prob)
	i := sort.Search(len(d), func(i int) bool { return d[i].logProb <= logProb })
	switch i {
	case 0:
		return 0
	case len(d):
		return d[i-1].level
	}
	previous, next := d[i-1], d[i]
	along := (logProb - previous.logProb) / (next.logProb - previous.logProb)
	return previous.level + along*(next.level-previous.level)
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
