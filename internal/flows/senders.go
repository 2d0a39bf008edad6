package flows

import (
	"fmt"
	"hash/maphash"
	"math/bits"
	"net/netip"
	"slices"
	"strings"
)

// FieldsNamed returns the indexes of some of the usual fields.
func FieldsNamed(names []string) (fields []int, err error) {
	for _, name := range names {
		field := slices.Index(usualFields, strings.ToLower(strings.TrimSpace(name)))
		if field < 0 {
			return nil, fmt.Errorf("a packet has no field %q; the fields are %s", name, strings.Join(usualFields, ", "))
		}
		fields = append(fields, field)
	}
	return fields, nil
}

// GroupBy says that flows which agree in these fields have one sender. Their tags stay apart.
func (b *Builder) GroupBy(fields []int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.grouped = fields
}

// MergesSenders says that some senders could not be told apart, and count as one. An Approximate
// table may have lost only fields that do not say who the sender is.
func (t *Table) MergesSenders() bool { return t.mergesSenders }

func (b *Builder) mergesSenders() bool {
	for field, lost := range b.lost {
		if lost && (b.grouped == nil || slices.Contains(b.grouped, field)) {
			return true
		}
	}
	return b.textsLost || b.by != nil && b.lossy
}

// sender fixes the fields that say who sent a tag.
func (t *Table) sender(tag uint32) (p Pattern) {
	f := t.Flow(tag)
	for field := range t.Fields() {
		if t.grouped == nil || slices.Contains(t.grouped, field) {
			p[field] = t.valueOf(f, field)
		}
	}
	return p
}

// Senders numbers the sender of each tag from 0, in the order of the tags. Sender 0 is the
// unknown one, and may have no arrivals. The numbers are worked out once, and must not be changed.
func (t *Table) Senders() (of []uint32, count int) {
	t.numbering.Do(t.numberSenders)
	return t.senderOf, t.senderCount
}

// numberSenders keeps only each sender's first tag, since a map would hold 85 bytes of key for each.
func (t *Table) numberSenders() {
	t.senderOf = make([]uint32, t.count)
	seed, index := maphash.MakeSeed(), make([]uint32, 2<<bits.Len(uint(t.count))) // a place holds some bits of the hash over the tag plus one
	for tag := range uint32(t.count) {
		p := t.sender(tag)
		hash := maphash.Comparable(seed, p)
		for stamp := uint32(hash>>32) >> tagBits << tagBits; ; hash++ {
			place := &index[hash&uint64(len(index)-1)]
			if *place == 0 {
				*place, t.senderOf[tag] = stamp|(tag+1), uint32(t.senderCount)
				t.senderCount++
				break
			}
			if first := *place ^ stamp - 1; first < tag && t.sender(first) == p {
				t.senderOf[tag] = t.senderOf[first]
				break
			}
		}
	}
}

// SenderWords is a short name for the sender of a tag. It is safe to print.
func (t *Table) SenderWords(tag uint32) string {
	if p := t.sender(tag); p != (Pattern{}) {
		return t.NamedWords(p, t.namesOfSender(p))
	}
	return "unknown sender"
}

// SenderIsAddress says whether the sender of a tag is one source address, and nothing more.
func (t *Table) SenderIsAddress(tag uint32) bool {
	p := t.sender(tag)
	_, err := netip.ParseAddr(t.Name(p[SrcField]))
	return err == nil && p == Pattern{SrcField: p[SrcField]}
}
