package scaling

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// stretches is the number of parts of the trace that the jackknife leaves out in turn.
const stretches = 16

// An octave is one point of the logscale diagram.
type octave struct {
	j        int
	energy   float64            // log₂ of the mean squared detail, less its bias
	variance float64            // of energy
	heavy    bool               // the details have heavier tails than Gaussian ones
	without  [stretches]float64 // the change in energy when a stretch is left out
}

// measureOctaves returns the octaves of x whose details exceed rounding error.
func measureOctaves(x []float64, e extent) []octave {
	var octaves []octave
	for j, details := range waveletDetails(x) {
		if o, ok := measureOctave(j, details, math.Ldexp(square(roundoff*e.peak()), j)); ok {
			octaves = append(octaves, o)
		}
	}
	return octaves
}

// measureOctave takes the mean of n squared Gaussian details as χ²_n/n, whose log
// has mean ψ(n/2) − ln(n/2) and variance ζ(2, n/2). Heavier tails raise the
// variance to the measured Σd⁴/(Σd²)² − 1/n.
func measureOctave(j int, details []float64, noise float64) (octave, bool) {
	var squares, counts [stretches]float64
	var total, fourths float64
	for s := range stretches {
		part := details[s*len(details)/stretches : (s+1)*len(details)/stretches]
		sum := 0.0
		for _, d := range part {
			sum += d * d
			fourths += square(d * d)
		}
		squares[s], counts[s] = sum, float64(len(part))
		total += sum
	}
	n := float64(len(details))
	if total/n <= noise {
		return octave{}, false
	}
	gaussian, measured := mathext.Zeta(2, n/2), fourths/square(total)-1/n
	o := octave{
		heavy:    measured > max(1.1, 1+2.5*math.Sqrt(6/n))*gaussian, // by a tenth, and by more than chance
		j:        j,
		energy:   (math.Log(total/n) - mathext.Digamma(n/2) + math.Log(n/2)) / math.Ln2,
		variance: max(gaussian, measured) / square(math.Ln2),
	}
	const leastLeft = 0.01 // for when one stretch holds all the energy
	for s := range stretches {
		o.without[s] = math.Log2(max(1-squares[s]/total, leastLeft) / (1 - counts[s]/n))
	}
	return o, true
}

// A line is a fit to consecutive octaves, weighted by their inverse variances.
type line struct {
	first, last      int
	slope, intercept float64
	centre           float64 // the weighted mean octave
	slopeError       float64 // standard error
	misfit           float64 // χ²
	freedom          float64 // degrees of freedom of misfit
}

// fitLine fits two octaves or more. The slope's error is the larger of the
// regression's, widened by any excess misfit, and the jackknife's, which sees a
// slope that changes along the trace.
func fitLine(octaves []octave) line {
	l := line{first: octaves[0].j, last: octaves[len(octaves)-1].j, freedom: float64(len(octaves) - 2)}
	var weight, level, spread float64
	for _, o := range octaves {
		weight += 1 / o.variance
		l.centre += float64(o.j) / o.variance
		level += o.energy / o.variance
	}
	l.centre, level = l.centre/weight, level/weight
	for _, o := range octaves {
		spread += square(float64(o.j)-l.centre) / o.variance
	}
	var shifts [stretches]float64
	for _, o := range octaves {
		leverage := (float64(o.j) - l.centre) / o.variance / spread
		l.slope += leverage * (o.energy - level)
		for s, change := range o.without {
			shifts[s] += leverage * change
		}
	}
	l.intercept = level - l.slope*l.centre
	for _, o := range octaves {
		l.misfit += squaredMiss(o.energy-l.at(float64(o.j))) / o.variance
	}
	jackknife := 0.0
	for _, shift := range shifts {
		jackknife += square(shift) * (stretches - 1) / stretches
	}
	l.slopeError = math.Sqrt(max(max(1, l.misfit/max(l.freedom, 1))/spread, jackknife))
	return l
}

// squaredMiss returns r² for a point above the line. Below it, where the log of a
// few squares has a long tail, it returns the gamma deviance, which is smaller.
func squaredMiss(r float64) float64 {
	if r >= 0 {
		return square(r)
	}
	return 2 * max(math.Expm1(r*math.Ln2)-r*math.Ln2, 0) / square(math.Ln2)
}

func (l line) at(j float64) float64 { return l.intercept + l.slope*j }
func (l line) hurst() float64       { return (l.slope + 1) / 2 }
func (l line) hurstError() float64  { return l.slopeError / 2 }

// straight reports whether the misfit passes a χ² test at the 1% level.
func (l line) straight() bool {
	return l.freedom == 0 || distuv.ChiSquared{K: l.freedom}.Survival(l.misfit) >= 0.01
}

// minFitOctaves is the shortest range that the automatic choice narrows to.
const minFitOctaves = 4

// skippedOctaves returns how many of the finest octaves no fit uses. Octaves 1
// and 2 would outweigh the rest, and say more of packets and slots than of
// memory; only a short trace cannot spare them.
func skippedOctaves(octaves []octave) int {
	return min(max(len(octaves)-6, 0), 2)
}

// scalingRange returns the longest straight run of octaves that ends at the
// coarsest or, if there is none, the run with the least misfit per octave.
func scalingRange(octaves []octave) []octave {
	run := octaves[skippedOctaves(octaves):]
	best, least := run, math.Inf(1)
	for ; len(run) >= minFitOctaves; run = run[1:] {
		l := fitLine(run)
		if l.straight() {
			return run
		}
		if misfit := l.misfit / l.freedom; misfit < least {
			best, least = run, misfit
		}
	}
	return best
}

// narrowed reports whether fitted, the scaling range, avoids a curve in octaves.
func narrowed(octaves, fitted []octave) bool {
	return len(fitted) < len(octaves)-skippedOctaves(octaves)
}

// fit fits the selected octaves. Beyond a knee, or under heavy tails, the
// slope can drift too gently for the χ² test. There the error grows by the part
// of the drift over two octaves that chance does not explain.
func (s selection) fit() line {
	l := fitLine(s.fitted)
	if s.curved || s.fitted[0].heavy {
		later := fitLater(s.fitted)
		chance := max(square(later.slopeError)-square(l.slopeError), 0)
		l.slopeError = math.Sqrt(square(l.slopeError) + max(square(l.slope-later.slope)-chance, 0))
	}
	return l
}

// fitLater fits from two octaves later, as far as that leaves three.
func fitLater(fitted []octave) line {
	return fitLine(fitted[min(2, max(len(fitted)-3, 0)):])
}
