package scaling

import "math"

// widen allows for bias. A line's interval holds for Gaussian traffic whose diagram
// is straight. Other traffic nears its long-run slope only at coarse scales, so the
// interval grows to hold what those scales, and a fit with a noise floor, allow.
func (h *Hurst) widen(s selection) {
	fitted := s.fitted
	low, high, noisy := underNoise(s.octaves)
	if !noisy && !fitted[0].heavy && !s.curved {
		return
	}
	coarse := fitLine(fitted[len(fitted)-coarseOctaves(len(fitted)):])
	margin := z95 * coarse.hurstError()
	h.Low, h.High, h.Rough = min(h.Low, coarse.hurst()-margin), max(h.High, coarse.hurst()+margin), true
	if noisy {
		h.Low, h.High = min(h.Low, low), max(h.High, high)
	}
}

// coarseOctaves returns how many of the fitted octaves count as coarse: three fewer,
// but five to seven. A short fit gives up only one, and keeps three.
func coarseOctaves(fitted int) int {
	return max(min(max(fitted-3, 5), 7, fitted-1), 3)
}

// underNoise fits long memory plus white noise, such as that of counting packets,
// and returns the 95% profile-likelihood interval of H. noisy is false unless that
// fits better than a line does, at the one-sided 1% level.
func underNoise(octaves []octave) (low, high float64, noisy bool) {
	const steps, significant = 100, 5.41
	hurstAt := func(i int) float64 { return 0.5 + 0.5*float64(i+1)/steps }
	var misfits [steps]float64
	least := math.Inf(1)
	for i := range misfits {
		misfits[i] = noisyMisfit(octaves, hurstAt(i))
		least = min(least, misfits[i])
	}
	if least+significant > fitLine(octaves).misfit {
		return 0, 0, false
	}
	low = 1
	for i, misfit := range misfits {
		if misfit <= least+square(z95) {
			low, high = min(low, hurstAt(i)), hurstAt(i)
		}
	}
	return low, high, true
}

// noisyMisfit returns the χ² of the best curve E d² = a·2^(j(2h−1)) + noise, found by
// reweighted least squares. It is infinite unless both terms are positive.
func noisyMisfit(octaves []octave, h float64) float64 {
	const rounds = 4
	memory := func(o octave) float64 { return math.Exp2(float64(o.j) * (2*h - 1)) }
	energy := func(o octave) float64 { return math.Exp2(o.energy - octaves[0].energy) }
	expected := energy
	for range rounds {
		var sw, sx, sy, sxx, sxy float64
		for _, o := range octaves {
			w, x, y := 1/(o.variance*square(expected(o))), memory(o), energy(o)
			sw, sx, sy, sxx, sxy = sw+w, sx+w*x, sy+w*y, sxx+w*x*x, sxy+w*x*y
		}
		a := (sw*sxy - sx*sy) / (sw*sxx - sx*sx)
		noise := (sy - a*sx) / sw
		if !(a > 0 && noise > 0) {
			return math.Inf(1)
		}
		expected = func(o octave) float64 { return a*memory(o) + noise }
	}
	misfit := 0.0
	for _, o := range octaves {
		misfit += squaredMiss(math.Log2(energy(o)/expected(o))) / o.variance
	}
	return misfit
}
