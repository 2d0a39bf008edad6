package arrivals

import (
	"context"
	"slices"
	"sort"
)

// Peaks gives, for each window in nanoseconds, the most work that arrives in any [t, t + window).
//
// A window from arrival i can beat the best so far only by reaching the arrival j at which the
// work since i passes it. If j is too late, so is every start until a window before j. The
// search therefore moves in jumps. For long windows, the blocks' totals alone rule out most starts.
func (l *Log) Peaks(ctx context.Context, windows []int64) ([]float64, error) {
	totals := newRunningTotals(l)
	best, starts, ends := make([]float64, len(windows)), make([]cursor, len(windows)), make([]cursor, len(windows))
	for i, window := range windows {
		best[i] = totals.leastPeak(window)
		starts[i], ends[i] = cursor{runningTotals: totals, index: l.lo}, cursor{runningTotals: totals, index: l.lo}
	}
	// The windows advance together, so that each block is unpacked about once.
	for limit := l.lo; limit < l.hi; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		k := limit / blockLength
		limit = min(l.hi, (k+1)*blockLength)
		for i, window := range windows {
			if totals.before[totals.blocksBefore(l.blocks[k].last+window)]-totals.before[k] <= best[i] {
				starts[i].index = max(starts[i].index, limit)
			}
			for start, end := &starts[i], &ends[i]; start.index < limit; {
				at, before := start.read()
				end.seekWork(before + best[i])
				if end.index == l.hi {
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
	before []float64   // the work before each block
	recent []*unpacked // the latest to be asked for is last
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

// blocksBefore counts the blocks that start before a time, leaving out any after the log's end.
func (t *runningTotals) blocksBefore(at int64) int {
	return sort.Search((t.log.hi+blockLength-1)/blockLength, func(k int) bool { return k*blockLength > t.log.lo && t.log.blocks[k].first >= at })
}

// leastPeak is the most work in any run of whole blocks that fits in a window.
func (t *runningTotals) leastPeak(window int64) (work float64) {
	blocks, start := t.log.blocks, (t.log.lo+blockLength-1)/blockLength
	for end := start; end < t.log.hi/blockLength; end++ {
		for start <= end && blocks[end].last-blocks[start].first >= window {
			start++
		}
		work = max(work, t.before[end+1]-t.before[start])
	}
	return work
}

func (t *runningTotals) unpack(k int) *unpacked {
	const kept = 32
	place := slices.IndexFunc(t.recent, func(u *unpacked) bool { return u.block == k })
	if place < 0 && len(t.recent) < kept {
		place, t.recent = len(t.recent), append(t.recent, &unpacked{block: -1})
	}
	place = max(0, place)
	u := t.recent[place]
	t.recent = append(slices.Delete(t.recent, place, place+1), u)
	if u.block == k {
		return u
	}
	b := &t.log.blocks[k]
	_, words := t.reader.open(k*blockLength, sizeColumn+1)
	b.unpackTimes(u.at[:b.length], words)
	sums, before, work := u.before[1:b.length+1], t.before[k], 0.0
	b.unpackSizes(sums, words, 0)
	for i, size := range sums {
		work += size
		sums[i] = before + work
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
	c.index = max(c.index, k*blockLength)
	if c.index < c.log.hi {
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
	c.index = max(c.index, k*blockLength)
	if c.index < c.log.hi {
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
