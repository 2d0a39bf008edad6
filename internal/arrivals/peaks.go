package arrivals

import (
	"context"
	"sort"
)

// Peaks gives, for each window in nanoseconds, the most work that arrives in any [t, t + window).
//
// A window from arrival i can beat the best so far only by reaching the arrival j at which the
// work since i passes it. If j is too late, so is every start until a window before j. The
// search therefore moves in jumps, and long windows skip whole blocks.
func (l *Log) Peaks(ctx context.Context, windows []int64) ([]float64, error) {
	totals := newRunningTotals(l)
	best, starts, ends := make([]float64, len(windows)), make([]cursor, len(windows)), make([]cursor, len(windows))
	for i := range windows {
		starts[i], ends[i] = cursor{runningTotals: totals, index: l.lo}, cursor{runningTotals: totals, index: l.lo}
	}
	// The windows advance together, so that each block is unpacked about once.
	for limit := l.lo; limit < l.hi; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		limit = min(l.hi, limit+blockLength)
		for i, window := range windows {
			for start, end := &starts[i], &ends[i]; start.index < limit; {
				at, before := start.read()
				if end.seekWork(before + best[i]); end.index == l.hi {
					start.index = l.hi
				} else if reached, _ := end.read(); reached-at >= window {
					start.seekTime(reached - window + 1)
				} else {
					end.seekTime(at + window)
					_, through := end.read()
					best[i], start.index = max(best[i], through-before), start.index+1
				}
			}
		}
	}
	return best, l.Err()
}

// runningTotals holds the times of a few blocks, and the work before each of their arrivals.
type runningTotals struct {
	log    *Log
	reader *Reader
	before []float64 // the work before each block
	recent []*unpacked
}

type unpacked struct {
	block  int
	at     [blockLength]int64
	before [blockLength + 1]float64
}

func newRunningTotals(l *Log) *runningTotals {
	t := &runningTotals{log: l, reader: l.Reader(), before: make([]float64, len(l.blocks)+1)}
	for k := range l.blocks {
		t.before[k+1] = t.before[k] + l.blocks[k].work
	}
	return t
}

func (t *runningTotals) unpack(k int) *unpacked {
	const kept = 32
	for _, u := range t.recent {
		if u.block == k {
			return u
		}
	}
	if len(t.recent) < kept {
		t.recent = append(t.recent, &unpacked{block: -1})
	}
	u := t.recent[0]
	for _, other := range t.recent {
		if other.block < u.block {
			u = other
		}
	}
	b := &t.log.blocks[k]
	_, words := t.reader.open(k*blockLength, sizeColumn+1)
	unpack(u.at[:b.length], b, words, gapColumn, 0)
	b.unpackSizes(u.before[1:b.length+1], words, 0)
	at, work := b.first-u.at[0], 0.0
	for i, gap := range u.at[:b.length] {
		at, work = at+gap, work+u.before[i+1]
		u.at[i], u.before[i+1] = at, t.before[k]+work
	}
	u.block, u.before[0] = k, t.before[k]
	return u
}

// A cursor moves forward through a log, up to its end.
type cursor struct {
	*runningTotals
	index int
	in    *unpacked
}

func (c *cursor) open(k int) *unpacked {
	if c.in == nil || c.in.block != k {
		c.in = c.unpack(k)
	}
	return c.in
}

// read gives the time of the arrival at the cursor, and the work before it.
func (c *cursor) read() (at int64, before float64) {
	k := min(c.index, c.log.hi-1) / blockLength
	u, i := c.open(k), c.index-k*blockLength
	return u.at[min(i, blockLength-1)], u.before[i]
}

// seekTime moves to the first arrival at or after a time.
func (c *cursor) seekTime(at int64) {
	k := c.index / blockLength
	for k < len(c.log.blocks) && c.log.blocks[k].last < at {
		k++
	}
	if c.index = max(c.index, k*blockLength); c.index < c.log.hi {
		c.index += firstAbove(c.open(k).at[c.index%blockLength:c.log.blocks[k].length], at-1)
	}
	c.index = min(c.index, c.log.hi)
}

// seekWork moves to the first arrival with which the work passes an amount.
func (c *cursor) seekWork(work float64) {
	k := c.index / blockLength
	for k < len(c.log.blocks) && c.before[k+1] <= work {
		k++
	}
	if c.index = max(c.index, k*blockLength); c.index < c.log.hi {
		c.index += firstAbove(c.open(k).before[c.index%blockLength+1:c.log.blocks[k].length+1], work)
	}
	c.index = min(c.index, c.log.hi)
}

// firstAbove searches rising values, expecting the answer near their start.
func firstAbove[T int64 | float64](values []T, limit T) (i int) {
	const stride = 16
	for ; i+stride <= len(values) && values[i+stride-1] <= limit; i += stride {
		if i == 8*stride {
			return sort.Search(len(values), func(k int) bool { return values[k] > limit })
		}
	}
	for i < len(values) && values[i] <= limit {
		i++
	}
	return i
}
