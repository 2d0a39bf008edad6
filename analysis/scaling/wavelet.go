package scaling

import (
	"iter"

	"mfq/internal/hugepages"
)

// The low-pass filter of the Daubechies wavelet with three vanishing moments,
// whose details are blind to linear and quadratic trends. gonum has no wavelets.
const (
	tap0 = 0.33267055295008261600
	tap1 = 0.80689150931109257649
	tap2 = 0.45987750211849157010
	tap3 = -0.13501102001025458870
	tap4 = -0.08544127388202666169
	tap5 = 0.03522629188570953660

	taps = 6
)

// minDetails is the fewest details that make an octave.
const minDetails = 4

// waveletDetails yields the details of x at octaves 1, 2, …; octave j describes
// changes over about 2^j slots. Details that would reach past an end of x are
// left out. Each slice is the caller's to change, until the next overwrites it.
func waveletDetails(x []float64) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		room := hugepages.Borrow(len(x))
		defer hugepages.Return(room)
		smooth, details := room[:len(x)/2], room[len(x)/2:]
		finer := x
		for j := 1; ; j++ {
			n := (len(finer)-taps)/2 + 1
			if n < minDetails {
				return
			}
			smooth, details = smooth[:n], details[:n]
			for k := range details {
				v := (*[taps]float64)(finer[2*k:])
				details[k] = (tap5*v[0] - tap4*v[1]) + (tap3*v[2] - tap2*v[3]) + (tap1*v[4] - tap0*v[5])
				smooth[k] = (tap0*v[0] + tap1*v[1]) + (tap2*v[2] + tap3*v[3]) + (tap4*v[4] + tap5*v[5])
			}
			if !yield(j, details) {
				return
			}
			finer = smooth
		}
	}
}
