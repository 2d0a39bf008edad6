package scaling

import (
	"errors"
	"math"
	"math/bits"
)

// Moments holds the absolute moments of the work in whole, non-overlapping
// blocks (Dang, Molnár and Maricza, eq. 3).
type Moments struct {
	Q      []float64   // 0.5, 1, …, 20
	Scales []int       // t = 1, 2, 4, … with two blocks or more, not all zero
	Log    [][]float64 // ln E|K_t|^q, indexed [q][scale]
	// Support is the effective number of blocks behind each moment,
	// Σ|K_t|^q / max|K_t|^q: at 2, the largest block makes half of it.
	Support [][]float64
	Centred bool // K_t − mt stands in for K_t

	slots int
}

// Measure returns the moments of x at every dyadic scale, raw or centred.
func Measure(x []float64, centred bool) (*Moments, error) {
	e, err := inspect(x, 4, "moments")
	if err != nil {
		return nil, err
	}
	var offset, noise float64
	if centred {
		if e.constant() {
			return nil, errors.New("every slot holds the same work, so the centred moments are zero: use raw moments")
		}
		offset, noise = e.mean(), roundoff*e.peak()
	}
	m := newMoments(len(x), centred)
	for level, p := range powersByLevel(x, offset, bits.Len(uint(len(x)))-1, sumPowers) {
		if t := 1 << level; p.peak > noise*float64(t) {
			m.addScale(t, p)
		}
	}
	if len(m.Scales) == 0 {
		return nil, errConstant
	}
	return m, nil
}

func newMoments(slots int, centred bool) *Moments {
	m := &Moments{
		Q:       make([]float64, orders),
		Log:     make([][]float64, orders),
		Support: make([][]float64, orders),
		Centred: centred,
		slots:   slots,
	}
	for i := range m.Q {
		m.Q[i] = order(i)
	}
	return m
}

func (m *Moments) addScale(t int, p powerSums) {
	m.Scales = append(m.Scales, t)
	blocks, logPeak := float64(m.slots/t), math.Log(p.peak)
	for i, sum := range p.sums {
		m.Log[i] = append(m.Log[i], m.Q[i]*logPeak+math.Log(sum/blocks))
		m.Support[i] = append(m.Support[i], min(max(sum, 1), blocks))
	}
}

// levelsPerPass is how often a chunk is halved before the chunks are joined.
const levelsPerPass = 5

// powersByLevel applies sum to the blocks of x − offset at t = 1, 2, 4, …, for
// the given number of levels. Each chunk goes through several levels while it is
// in cache, and what is left of the series goes round again.
func powersByLevel(x []float64, offset float64, levels int, sum func(blocks []float64) powerSums) []powerSums {
	if levels <= 0 {
		return nil
	}
	coarse := make([]float64, len(x)>>levelsPerPass)
	totals := make([]powerSums, min(levels, levelsPerPass))
	parts := mapChunks(x, func(start int, blocks []float64, scratch *workspace) (part [levelsPerPass]powerSums) {
		if offset != 0 {
			for i, v := range blocks {
				scratch[i] = v - offset
			}
			blocks = scratch[:len(blocks)]
		}
		for level := range totals {
			part[level] = sum(blocks)
			blocks = sumPairs(scratch[:], blocks, 0)
		}
		copy(coarse[start>>levelsPerPass:], blocks)
		return part
	})
	for i := range parts {
		for level := range totals {
			totals[level].merge(parts[i][level])
		}
	}
	return append(totals, powersByLevel(coarse, 0, levels-levelsPerPass, sum)...)
}

// DefaultRange returns the fit range to start from: the finest scale up to the
// one with about 16 blocks (12 to 23), and at least two scales if there are two.
func (m *Moments) DefaultRange() (lo, hi int) {
	const minBlocks = 12
	lo, hi = 1, 1
	for i, t := range m.Scales {
		if i < 2 || m.slots/t >= minBlocks {
			lo, hi = m.Scales[0], t
		}
	}
	return lo, hi
}
