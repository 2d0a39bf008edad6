package histogram

import (
	"math"
	"slices"
	"sync"
)

// mostSorted bounds the values that are held to find one quantile.
var mostSorted = 1 << 18

const bitsPerPass = 14

// A selection is the search for one order statistic among the bit patterns from low up to
// low + 2^shift, which hold count values. It wants the one with rank values above it.
type selection struct {
	low         int64
	shift       uint // 0 once it is found
	count, rank int
}

// candidates are the values in a selection's range or, if they are too many, their counts in narrower ranges.
type candidates struct {
	values []float64
	counts []int
}

// A Pass is shown the values once more.
type Pass struct {
	selections []selection
	found      []candidates
}

// Wants says whether the pass needs to see values of which none is above highest.
func (p *Pass) Wants(highest float64) bool {
	return slices.ContainsFunc(p.selections, func(s selection) bool { return s.shift > 0 && bitsOf(highest) >= s.low })
}

// See shows the pass some values, of which none is above highest.
func (p *Pass) See(values []float64, highest float64) {
	for i, s := range p.selections {
		if s.shift == 0 || bitsOf(highest) < s.low {
			continue
		}
		width := uint64(1) << s.shift
		c := &p.found[i]
		for _, v := range values {
			switch offset := uint64(bitsOf(v) - s.low); {
			case offset >= width:
			case c.counts != nil:
				c.counts[offset>>s.narrower()]++
			default:
				c.values = append(c.values, v)
			}
		}
	}
}

// Exact is Level for each share, without its interpolation. It calls rescan to show the values
// again, in so many parts side by side: once, or a few times if one bin holds very many.
func (h *Histogram) Exact(shares []float64, parts int, rescan func(part int, pass *Pass)) []float64 {
	selections := make([]selection, len(shares))
	for i, share := range shares {
		selections[i] = h.selection(share)
	}
	for slices.ContainsFunc(selections, func(s selection) bool { return s.shift > 0 }) {
		passes := make([]*Pass, parts)
		var wg sync.WaitGroup
		for part := range passes {
			passes[part] = newPass(selections)
			wg.Go(func() { rescan(part, passes[part]) })
		}
		wg.Wait()
		for i := range selections {
			for _, pass := range passes[1:] {
				passes[0].found[i].add(pass.found[i])
			}
			selections[i].narrow(passes[0].found[i])
		}
	}
	levels := make([]float64, len(shares))
	for i, s := range selections {
		levels[i] = math.Float64frombits(uint64(s.low))
	}
	return levels
}

func (h *Histogram) selection(share float64) selection {
	bin, rank := h.locate(share)
	if bin == 0 {
		return selection{}
	}
	s := selection{bitsOf(h.Edge(bin)) + 1, h.Shift, h.In(bin), rank}
	if bin == h.Count-1 {
		s.shift = 63
	}
	return s
}

func newPass(selections []selection) *Pass {
	p := &Pass{selections, make([]candidates, len(selections))}
	for i, s := range selections {
		if s.shift > 0 && s.count > mostSorted {
			p.found[i].counts = make([]int, 1<<bitsPerPass)
		}
	}
	return p
}

func (c *candidates) add(more candidates) {
	c.values = append(c.values, more.values...)
	for k, count := range more.counts {
		c.counts[k] += count
	}
}

func (s *selection) narrower() uint { return s.shift - min(s.shift, bitsPerPass) }

func (s *selection) narrow(c candidates) {
	if c.counts == nil {
		if s.rank < len(c.values) {
			slices.Sort(c.values)
			s.low = bitsOf(c.values[len(c.values)-1-s.rank])
		}
		s.shift = 0
		return
	}
	s.shift = s.narrower()
	for k, count := range slices.Backward(c.counts) {
		if s.rank < count {
			s.low += int64(k) << s.shift
			s.count = count
			return
		}
		s.rank -= count
	}
}
