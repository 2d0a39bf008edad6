package queue

import (
	"errors"
	"fmt"
	"math"

	"mfq/internal/hugepages"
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
		return nil, fmt.Errorf("needs at least %d slots, and the trace has %d", multiscaleMinSlots, len(x))
	}
	mean, unit := meanAndSpread(x)
	if math.IsNaN(unit) || math.IsInf(unit, 0) {
		return nil, errors.New("the trace holds a value that is infinite or not a number: remove it, or use a larger unit")
	}
	m := &Multiscale{slots: len(x), mean: mean, unit: unit}
	if unit > 0 {
		sums := newWindowSums(x, mean, unit)
		defer hugepages.Return(sums)
		m.scales = measureScales(sums)
	}
	return m, nil
}

// Tail predicts P[Q > buffer]. It never rises with either argument, and is 1 at a
// service rate that cannot keep up.
func (m *Multiscale) Tail(service, buffer float64) float64 {
	return m.tail(service, buffer, allEvidence)
}

// Loss predicts the share of work lost by a queue that holds at most buffer.
// It never rises with either argument.
func (m *Multiscale) Loss(service, buffer float64) float64 {
	return m.loss(service, buffer, allEvidence)
}

// SparseTail is the part of Tail for which the trace has few separate bursts. Scales with
// many are discounted, so it meets Tail where evidence is sparse and falls well below the
// replayed tail where it is plentiful. It never rises with either argument.
func (m *Multiscale) SparseTail(service, buffer float64) float64 {
	return m.tail(service, buffer, sparseEvidence)
}

// SparseLoss is to Loss as SparseTail is to Tail.
func (m *Multiscale) SparseLoss(service, buffer float64) float64 {
	return m.loss(service, buffer, sparseEvidence)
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

// Evidence is the probability below which Tail rests on the fitted law, not on measured windows.
func (m *Multiscale) Evidence() float64 {
	return fittedRank / float64(m.slots)
}

// level is the excess over the mean at which a window of s overflows buffer.
func (m *Multiscale) level(s *windowScale, service, buffer float64) float64 {
	return buffer/m.unit + (service-m.mean)/m.unit*float64(s.length)
}

// tail combines the scales' odds p/(1 − p), which keeps the result below 1 and above every p.
func (m *Multiscale) tail(service, buffer float64, weigh weighing) float64 {
	if overloaded := service < m.mean || service == m.mean && m.unit > 0; overloaded || buffer < 0 {
		return 1
	}
	odds, _ := m.union(func(s *windowScale) float64 {
		p := weigh(s, windowMarginal.above, m.level(s, service, buffer))
		return p / (1 - p)
	})
	return odds / (1 + odds)
}

// loss rests on this: a window loses at least K_t − ct − b. The scale that loses most misses
// the bursts that only others see, and the union counts a tall burst more than once, so the
// estimate is their geometric mean.
func (m *Multiscale) loss(service, buffer float64, weigh weighing) float64 {
	if m.mean <= 0 {
		return 0
	}
	union, largest := m.union(func(s *windowScale) float64 {
		level := m.level(s, max(service, m.mean), max(0, buffer))
		return weigh(s, windowMarginal.meanAbove, level) / s.repeats
	})
	shortfall := max(0, m.mean-service)
	return min(1, (shortfall+math.Sqrt(union)*math.Sqrt(largest)*m.unit)/m.mean)
}

// union adds up a measure u_j of overflow at each scale j without counting shared bursts twice:
//
//	Σ (1 − a_j) M_j, where M_j = max(u_j, a_{j+1} M_{j+1})
//
// and a_j is the overlap of scale j with j − 1. Each scale adds what the next finer one
// lacks. With no overlap this is the sum, as in MSQ; with full overlap, the largest, as in CDTSQ.
func (m *Multiscale) union(measure func(*windowScale) float64) (union, largest float64) {
	var inherited float64
	for i := len(m.scales) - 1; i >= 0; i-- {
		s := &m.scales[i]
		here := max(inherited, measure(s))
		union += (1 - s.overlap) * here
		inherited, largest = s.overlap*here, max(largest, here)
	}
	return union, largest
}

// A weighing says how much a measure of the windows of s above level counts.
type weighing func(s *windowScale, measure func(windowMarginal, float64) float64, level float64) float64

func allEvidence(s *windowScale, measure func(windowMarginal, float64) float64, level float64) float64 {
	return measure(s.excess, level)
}

// sparseEvidence counts in full where bursts are sparse, and grows only as the fourth root
// from there. A hard cap would be flat, and an answer jumps where a tail is flat.
func sparseEvidence(s *windowScale, measure func(windowMarginal, float64) float64, level float64) float64 {
	full := measure(s.excess, level)
	if level >= s.sparse {
		return full
	}
	limit := measure(s.excess, s.sparse)
	if limit == 0 {
		return 0
	}
	return limit * math.Sqrt(math.Sqrt(full/limit))
}
