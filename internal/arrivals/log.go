// Package arrivals keeps single packets or requests, in time order, for replay. They are
// packed into blocks of about seven bytes an arrival, and what does not fit in memory
// goes to a temporary file.
package arrivals

import (
	"iter"
	"slices"
	"sort"
)

// An Arrival is one packet, request or other piece of work.
type Arrival struct {
	At     int64 // nanoseconds
	Size   float64
	Number int64  // its place in the input, from 1
	Tag    uint32 // who sent it, as the reader numbered them
}

// A Log is arrivals in time order. Nothing changes it, so goroutines may share it.
type Log struct {
	blocks []block // all but the last are full
	lo, hi int     // the part of them that this log is
	store  *store

	First, Last   int64 // the times of the first and the last arrival
	Work, Largest float64
}

func newLog(blocks []block, lo, hi int, s *store) *Log {
	l := &Log{blocks: blocks, lo: lo, hi: hi, store: s}
	if lo == hi {
		return l
	}
	r := l.Reader()
	l.First, l.Last = r.At(0).At, r.At(hi-lo-1).At
	for from := lo; from < hi; {
		b, to := &blocks[from/blockLength], min(hi, (from/blockLength+1)*blockLength)
		work, largest := b.work, b.largest
		if to-from < b.length {
			work, largest = totals(r.chunk(from, to).Size)
		}
		l.Work, l.Largest, from = l.Work+work, max(l.Largest, largest), to
	}
	return l
}

func totals(sizes []float64) (work, largest float64) {
	for _, size := range sizes {
		work += size
		if size > largest {
			largest = size
		}
	}
	return work, largest
}

// Len is the number of arrivals.
func (l *Log) Len() int { return l.hi - l.lo }

// Err reports a failure to read the temporary file back. What was read since is zeros.
func (l *Log) Err() error { return l.store.readFailure() }

// Slice is the arrivals from index from up to to.
func (l *Log) Slice(from, to int) *Log { return newLog(l.blocks, l.lo+from, l.lo+to, l.store) }

// Shifted is the same arrivals, each this many nanoseconds later.
func (l *Log) Shifted(by int64) *Log {
	moved := *l
	moved.blocks, moved.First, moved.Last = slices.Clone(l.blocks), l.First+by, l.Last+by
	for k := range moved.blocks {
		moved.blocks[k].first += by
		moved.blocks[k].last += by
	}
	return &moved
}

// Between is the arrivals from time from up to to.
func (l *Log) Between(from, to int64) *Log { return l.Slice(l.Search(from), l.Search(max(from, to))) }

// Search returns the index of the first arrival at or after a time, or Len.
func (l *Log) Search(at int64) int {
	k := sort.Search(len(l.blocks), func(k int) bool { return l.blocks[k].last >= at })
	if k == len(l.blocks) {
		return l.Len()
	}
	found := l.Reader().arrivals(k*blockLength, k*blockLength+l.blocks[k].length)
	i := k*blockLength + sort.Search(len(found), func(i int) bool { return found[i].At >= at })
	return max(l.lo, min(i, l.hi)) - l.lo
}

// A Reader unpacks a log for one goroutine. What it returns holds until its next call.
type Reader struct {
	log    *Log
	loaded *block // whose bytes are in buffer
	buffer []uint64

	gaps, sizes             []float64
	integers, tags, numbers []int64
	whole                   []Arrival
}

// Reader returns a new Reader.
func (l *Log) Reader() *Reader { return &Reader{log: l} }

// A Chunk is what a queue needs of some consecutive arrivals.
type Chunk struct {
	First int       // the index of the first
	Gap   []float64 // nanoseconds since the arrival before
	Size  []float64
}

// pieces cuts a range of the log at the borders of its blocks.
func (l *Log) pieces(from, to int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for from, to = from+l.lo, to+l.lo; from < to; {
			end := min(to, (from/blockLength+1)*blockLength)
			if !yield(from, end) {
				return
			}
			from = end
		}
	}
}

// Stretches visits the ranges of indices that make one Chunk each.
func (l *Log) Stretches() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for from, to := range l.pieces(0, l.Len()) {
			if !yield(from-l.lo, to-l.lo) {
				return
			}
		}
	}
}

