package scaling

import (
	"math"
	"slices"
)

// slottedOctaves is the octave from which slotting no longer bends the diagram.
const slottedOctaves = 8

// unslotted returns the octaves less the bend that counting in slots gives the
// diagram of fGn with the H of the pilot octaves. Left in, it adds about 0.005 to H,
// which is more than the standard error of a long trace.
func unslotted(octaves, pilot []octave) []octave {
	h := min(max(fitLine(pilot).hurst(), 0.3), 0.99)
	exact := fgnEnergies(h)
	corrected := slices.Clone(octaves)
	for i, o := range corrected {
		if o.j < slottedOctaves {
			straight := exact[slottedOctaves] - (2*h-1)*float64(slottedOctaves-o.j)
			corrected[i].energy -= exact[o.j] - straight
		}
	}
	return corrected
}

// fgnEnergies returns log₂ E d² by octave for fGn of unit variance, by passing
// its autocovariance through the wavelet's filters.
func fgnEnergies(h float64) (energies [slottedOctaves + 1]float64) {
	lowPass := [taps]float64{tap0, tap1, tap2, tap3, tap4, tap5}
	highPass := [taps]float64{tap5, -tap4, tap3, -tap2, tap1, -tap0}
	covariance := make([]float64, taps<<slottedOctaves)
	for lag := range covariance {
		k := float64(lag)
		covariance[lag] = (math.Pow(k+1, 2*h) - 2*math.Pow(k, 2*h) + math.Pow(math.Abs(k-1), 2*h)) / 2
	}
	for j := 1; j <= slottedOctaves; j++ {
		energies[j] = math.Log2(filteredCovariance(covariance, highPass, 0))
		coarser := make([]float64, (len(covariance)-taps)/2+1)
		for lag := range coarser {
			coarser[lag] = filteredCovariance(covariance, lowPass, 2*lag)
		}
		covariance = coarser
	}
	return energies
}

func filteredCovariance(covariance []float64, filter [taps]float64, lag int) float64 {
	sum := 0.0
	for a, u := range filter {
		for b, v := range filter {
			sum += u * v * covariance[max(lag+a-b, b-a-lag)]
		}
	}
	return sum
}
