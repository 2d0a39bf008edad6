package arrivals

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A Builder gathers arrivals, which may come in any order. Those at the same time keep
// the order in which they came. After a failure it does nothing, and Log says why.
type Builder struct {
	// waiting holds back a block's worth, so that slight disorder is mended before packing.
	waiting  []Arrival
	room     []Arrival // through which waiting slides, so that it is seldom moved
	unsorted bool
	blocks   []block
	packer   *packer
	store    *store
	err      error
}

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder {
	return &Builder{room: make([]Arrival, 0, 5*blockLength), packer: new(packer), store: newStore()}
}

// Add copies arrivals, whose sizes must be finite and not negative.
func (b *Builder) Add(arrivals []Arrival) {
	for len(arrivals) > 0 && b.err == nil {
		had := len(b.waiting)
		n := min(len(arrivals), 2*blockLength-had)
		if had+n > cap(b.waiting) {
			b.waiting = append(b.room[:0], b.waiting...)
		}
		b.waiting, arrivals = append(b.waiting, arrivals[:n]...), arrivals[n:]
		b.unsorted = b.unsorted || !inOrder(b.waiting[max(0, had-1):])
		if len(b.waiting) < 2*blockLength {
			return
		}
		b.sortWaiting()
		packed := b.pack(b.blocks, b.waiting[:blockLength])
		if err := b.store.keep(&packed); err != nil {
			*b = Builder{err: err} // which gives back the memory and the disk
			return
		}
		b.blocks, b.waiting = append(b.blocks, packed), b.waiting[blockLength:]
	}
}

func inOrder(arrivals []Arrival) bool {
	for i := 1; i < len(arrivals); i++ {
		if arrivals[i].At < arrivals[i-1].At {
			return false
		}
	}
	return true
}

// sortWaiting is an insertion sort for as long as that is quick.
func (b *Builder) sortWaiting() {
	w, moves := b.waiting, 0
	for i := 1; i < len(w) && b.unsorted; i++ {
		for k := i; k > 0 && w[k].At < w[k-1].At; k, moves = k-1, moves+1 {
			w[k], w[k-1] = w[k-1], w[k]
		}
		if moves > 16*len(w) {
			slices.SortStableFunc(w, func(x, y Arrival) int { return cmp.Compare(x.At, y.At) })
			break
		}
	}
	b.unsorted = false
}

func (b *Builder) pack(before []block, arrivals []Arrival) block {
	previous := int64(math.MaxInt64)
	if len(before) > 0 {
		previous = before[len(before)-1].last
	}
	return b.packer.pack(arrivals, previous)
}

// Err is the failure to keep the arrivals, if there has been one.
func (b *Builder) Err() error { return b.err }

// Log returns the arrivals so far. More may be added afterwards.
func (b *Builder) Log(ctx context.Context) (*Log, error) {
	if b.err != nil {
		return nil, b.err
	}
	b.sortWaiting()
	blocks := slices.Clip(b.blocks)
	for rest := range slices.Chunk(b.waiting, blockLength) {
		packed := b.pack(blocks, rest)
		packed.words = slices.Clone(packed.words)
		blocks = append(blocks, packed)
	}
	count := len(b.blocks)*blockLength + len(b.waiting)

	var runs []*Log // of blocks that follow one another in time
	for start, k := 0, 1; k <= len(blocks); k++ {
		if k == len(blocks) || blocks[k].first < blocks[k-1].last {
			runs, start = append(runs, newLog(blocks, start*blockLength, min(count, k*blockLength), b.store)), k
		}
	}
	return Merge(ctx, runs...)
}

// Rewrite makes a new log of what edit returns for each stretch of l, which it may change in place.
func (l *Log) Rewrite(ctx context.Context, edit func([]Arrival) []Arrival) (*Log, error) {
	return l.rewrite(ctx, nil, edit)
}

func (l *Log) rewrite(ctx context.Context, wanted choice, edit func([]Arrival) []Arrival) (*Log, error) {
	b, reader := NewBuilder(), l.Reader()
	for from, to := range l.pieces(0, l.Len()) {
		b.Add(edit(reader.picked(from, to, wanted)))
		if cmp.Or(ctx.Err(), b.err, l.Err()) != nil {
			return nil, cmp.Or(ctx.Err(), b.err, l.Err())
		}
	}
	return b.Log(ctx)
}

// Bin adds up the work in count slots from origin. Arrivals outside them go to the nearest.
func (l *Log) Bin(origin, slot int64, count int) []float64 {
	values := make([]float64, count)
	k, end, sum, reader := 0, origin+slot, 0.0, l.Reader()
	for from, to := range l.pieces(0, l.Len()) {
		times, sizes := reader.timed(from, to)
		for i, at := range times {
			if at >= end {
				values[k] = sum
				k = int(min((at-origin)/slot, int64(count-1)))
				end, sum = origin+int64(k+1)*slot, values[k]
			}
			sum += sizes[i]
		}
		values[k] = sum
	}
	return values
}