// Chunks visits the gaps and sizes from index from up to to. It is the quick way through a log.
func (r *Reader) Chunks(from, to int) iter.Seq[Chunk] {
	return func(yield func(Chunk) bool) {
		for from, to := range r.log.pieces(from, to) {
			if !yield(r.chunk(from, to)) {
				return
			}
		}
	}
}

// Arrivals visits the arrivals from index from up to to. The caller may change them.
func (r *Reader) Arrivals(from, to int) iter.Seq[[]Arrival] {
	return func(yield func([]Arrival) bool) {
		for from, to := range r.log.pieces(from, to) {
			if !yield(r.arrivals(from, to)) {
				return
			}
		}
	}
}

// At is the arrival with this index.
func (r *Reader) At(i int) Arrival { return r.arrivals(r.log.lo+i, r.log.lo+i+1)[0] }

// open returns the block that holds an index, and the given number of its columns.
func (r *Reader) open(index, columns int) (*block, []uint64) {
	b := &r.log.blocks[index/blockLength]
	if b.words != nil {
		return b, b.words
	}
	if need := b.wordsIn(columns); r.loaded != b || len(r.buffer) < need {
		r.loaded, r.buffer = b, resized(r.buffer, need)
		r.log.store.read(r.buffer, b.offset)
	}
	return b, r.buffer
}

func resized[T uint64 | int64 | float64 | Arrival](items []T, n int) []T {
	if n > cap(items) {
		return make([]T, n, max(n, min(blockLength, 2*n)))
	}
	return items[:n]
}

func (r *Reader) chunk(from, to int) Chunk {
	b, words := r.open(from, sizeColumn+1)
	r.gaps, r.sizes = resized(r.gaps, to-from), resized(r.sizes, to-from)
	unpack(r.gaps, b, words, gapColumn, from%blockLength)
	b.unpackSizes(r.sizes, words, from%blockLength)
	return Chunk{from - r.log.lo, r.gaps, r.sizes}
}

// timed gives the times and sizes of a piece of a block.
func (r *Reader) timed(from, to int) (times []int64, sizes []float64) {
	b, words := r.open(from, sizeColumn+1)
	skip := from % blockLength
	r.sizes, r.integers = resized(r.sizes, to-from), resized(r.integers, skip+to-from)
	b.unpackSizes(r.sizes, words, skip)
	b.unpackTimes(r.integers, words)
	return r.integers[skip:], r.sizes
}

func (r *Reader) arrivals(from, to int) []Arrival { return r.picked(from, to, nil) }

func (r *Reader) tagsOf(from, to int) []int64 {
	b, words := r.open(from, columnCount)
	r.tags = resized(r.tags, to-from)
	unpack(r.tags, b, words, tagColumn, from%blockLength)
	return r.tags
}

// picked gives the arrivals in a piece of a block that a choice wants, or all if it is nil.
func (r *Reader) picked(from, to int, wanted choice) []Arrival {
	b, words := r.open(from, columnCount)
	r.whole, r.numbers = resized(r.whole, to-from), resized(r.numbers, to-from)
	tags, numbers, skip := r.tagsOf(from, to), r.numbers, from%blockLength
	unpack(numbers, b, words, numberColumn, skip)
	times, sizes := r.timed(from, to)
	whole, kept := r.whole, 0
	sizes, tags, numbers = sizes[:len(times)], tags[:len(times)], numbers[:len(times)]
	for i, at := range times { // with no branch on the choice, which could not be predicted
		a := &whole[kept]
		a.At, a.Size, a.Number, a.Tag = at, sizes[i], numbers[i]+int64(skip+i), uint32(tags[i])
		if wanted == nil {
			kept++
		} else {
			kept += int(wanted[tags[i]])
		}
	}
	return whole[:kept]
}

// Span is a pair of times that enclose the arrivals of one of Stretches, found without unpacking them.
func (l *Log) Span(from int) (first, last int64) {
	b := &l.blocks[(l.lo+from)/blockLength]
	return max(b.first, l.First), min(b.last, l.Last)
}

// Times is the time of each arrival in one of Stretches. It outlasts a call of Chunks.
func (r *Reader) Times(from, to int) []int64 {
	times, _ := r.timed(r.log.lo+from, r.log.lo+to)
	return times
}
