package scaling

import "math"

// regimes are the two lines of a logscale diagram with a knee.
type regimes struct{ fine, coarse line }

// findRegimes looks for the octave at which two lines fit best. It returns nil
// unless their slopes differ by a margin both large and significant. The coarse
// line starts no earlier than the fitted octaves, where H is quoted from.
func findRegimes(octaves, fitted []octave) *regimes {
	const minOctaves, minGap, sigmas = 3, 0.15, 3.5
	if skippedOctaves(octaves) > 0 {
		octaves = octaves[1:] // the finest has a bend of its own in every model
	}
	if len(octaves) < 2*minOctaves-1 {
		return nil
	}
	var best regimes
	least := math.Inf(1)
	for knee := minOctaves - 1; knee+minOctaves <= len(octaves); knee++ {
		r := regimes{fitLine(octaves[:knee+1]), fitLine(octaves[knee:])}
		if misfit := r.fine.misfit + r.coarse.misfit; misfit < least {
			best, least = r, misfit
		}
	}
	if best.coarse.first < fitted[0].j {
		best.coarse = fitLine(fitted)
	}
	gap := math.Abs(best.fine.hurst() - best.coarse.hurst())
	if gap < minGap || gap < sigmas*math.Hypot(best.fine.hurstError(), best.coarse.hurstError()) {
		return nil
	}
	return &best
}

// oneHolds reports whether the octaves from first to last lie within one of the regimes.
func (r *regimes) oneHolds(first, last int) bool {
	return r != nil && (last <= r.fine.last || first >= r.coarse.first)
}

// levelOff reports whether the diagram is flatter beyond its knee, as it is when
// memory lasts only so long.
func (r *regimes) levelOff() bool { return r != nil && r.coarse.slope < r.fine.slope }
