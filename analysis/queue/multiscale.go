package queue

import (
	"errors"
	"fmt"
	"math"
)

// multiscaleMinSlots is the shortest trace whose upper quantiles can be fitted.
const multiscaleMinSlots = 64

// Multiscale predicts a trace's queue from the distribution of K_t, the work in t slots.
//
// Q > b exactly when K_t > b + ct for some t (Ribeiro et al., eq. 23). Their MSQ takes
// the dyadic t as independent and K_t from a model. Here t takes four values an octave,
// K_t is measured, and so is the share of exceedances that neighbouring scales have in
// common. A Multiscale is safe for concurrent use.
type Multiscale struct {
	slots  int
	mean   float64
	unit   float64       // the standard deviation of a slot; levels are in this unit
	scales []windowScale // finest first; none for a constant trace
}

// A windowScale is what is known of the windows of one length.
type windowScale struct {
	length  int
	excess  windowMarginal // of K_t − mt
	overlap float64        // the share of its exceedances that the next finer scale has too
	repeats float64        // how many overlapping windows count the same lost work
	sparse  float64        // the level that too few separate bursts pass
}

// NewMultiscale measures x, the work in each slot. It keeps no reference to x.
func NewMultiscale(x []float64) (*Multiscale, error) {
	if len(x) < multiscaleMinSlots {
		return nil, fmt.Errorf("multiscale needs at least %d slots and the trace has %d: use a shorter slot or a longer trace",
			multiscaleMinSlots, len(x))
	}
	mean, unit := meanAndSpread(x)
	if math.IsNaN(unit) || math.IsInf(unit, 0) {
		return nil, errors.New("the trace holds a value that is infinite or not a number: remove it, or use a larger unit")
	}
	m := &Multiscale{slots: len(x), mean: mean, unit: unit}
	if unit > 0 {
		m.scales = measureScales(newWindowSums(x, mean, unit))
	}
	return m, nil
}

// Tail predicts P[Q > buffer]. It never rises with either argument, and is 1 at a
// service rate that cannot keep up.
func (m *Multiscale) Tail(service, buffer float64) float64 {
	return m.union(service, buffer, func(s *windowScale, level float64) float64 {
		return s.excess.above(level)
	})
}

// Loss predicts the share of work lost by a queue that holds at most buffer. A window
// loses at least K_t − ct − b, so it is the largest over t of the mean of that excess,
// with each burst counted once. It never rises with either argument.
func (m *Multiscale) Loss(service, buffer float64) float64 {
	return m.worstLoss(service, buffer, func(s *windowScale, level float64) float64 {
		return s.excess.meanAbove(level)
	})
}

// SparseTail is the part of Tail for which the trace has few separate bursts. Scales with
// many are discounted, so it meets Tail where evidence is sparse and falls well below the
// replayed tail where it is plentiful. It never rises with either argument.
func (m *Multiscale) SparseTail(service, buffer float64) float64 {
	return m.union(service, buffer, func(s *windowScale, level float64) float64 {
		return s.discounted(s.excess.above, level)
	})
}

// SparseLoss is to Loss as SparseTail is to Tail.
func (m *Multiscale) SparseLoss(service, buffer float64) float64 {
	return m.worstLoss(service, buffer, func(s *windowScale, level float64) float64 {
		return s.discounted(s.excess.meanAbove, level)
	})
}

// CriticalScale is the window length, in slots, most likely to overflow buffer.
func (m *Multiscale) CriticalScale(service, buffer float64) int {
	critical, likeliest := 1, math.Inf(-1)
	for i := range m.scales {
		s := &m.scales[i]
		if logProb := s.excess.logAbove(m.level(s, service, buffer)); logProb > likeliest {
			critical, likeliest = s.length, logProb
		}
	}
	return critical
}

// Evidence is the probability below which Tail rests on fitted, not measured, windows.
func (m *Multiscale) Evidence() float64 {
	return fittedRank / float64(m.slots)
}

// level is the excess over the mean at which a window of s overflows buffer.
func (m *Multiscale) level(s *windowScale, service, buffer float64) float64 {
	return buffer/m.unit + (service-m.mean)/m.unit*float64(s.length)
}

// union is the probability that some scale overflows. With λ_j = −ln(1 − p_j) and a_j
// the overlap of scale j with j − 1, it is 1 − exp(−Σ (1 − a_j) M_j), where
// M_j = max(λ_j, a_{j+1} M_{j+1}): each scale adds what the next finer one lacks.
// With every a_j = 0 this is MSQ, and with every a_j = 1 it is CDTSQ.
func (m *Multiscale) union(service, buffer float64, prob func(*windowScale, float64) float64) float64 {
	if overloaded := service < m.mean || service == m.mean && m.unit > 0; overloaded || buffer < 0 {
		return 1
	}
	var sum, inherited float64
	for i := len(m.scales) - 1; i >= 0; i-- {
		s := &m.scales[i]
		rate := max(inherited, -math.Log1p(-prob(s, m.level(s, service, buffer))))
		sum += (1 - s.overlap) * rate
		inherited = s.overlap * rate
	}
	return -math.Expm1(-sum)
}

func (m *Multiscale) worstLoss(service, buffer float64, meanExcess func(*windowScale, float64) float64) float64 {
	if m.mean <= 0 {
		return 0
	}
	// Below the mean rate, the shortfall is lost on top of what is lost at the mean.
	shortfall := max(0, m.mean-service)
	var worst float64
	for i := range m.scales {
		s := &m.scales[i]
		worst = max(worst, meanExcess(s, m.level(s, max(service, m.mean), max(0, buffer)))/s.repeats)
	}
	return min(1, (shortfall+worst*m.unit)/m.mean)
}

// discounted is measure(level) where bursts are sparse. Elsewhere it is the geometric
// mean of that and its value where they become sparse: smaller, yet still falling.
func (s *windowScale) discounted(measure func(float64) float64, level float64) float64 {
	if level >= s.sparse {
		return measure(level)
	}
	return math.Sqrt(measure(level) * measure(s.sparse))
}
