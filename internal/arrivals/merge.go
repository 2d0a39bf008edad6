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

// A head is the unmerged part of a log, or of the arrivals in it that are wanted, after an edit.
type head struct {
	reader *Reader
	wanted choice
	edit   func([]Arrival) []Arrival
	some   []Arrival
	next   int // the index after some
	rank   int
}

func (h *head) refill() bool {
	l := h.reader.log
	for from, to := range l.pieces(h.next, l.Len()) {
		h.some, h.next = h.edit(h.reader.picked(from, to, h.wanted)), to-l.lo
		if len(h.some) > 0 {
			return true
		}
	}
	return false
}

func (h *head) compare(other *head) int {
	return cmp.Or(cmp.Compare(h.some[0].At, other.some[0].At), h.rank-other.rank)
}

func mergeGroup(ctx context.Context, logs []*Log) (*Log, error) {
	var heads []*head
	for rank, l := range logs {
		heads = append(heads, &head{reader: l.Reader(), edit: unchanged, rank: rank})
	}
	return mergeHeads(ctx, heads)
}

func mergeHeads(ctx context.Context, heads []*head) (*Log, error) {
	heads = slices.DeleteFunc(heads, func(h *head) bool { return !h.refill() })
	slices.SortFunc(heads, (*head).compare) // and the earliest stays first
	b, merged := NewBuilder(), make([]Arrival, 2*blockLength)
	for len(heads) > 0 && b.err == nil {
		if len(heads) == 2 {
			b.Add(interleave(merged, heads[0], heads[1]))
			if len(heads[1].some) == 0 {
				heads[0], heads[1] = heads[1], heads[0]
			}
		} else {
			b.Add(takeFirst(heads))
		}
		h := heads[0]
		if len(h.some) == 0 {
			more := h.refill()
			if err := cmp.Or(ctx.Err(), h.reader.log.Err()); err != nil {
				return nil, err
			}
			if !more {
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

// takeFirst takes from the earliest head what comes before the next one.
func takeFirst(heads []*head) []Arrival {
	h, until := heads[0], int64(math.MaxInt64)
	if len(heads) > 1 {
		until = heads[1].some[0].At
	}
	n := 1
	for n < len(h.some) && h.some[n].At < until {
		n++
	}
	taken := h.some[:n]
	h.some = h.some[n:]
	return taken
}

// interleave merges two heads until one is used up. It has no branch to mispredict.
func interleave(into []Arrival, a, b *head) []Arrival {
	if a.rank > b.rank {
		a, b = b, a
	}
	first, second, i, k := a.some, b.some, 0, 0
	for i < len(first) && k < len(second) {
		both, which := [2]*Arrival{&first[i], &second[k]}, 0
		if second[k].At < first[i].At {
			which = 1
		}
		into[i+k] = *both[which]
		i, k = i+1-which, k+which
	}
	a.some, b.some = first[i:], second[k:]
	return into[:i+k]
}
