package capture

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"

	"mfq/internal/flows"
	"mfq/sample/internal/slots"
)

// A layout is all that is needed to read ordinary packets: those that change no state
// and raise no error. Nothing changes a layout, so goroutines may share it.
type layout struct {
	*selection
	pcap       pcapFile // only its order, for pcapng
	blocks     bool     // the file is pcapng
	interfaces []runInterface
	sifts      bool // a packet's contents or interface matter
}

type runInterface struct {
	iface
	ordinary, wanted bool
}

// layoutOf returns nil if no packet can be ordinary.
func (s *scanner) layoutOf(file pcapFile, interfaces []iface, blocks bool) *layout {
	l := &layout{selection: &s.selection, pcap: file, blocks: blocks, sifts: s.Marks || s.filtered || s.wanted != nil || s.ports.wanted != nil}
	for id, on := range interfaces {
		l.interfaces = append(l.interfaces, runInterface{on, !isCooked(on.link) && on.link != linkERF, s.ports.wants(port{uint32(id), on.name})})
	}
	if !slices.ContainsFunc(l.interfaces, func(on runInterface) bool { return on.ordinary }) {
		return nil
	}
	return l
}

// A run is what some consecutive ordinary packets add to a scan.
type run struct {
	size                 int // in the file
	packets, unaddressed int64
	records              []slots.Record
	marks                []slots.Mark // numbered from the start of the run
	loads                []load       // by interface
	lastInterface        int
	offload              offload

	frames []frame // one for each packet, if the layout sifts
	flow   flows.Flow
}

type load struct{ packets, bytes int64 }

// A frame says where in a run's data a packet is stored.
type frame struct {
	start, end, wire uint32
	iface            uint16
	way              flows.Way
}

// read takes the packets that start before limit, and stops early at a record that is not whole or not ordinary.
func (r *run) read(l *layout, data []byte, limit int) {
	*r = run{records: r.records[:0], marks: r.marks[:0], frames: r.frames[:0], loads: append(r.loads[:0], make([]load, len(l.interfaces))...)}
	// Room for the most there can be costs nothing until it is used, and keeps calls out of the loops.
	most := limit/16 + 1
	if r.records = room(r.records, most); l.sifts {
		r.frames = room(r.frames, most)
	}
	if l.blocks {
		r.walkBlocks(l, data, limit)
	} else {
		r.walkRecords(l, data, limit)
	}
	if r.packets = int64(len(r.records)); l.sifts {
		r.frames = r.frames[:r.packets]
		r.sift(l, data)
	}
}

// room returns n items of any value. Unlike slices.Grow, it touches no new page.
func room[T any](items []T, n int) []T {
	if cap(items) < n {
		return make([]T, n, n+n/4)
	}
	return items[:n]
}

// sift drops the records that are not wanted, and marks the rest.
func (r *run) sift(l *layout, data []byte) {
	if l.Marks {
		r.marks = room(r.marks, len(r.frames))
	}
	byAddress, kept := !l.Marks && l.wanted == nil, 0
	for i := 0; i < len(r.frames); i++ {
		if byAddress {
			if i, kept = r.siftIPv4(l, data, i, kept); i == len(r.frames) {
				break
			}
		}
		at := &r.frames[i]
		if on := &l.interfaces[at.iface]; on.wanted && r.keeps(l, on.link, data[at.start:at.end], i, kept) {
			r.records[kept] = r.records[i]
			kept++
		}
	}
	r.records, r.marks = r.records[:kept], r.marks[:min(kept, len(r.marks))]
}

// siftIPv4 is sift for as long as the packets are untagged IPv4 on Ethernet.
func (r *run) siftIPv4(l *layout, data []byte, i, kept int) (int, int) {
	frames, records, mask, value := r.frames, r.records, l.mask, l.value
	for ; i < len(frames); i++ {
		at := &frames[i]
		if on := &l.interfaces[at.iface]; !on.wanted || on.link != linkEthernet || at.end-at.start < 34 {
			break
		}
		stored := (*[34]byte)(data[at.start:at.end])
		if binary.BigEndian.Uint16(stored[12:]) != etherIPv4 || stored[14]>>4 != 4 {
			break
		}
		// A branch on a packet's direction would often be mispredicted.
		_, passes := bits.Sub64(binary.BigEndian.Uint64(stored[26:])&mask^value, 1, 0)
		records[kept] = records[i]
		kept += int(passes)
	}
	return i, kept
}

// keeps reports whether packet i is wanted, and sets the mark of the record that it would be.
func (r *run) keeps(l *layout, link uint16, stored []byte, i, record int) bool {
	f := &r.flow
	if l.Marks {
		f = &r.marks[record].Flow
	}
	if decode(f, link, stored); !l.matches(f) {
		return false
	}
	if l.filtered {
		ends := endpoints{f.Src.IP(), f.Dst.IP()}
		if !ends.src.IsValid() {
			r.unaddressed++
		}
		if !l.covers(ends) {
			return false
		}
	}
	if at := &r.frames[i]; l.Marks {
		r.marks[record].Number = int64(i + 1)
		f.Way, f.Interface = cmp.Or(at.way, f.Way), cmp.Or(f.Interface, at.iface)
		if at.wire > longFrame {
			r.offload.note(link, stored, at.wire)
		}
	}
	return true
}

// takeRuns passes over as many ordinary packets as are at hand.
func (s *scanner) takeRuns(l *layout) error {
	// Which packet is kept first decides the link rate, if there are several interfaces.
	if l == nil || s.careful || s.packets-s.unaddressed < packetsSurveyed || len(l.interfaces) > 1 && s.kept == 0 {
		return nil
	}
	for {
		limit := len(s.unread)
		if s.File != nil {
			if r := s.chunks.runAt(s.position(), l); r != nil {
				s.offset, s.unread = s.position()+int64(r.size), nil
				if err := s.take(l, r); err != nil {
					return err
				}
				continue
			}
			limit = min(limit, chunkSize-int(s.position()%chunkSize))
		}
		if s.run.read(l, s.unread, limit); s.run.size == 0 {
			return nil
		}
		s.unread = s.unread[s.run.size:]
		if err := s.take(l, &s.run); err != nil {
			return err
		}
	}
}

// take does for a whole run what [scanner.packet] does for one packet.
func (s *scanner) take(l *layout, r *run) error {
	if err := s.flush(); err != nil {
		return err
	}
	for id, carried := range r.loads {
		if on := &l.interfaces[id]; carried.packets > 0 && s.ports.takes(port{uint32(id), on.name}, carried.bytes) {
			s.noteSpeed(on.speed)
		}
	}
	for i := range r.marks {
		r.marks[i].Number += s.packets + s.untimed + s.others
	}
	s.packets, s.unaddressed, s.lastLink = s.packets+r.packets, s.unaddressed+r.unaddressed, l.interfaces[r.lastInterface].link
	s.offload.add(r.offload)
	return s.pass(r.records, r.marks)
}
