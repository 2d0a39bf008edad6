package flows

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"
	"unsafe"

	"mfq/internal/hostnames"
	"mfq/internal/hugepages"
)

const (
	pageLength = 1 << 10
	// mostFlows take 72 MB. The last quarter is for flows that have lost their rarer fields.
	mostFlows = 1 << 20
	tagBits   = 21
)

// An entry fills a cache line.
type entry struct {
	Flow
	arrivals int64 // only the Builder looks at this
}

type (
	page  [pageLength]entry
	words [unsafe.Sizeof(Flow{}) / 8]uint64
)

func (f *Flow) words() *words { return (*words)(unsafe.Pointer(f)) }

// A Builder gives each distinct flow a tag. It has its own hash table, since a map
// would hold each key a second time. Only Text and PutIn may be called beside its other methods.
type Builder struct {
	pages []*page
	count int
	most  int      // flows, and texts
	index []uint32 // open addressing; a place holds some bits of the hash over the tag plus one
	seed  uint64
	rare  *rarity // made when the table is nearly full
	lossy bool
	lost  [MostFields]bool // the usual fields that some flow has lost

	tags, shared []uint32
	touched      int64 // keeps the compiler from dropping the loads

	mu        sync.Mutex
	by        []string
	grouped   []int
	texts     []string
	numbers   map[string]uint32
	textBytes int
	textsLost bool

	decoded       bool
	tunnels       []Tunnel
	tunnelNumbers map[Tunnel]uint16

	hosts *hostnames.Book
}

// NewBuilder returns a Builder that holds only tag 0.
func NewBuilder() *Builder {
	b := &Builder{most: mostFlows, index: make([]uint32, 1<<12), seed: rand.Uint64(), numbers: map[string]uint32{}, tunnelNumbers: map[Tunnel]uint16{}}
	b.hosts = new(hostnames.Book)
	b.Tag(&Flow{})
	b.entry(0).arrivals = 0
	return b
}

func (b *Builder) entry(tag uint32) *entry { return &b.pages[tag/pageLength][tag%pageLength] }

func fold(x, y uint64) uint64 {
	high, low := bits.Mul64(x, y)
	return high ^ low
}

func (b *Builder) hash(f *Flow) uint64 {
	const odd = 0x9e3779b97f4a7c15
	w, s, t := f.words(), b.seed, b.seed*odd
	return fold(fold(w[0]^s, w[1]^t)^fold(w[2]^t, w[3]+s)^w[6], fold(w[4]+t, w[5]-s)^odd)
}

// find returns the tag of a flow, or the free place in the index where it belongs.
func (b *Builder) find(f *Flow, hash uint64) (tag uint32, place *uint32, stamp uint32) {
	w, mask := f.words(), uint64(len(b.index)-1)
	stamp = uint32(hash>>32) >> tagBits << tagBits
	for ; ; hash++ {
		place = &b.index[hash&mask]
		if *place == 0 {
			return 0, place, stamp
		}
		tag = *place ^ stamp - 1
		if tag < 1<<tagBits-1 {
			if e := b.entry(tag).words(); (e[0]^w[0])|(e[1]^w[1])|(e[2]^w[2])|(e[3]^w[3])|(e[4]^w[4])|(e[5]^w[5])|(e[6]^w[6]) == 0 {
				return tag, nil, stamp
			}
		}
	}
}

// Tag counts one arrival of a flow, and returns its tag.
func (b *Builder) Tag(f *Flow) uint32 { return b.tag(f, b.hash(f)) }

// A Mark says which record of its input a record is, and who sent it.
type Mark struct {
	Number int64 // from 1
	Flow   Flow
}

// A Share stands in for a mark of a record's own. The record has the flow of the mark at a place in a list, and a number so much later.
type Share struct{ Place, Later int32 }

