package capture

import (
	"encoding/binary"
	"slices"
	"unsafe"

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
	ports      *ports // only for which are wanted
	filters    bool   // a packet's contents or interface matter
}

type runInterface struct {
	iface
	ordinary, wanted, mayBeCopy bool
}

// layoutOf returns nil if no packet can be ordinary.
func (s *scanner) layoutOf(file pcapFile, interfaces []iface, blocks bool) *layout {
	l := &layout{selection: &s.selection, pcap: file, blocks: blocks, ports: &s.ports, filters: s.Marks || s.filtered || s.wanted != nil || s.ports.wanted != nil}
	for id, on := range interfaces {
		l.interfaces = append(l.interfaces, runInterface{on, on.link != linkERF, s.ports.wants(port{uint32(id), on.name}), s.mayBeCopy(on.link)})
		l.filters = l.filters || s.mayBeCopy(on.link)
	}
	if !slices.ContainsFunc(l.interfaces, func(on runInterface) bool { return on.ordinary }) {
		return nil
	}
	return l
}

// A run is what some consecutive ordinary packets add to a scan.
type run struct {
	size                      int // in the file
	packets, unaddressed, cut int64
	records                   []slots.Record
	marks                     []slots.Mark  // numbered from the start of the run
	shares                    []slots.Share // one a record, if the marks are fewer
	loads                     []load        // by interface
	lastInterface             int
	offload                   offload
	portLoads                 []portLoad // in place of loads, where the packets name their own interfaces
	possibleCopies            []possibleCopy
	named                     []int  // the packets that may hold a name
	data                      []byte // that they are in

	runBuffer *runBuffer
	flow      flows.Flow
	contents  contents
}

const mostInRun = chunkSize / 16

// runBuffer has each packet of a run, and where its header starts. Its fixed size spares the loops their checks.
type runBuffer struct {
	records [mostInRun]slots.Record
	starts  [mostInRun]uint32
}

// wordAt reads eight bytes that the caller knows to be there. The loops that use it are
// a third faster without a check on every field.
func wordAt(data []byte, at int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(data)), at))[:])
}

type load struct{ packets, bytes int64 }

type portLoad struct {
	port
	iface  uint16
	wanted bool
	bytes  int64
}

// A possibleCopy is a record that may be a copy of an earlier one.
type possibleCopy struct {
	Sighting
	record  int
	offload *offload // nil unless it is long
}

// A frame is a packet of a run.
type frame struct {
	stored []byte
	wire   uint32
	iface  uint16
	way    flows.Way
}

// findFrame sets f, which must be zero.
func (l *layout) findFrame(f *frame, record []byte) {
	big := l.pcap.order
	if !l.blocks {
		_, lengths := big.pairs(0, wordAt(record, 8))
		f.stored, f.wire = record[l.pcap.headerSize:][:uint32(lengths)], uint32(lengths>>32)
		return
	}
	f.stored, f.wire, f.iface = record[packetHeaderSize:][:big.uint32(record[20:])], big.uint32(record[24:]), uint16(big.uint32(record[8:]))
	if size := int(big.uint32(record[4:])); size-len(f.stored) > packetBlockSize+3 {
		f.way, _ = packetOptions(big, record[:size])
	}
}

// read takes the packets that start before limit, and stops early at a record that is not whole or not ordinary.
func (r *run) read(l *layout, data []byte, limit int) {
	*r = run{runBuffer: r.runBuffer, marks: r.marks[:0], shares: r.shares[:0], portLoads: r.portLoads[:0], possibleCopies: r.possibleCopies[:0],
		named: r.named[:0], loads: append(r.loads[:0], make([]load, len(l.interfaces))...)}
	if r.runBuffer == nil {
		r.runBuffer = new(runBuffer)
	}
	limit = min(limit, chunkSize)
	if l.blocks {
		r.walkBlocks(l, data, limit)
	} else {
		r.walkRecords(l, data, limit)
	}
	r.records = r.runBuffer.records[:r.packets]
	if l.Flows != nil {
		r.noteNames(l, data)
	}
	if l.filters || l.resizes {
		r.filter(l, data)
	}
}

// takeRuns passes over as many ordinary packets as are at hand.
func (s *scanner) takeRuns(l *layout) error {
	// Which packet is kept first decides the link rate, if there are several interfaces.
	if l == nil || s.plainOnly || s.packets-s.unaddressed < packetsSurveyed || len(l.interfaces) > 1 && s.kept == 0 {
		return nil
	}
	for {
		limit := len(s.unread)
		if s.File != nil {
			if s.position()/chunkSize > s.triedChunk {
				if err := s.takeChunks(l); err != nil {
					return err
				}
				continue
			}
			limit = min(limit, chunkSize-int(s.position()%chunkSize))
		}
		s.run.read(l, s.unread, limit)
		if s.run.size == 0 {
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
		if on := &l.interfaces[id]; carried.packets > 0 && on.link != linkCooked2 && s.ports.takes(port{uint32(id), on.name}, carried.bytes) {
			s.noteSpeed(on.speed)
		}
	}
	for _, carried := range r.portLoads {
		if s.ports.takes(carried.port, carried.bytes) {
			s.noteSpeed(l.interfaces[carried.iface].speed)
		}
	}
	s.namer.lookAtRun(l, r, s.packets)
	if len(r.possibleCopies) > 0 {
		r.dropCopies(&s.copies)
	}
	for i := range r.marks {
		r.marks[i].Number += s.packets + s.untimed + s.others
	}
	s.packets, s.unaddressed, s.lastLink = s.packets+r.packets, s.unaddressed+r.unaddressed, l.interfaces[r.lastInterface].link
	s.offload.add(r.offload)
	s.cut += r.cut
	return s.pass(r.records, r.marks, r.shares...)
}
