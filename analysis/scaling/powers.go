package scaling

import "math"

// orders counts the moment orders q = 0.5, 1, …, 20.
const orders = 40

func order(i int) float64 { return float64(i+1) / 2 }

// powerSums holds Σ (|k|/peak)^q for each order, where peak is the largest |k|.
// Every sum lies between 1 and the number of blocks, whatever the unit.
type powerSums struct {
	peak float64
	sums [orders]float64
}

// rootHeadroom is where the square root of the peak is put while powers are
// taken. Its 40th power is finite, and small blocks stay clear of the subnormal
// numbers, which are slow.
const rootHeadroom = 1 << 24

// negligible is the peak below which blocks count as zero.
const negligible = 1e-200

func sumPowers(blocks []float64) powerSums {
	if len(blocks) == 0 {
		return powerSums{}
	}
	p := powerSums{peak: extentOf(blocks).peak()}
	if p.peak < negligible {
		return powerSums{}
	}
	addPowers(&p.sums, blocks, rootHeadroom*rootHeadroom/p.peak)
	shrink := 1.0
	for i := range p.sums {
		shrink /= rootHeadroom
		p.sums[i] *= shrink
	}
	return p
}

// merge adds the blocks of other to p.
func (p *powerSums) merge(other powerSums) {
	if other.peak > p.peak {
		*p, other = other, *p
	}
	if other.peak == 0 {
		return
	}
	root, weight := math.Sqrt(other.peak/p.peak), 1.0
	for i := range p.sums {
		weight *= root
		p.sums[i] += weight * other.sums[i]
	}
}