// TagShared is TagAll for records that share marks. It returns a tag for each share.
func (b *Builder) TagShared(marks []Mark, shares []Share) []uint32 {
	b.shared = slices.Grow(b.shared[:0], len(shares))[:len(shares)]
	if b.count+len(marks) >= b.most/4*3-recentFlows { // admit is to see every arrival of a flow that it may turn away
		for i, s := range shares {
			b.shared[i] = b.Tag(&marks[s.Place].Flow)
		}
		return b.shared
	}
	tags := b.TagAll(marks)
	for i, s := range shares {
		b.shared[i] = tags[s.Place]
		b.entry(tags[s.Place]).arrivals++
	}
	for _, tag := range tags {
		b.entry(tag).arrivals--
	}
	return b.shared
}

// TagAll is Tag for each mark. It first touches the memory that they will need, in loops
// without a branch, so that the waits for it overlap. The tags hold until the next call.
func (b *Builder) TagAll(marks []Mark) []uint32 {
	b.tags = slices.Grow(b.tags[:0], len(marks))[:len(marks)]
	var hashes [256]uint64
	for first := 0; first < len(marks); first += len(hashes) {
		some := marks[first:min(len(marks), first+len(hashes))]
		tags, index, touched := b.tags[first:][:len(some)], b.index, int64(0)
		for i := range some {
			hashes[i] = b.hash(&some[i].Flow)
		}
		for i := range tags {
			tags[i] = index[hashes[i]&uint64(len(index)-1)]
		}
		for _, held := range tags {
			touched += b.entry(max(1, held&(1<<tagBits-1)) - 1).arrivals
		}
		b.touched = touched
		for i := range some {
			tags[i] = b.tag(&some[i].Flow, hashes[i])
		}
	}
	return b.tags
}

func (b *Builder) tag(f *Flow, hash uint64) uint32 {
	tag, place, stamp := b.find(f, hash)
	if place != nil {
		tag = b.admit(*f, place, stamp)
	}
	b.entry(tag).arrivals++
	return tag
}

// admit adds a new flow, or as much of it as there is room for.
func (b *Builder) admit(f Flow, place *uint32, stamp uint32) (tag uint32) {
	if exact := b.most / 4 * 3; b.count >= exact-recentFlows {
		if b.rare == nil {
			b.rare = new(rarity)
		}
		counts, whole := b.rare.note(&f), f
		switch room := b.most - b.count; {
		case b.count < exact:
		case room > b.most/16:
			b.lossy = counts.dropBelow(&f, recentFlows/256) || b.lossy
		case room > int(Sent):
			b.lossy = counts.dropBelow(&f, recentFlows/8) || b.lossy
		default:
			f, b.lossy = Flow{Way: f.Way}, true
		}
		for field := range b.lost {
			b.lost[field] = b.lost[field] || f.usual(field) != whole.usual(field)
		}
		tag, place, stamp = b.find(&f, b.hash(&f))
		if place == nil {
			return tag
		}
	}
	tag = uint32(b.count)
	if tag%pageLength == 0 {
		b.pages = append(b.pages, new(page))
	}
	b.entry(tag).Flow, *place = f, stamp|(tag+1)
	// A sparse index spares the mispredicted branch of a second probe.
	b.count++
	if 16*b.count > len(b.index) && len(b.index) < 2*mostFlows {
		b.index = hugepages.Make[uint32](min(4*len(b.index), 2*mostFlows))
		for tag := range uint32(b.count) {
			f := &b.entry(tag).Flow
			_, place, stamp := b.find(f, b.hash(f))
			*place = stamp | (tag + 1)
		}
	}
	return tag
}

// Table returns the flows so far, or nil if nothing is known of any. More may be added afterwards.
func (b *Builder) Table() *Table {
	if b.count == 1 {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	t := &Table{pages: slices.Clip(b.pages), count: b.count, texts: slices.Clip(b.texts), by: b.by, grouped: b.grouped,
		tunnels: slices.Clip(b.tunnels), decoded: b.decoded, hosts: b.hosts, Approximate: b.lossy || b.textsLost}
	t.mergesSenders = b.mergesSenders()
	if b.by == nil {
		t.Sides = b.sides(t)
	}
	return t
}
