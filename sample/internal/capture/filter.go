package capture

import (
	"cmp"
	"math/bits"
	"slices"
)

// filter drops the records that are not wanted, and marks the rest.
func (r *run) filter(l *layout, data []byte) {
	if l.Marks {
		r.marks = slices.Grow(r.marks, len(r.records))[:len(r.records)]
	}
	mayHaveCopies := slices.ContainsFunc(l.interfaces, func(on runInterface) bool { return on.mayBeCopy })
	if mayHaveCopies {
		r.possibleCopies = slices.Grow(r.possibleCopies, len(r.records))
	}
	onlyEthernet := !slices.ContainsFunc(l.interfaces, func(on runInterface) bool { return on.link != linkEthernet })
	if l.Marks && onlyEthernet && !mayHaveCopies {
		r.shareMarks(l, data)
		return
	}
	byAddress := onlyEthernet && !l.Marks && !l.resizes && l.wanted == nil && !slices.ContainsFunc(l.interfaces, func(on runInterface) bool { return !on.wanted })
	kept := 0
	for i := 0; i < len(r.records); i++ {
		if byAddress {
			if i, kept = r.filterIPv4(l, data, i, kept); i == len(r.records) {
				break
			}
		}
		var at frame
		l.findFrame(&at, data[r.runBuffer.starts[i]:])
		if r.isOnWantedPort(l, &at) && r.keeps(l, &at, i, kept) {
			r.records[kept] = r.records[i]
			kept++
		}
	}
	r.records, r.marks = r.records[:kept], r.marks[:min(kept, len(r.marks))]
}

// filterIPv4 is filter for Ethernet, for as long as the packets are untagged IPv4, without options or a tunnel.
func (r *run) filterIPv4(l *layout, data []byte, i, kept int) (int, int) {
	storedAt, frameAt := 8, l.pcap.headerSize
	if l.blocks {
		storedAt, frameAt = 20, packetHeaderSize
	}
	w, big, mask, value := r.runBuffer, l.pcap.order, l.mask, l.value
	for n := len(r.records); i < n; i++ {
		const typeAndVersion, isIPv4 = 0xffffff, 0x450008
		at := int(w.starts[i&(mostInRun-1)])
		if stored, _ := big.pairs(wordAt(data, at+storedAt), 0); uint32(stored) < 38 || wordAt(data, at+frameAt+12)&typeAndVersion != isIPv4 {
			break
		}
		if byte(wordAt(data, at+frameAt+23)) == gre || isTunnelPort(uint16(bits.ReverseBytes64(wordAt(data, at+frameAt+30)))) {
			break
		}
		// A branch on a packet's direction would often be mispredicted.
		_, passes := bits.Sub64(bits.ReverseBytes64(wordAt(data, at+frameAt+26))&mask^value, 1, 0)
		w.records[kept&(mostInRun-1)] = w.records[i&(mostInRun-1)]
		kept += int(passes)
	}
	return i, kept
}

func (r *run) isOnWantedPort(l *layout, at *frame) bool {
	on := &l.interfaces[at.iface]
	if on.link != linkCooked2 {
		return on.wanted
	}
	p, i := portOf(origin{framing: on.framing, iface: at.iface, name: on.name}, at.stored), 0
	for i < len(r.portLoads) && (r.portLoads[i].port != p || r.portLoads[i].iface != at.iface) {
		i++
	}
	if i == len(r.portLoads) {
		r.portLoads = append(r.portLoads, portLoad{port: p, iface: at.iface, wanted: l.ports.wants(p)})
	}
	r.portLoads[i].bytes += int64(at.wire)
	return r.portLoads[i].wanted
}

// keeps reports whether packet i is wanted, and sets the mark of the record that it would be.
func (r *run) keeps(l *layout, at *frame, i, record int) bool {
	on, f := &l.interfaces[at.iface], &r.flow
	if l.Marks {
		f = &r.marks[record].Flow
	}
	c := &r.contents
	l.unwrap(c, f, &on.framing, at.stored, at.wire)
	if l.wanted != nil && !l.matches(f, c.outer()) || l.filtered && !l.covers(f, c.outer(), &r.unaddressed) {
		return false
	}
	if c.size != at.wire {
		r.records[i].Work = l.work(c.size)
	}
	if c.cut {
		r.cut++
	}
	var candidate *possibleCopy
	if on.mayBeCopy {
		n := len(r.possibleCopies)
		if next := &r.possibleCopies[:n+1][n]; next.read(r.records[i].At, on.link, at.stored, f, c.linkHeader) {
			r.possibleCopies, candidate, next.record, next.offload = r.possibleCopies[:n+1], next, record, nil
		}
	}
	if l.Marks {
		r.marks[record].Number = int64(i + 1)
		f.Way, f.Interface = cmp.Or(at.way, f.Way), cmp.Or(f.Interface, at.iface)
		if c.outer() != nil {
			l.putInTunnel(f, c)
		}
		if at.wire > longFrame {
			signs := &r.offload
			if candidate != nil {
				signs = new(offload)
				candidate.offload = signs
			}
			signs.note(on.link, at.stored, at.wire)
		}
	}
	return true
}

func (r *run) dropCopies(copies *Copies) {
	kept, from := 0, 0
	keepUpTo := func(to int) {
		copy(r.records[kept:], r.records[from:to])
		if len(r.marks) > 0 {
			copy(r.marks[kept:], r.marks[from:to])
		}
		kept, from = kept+to-from, to+1
	}
	copies.prefetch(r.possibleCopies)
	for i := range r.possibleCopies {
		if s := &r.possibleCopies[i]; copies.IsCopy(&s.Sighting) {
			keepUpTo(s.record)
		} else if s.offload != nil {
			r.offload.add(*s.offload)
		}
	}
	keepUpTo(len(r.records))
	r.records, r.marks = r.records[:kept], r.marks[:min(kept, len(r.marks))]
}
