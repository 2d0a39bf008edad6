package arrivals

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// mostMerged bounds the logs that are open at once, and so the memory of a merge.
const mostMerged = 64

// Merge joins logs in time order. At the same time, an earlier log's arrivals come first.
func Merge(ctx context.Context, logs ...*Log) (*Log, error) {
	if len(logs) == 0 {
		return newLog(nil, 0, 0, newStore()), nil
	}
	for len(logs) > 1 {
		var merged []*Log
		for group := range slices.Chunk(logs, mostMerged) {
			l, err := mergeGroup(ctx, group)
			if err != nil {
				return nil, err
			}
			merged = append(merged, l)
		}
		logs = merged
	}
	return logs[0], nil
}

// A head is the unmerged part of a log.
type head struct {
	reader *Reader
	some   []Arrival
	next   int // the index after some
	rank   int
}

func (h *head) refill() bool {
	l := h.reader.log
	for h.some = range h.reader.Arrivals(h.next, l.Len()) {
		h.next += len(h.some)
		return true
	}
	return false
}

func (h *head) compare(other *head) int {
	return cmp.Or(cmp.Compare(h.some[0].At, other.some[0].At), h.rank-other.rank)
}

func mergeGroup(ctx context.Context, logs []*Log) (*Log, error) {
	var heads []*head // the earliest first
	for rank, l := range logs {
		if h := (&head{reader: l.Reader(), rank: rank}); h.refill() {
			heads = append(heads, h)
		}
	}
	slices.SortFunc(heads, (*head).compare)
	b := NewBuilder()
	for len(heads) > 0 && b.err == nil {
		h, until := heads[0], int64(math.MaxInt64)
		if len(heads) > 1 {
			until = heads[1].some[0].At
		}
		n := 1
		for n < len(h.some) && h.some[n].At < until {
			n++
		}
		b.Add(h.some[:n])
		h.some = h.some[n:]
		if len(h.some) == 0 {
			if err := cmp.Or(ctx.Err(), h.reader.log.Err()); err != nil {
				return nil, err
			}
			if !h.refill() {
				heads = heads[1:]
				continue
			}
		}
		place, _ := slices.BinarySearchFunc(heads[1:], h, (*head).compare)
		copy(heads, heads[1:place+1])
		heads[place] = h
	}
	return b.Log(ctx)
}
