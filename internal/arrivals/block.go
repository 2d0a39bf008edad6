package arrivals

import (
	"math"
	"unsafe"
)

// blockLength arrivals unpack into a processor's second-level cache.
const blockLength = 4096

// A block stores four columns of whole numbers, in this order.
const (
	gapColumn  = iota
	sizeColumn // the sizes or, if any has a fraction, their bits
	tagColumn
	numberColumn // Number less the place in the block, so that a plain run is constant
	columnCount
)

// A column is stored as each value's distance from a lower bound, in as few bytes as hold the largest.
type column struct {
	least int64
	width int // 0, 1, 2, 4 or 8
}

type block struct {
	length        int
	first, last   int64
	work, largest float64
	columns       [columnCount]column
	fractional    bool

	words  []uint64 // nil if they are in the temporary file,
	offset int64    // at this place
}

// wordsIn is the length of the block's first so many columns.
func (b *block) wordsIn(columns int) (words int) {
	for _, c := range b.columns[:columns] {
		words += (b.length*c.width + 7) / 8
	}
	return words
}

type unsigned interface {
	uint8 | uint16 | uint32 | uint64
}

// as views words as narrower numbers. The byte order is of no concern, since no other process reads them.
func as[T unsigned](words []uint64) []T {
	var one T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(words))), len(words)*8/int(unsafe.Sizeof(one)))
}

// A packer holds the working space for packing.
type packer struct {
	values [columnCount][blockLength]int64
	words  [columnCount * blockLength]uint64
}

// pack makes a block of sorted arrivals that follow one at time previous. Its words are the packer's own.
func (p *packer) pack(arrivals []Arrival, previous int64) block {
	n := len(arrivals)
	b := block{length: n, first: arrivals[0].At, last: arrivals[n-1].At}
	previous = min(previous, b.first)
	gaps, sizes, tags, numbers := p.values[gapColumn][:n], p.values[sizeColumn][:n], p.values[tagColumn][:n], p.values[numberColumn][:n]
	work, largest := 0.0, 0.0
	for i := range arrivals {
		a := &arrivals[i]
		gaps[i], sizes[i], tags[i], numbers[i] = a.At-previous, int64(a.Size), int64(a.Tag), a.Number-int64(i)
		previous = a.At
		work += a.Size
		if a.Size > largest {
			largest = a.Size
		}
		if float64(sizes[i]) != a.Size {
			b.fractional = true
		}
	}
	b.work = work
	b.largest = largest
	if b.fractional {
		for i, a := range arrivals {
			sizes[i] = int64(math.Float64bits(a.Size))
		}
	}
	for k := range b.columns {
		b.columns[k] = packColumn(p.words[b.wordsIn(k):], p.values[k][:n])
	}
	b.words = p.words[:b.wordsIn(columnCount)]
	return b
}

func packColumn(words []uint64, values []int64) column {
	least, most := bounds(values)
	switch reach := uint64(most - least); {
	case reach == 0:
		return column{least, 0}
	case reach <= math.MaxUint8:
		return narrow(as[uint8](words), values, least)
	case reach <= math.MaxUint16:
		return narrow(as[uint16](words), values, least)
	case reach <= math.MaxUint32:
		return narrow(as[uint32](words), values, least)
	}
	return narrow(words, values, least)
}

// bounds gives the bits that all values have, and those that any has. As bounds they are
// seldom looser by a byte than the least and the greatest, and are much quicker to find.
func bounds(values []int64) (all, some int64) {
	all = -1
	for ; len(values) >= 4; values = values[4:] {
		all, some = all&(values[0]&values[1]&values[2]&values[3]), some|(values[0]|values[1]|values[2]|values[3])
	}
	for _, v := range values {
		all, some = all&v, some|v
	}
	return all, some
}

func narrow[T unsigned](into []T, values []int64, least int64) column {
	into = into[:len(values)]
	i := 0
	for ; i+4 <= len(values); i += 4 {
		to, from := (*[4]T)(into[i:i+4]), (*[4]int64)(values[i:i+4])
		to[0], to[1], to[2], to[3] = T(from[0]-least), T(from[1]-least), T(from[2]-least), T(from[3]-least)
	}
	for ; i < len(values); i++ {
		into[i] = T(values[i] - least)
	}
	return column{least, int(unsafe.Sizeof(into[0]))}
}

// unpack fills into from a column of the block, after skipping some values.
func unpack[T int64 | float64](into []T, b *block, words []uint64, k, skip int) {
	words = words[b.wordsIn(k):]
	switch c := b.columns[k]; c.width {
	case 0:
		for i := range into {
			into[i] = T(c.least)
		}
	case 1:
		widen(into, as[uint8](words)[skip:], c.least)
	case 2:
		widen(into, as[uint16](words)[skip:], c.least)
	case 4:
		widen(into, as[uint32](words)[skip:], c.least)
	default:
		widen(into, words[skip:], c.least)
	}
}

func widen[T int64 | float64, S unsigned](into []T, stored []S, least int64) {
	stored = stored[:len(into)]
	i := widenMost(into, stored, least)
	for ; i+4 <= len(into); i += 4 {
		to, from := (*[4]T)(into[i:i+4]), (*[4]S)(stored[i:i+4])
		to[0], to[1], to[2], to[3] = T(int64(from[0])+least), T(int64(from[1])+least), T(int64(from[2])+least), T(int64(from[3])+least)
	}
	for ; i < len(into); i++ {
		into[i] = T(int64(stored[i]) + least)
	}
}

func (b *block) unpackSizes(into []float64, words []uint64, skip int) {
	if b.fractional {
		unpack(unsafe.Slice((*int64)(unsafe.Pointer(&into[0])), len(into)), b, words, sizeColumn, skip)
	} else {
		unpack(into, b, words, sizeColumn, skip)
	}
}

func (b *block) unpackTimes(into []int64, words []uint64) {
	unpack(into, b, words, gapColumn, 0)
	at := b.first - into[0]
	for i, gap := range into {
		at += gap
		into[i] = at
	}
}
