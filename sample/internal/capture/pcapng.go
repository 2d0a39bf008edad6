package capture

import (
	"fmt"
	"io"
	"iter"
	"math"
	"math/bits"
	"strings"

	"mfq/internal/flows"
	"mfq/internal/notation"
	"mfq/sample/internal/slots"
)

const (
	sectionBlock    = 0x0a0d0d0a
	interfaceBlock  = 1
	obsoleteBlock   = 2
	simpleBlock     = 3
	statisticsBlock = 5
	enhancedBlock   = 6
	journalBlock    = 9
	customBlock     = 0xbad
	uncopiedBlock   = 0x40000bad

	byteOrderMagic   = 0x1a2b3c4d
	emptyBlockSize   = 12 // type, length, and the length again
	mostInterfaces   = 1 << 16
	mostInRuns       = 256 // interfaces, since each run keeps a count for every one
	packetBlockSize  = 32  // with no packet and no options
	packetHeaderSize = 28

	endOfOptions         = 0
	flagsOption          = 2
	nameOption           = 2
	dropsOption          = 4
	interfaceDropsOption = 5
	systemDropsOption    = 7
	speedOption          = 8
	resolutionOption     = 9
	checksumOption       = 13
	offsetOption         = 14
)

// A section is the state that a section header resets.
type section struct {
	order      order
	interfaces []iface
	layout     *layout
}

type iface struct {
	framing
	resolution byte    // if_tsresol
	tick       int64   // nanoseconds, if the resolution is a whole number of them
	offset     int64   // nanoseconds
	speed      float64 // bit/s
	name       string

	dropped, droppedBetween int64 // in all, and as its packets tell
}

func (s *scanner) scanPcapng() error {
	s.format = "pcapng"
	var current section
	for {
		if err := s.takeRuns(current.layout); err != nil {
			return err
		}
		if err := s.need(emptyBlockSize); err != nil {
			return err
		}
		kind := current.order.uint32(s.unread)
		if kind == sectionBlock {
			current = section{order: s.unread[8] == byteOrderMagic>>24}
			if current.order.uint32(s.unread[8:]) != byteOrderMagic {
				return s.damaged("a section header has no byte-order mark")
			}
		}
		size := current.order.uint32(s.unread[4:])
		if size < emptyBlockSize || size%4 != 0 {
			return s.damaged("a block claims " + notation.Counted(int64(size), "bytes"))
		}
		var err error
		switch kind {
		case sectionBlock, interfaceBlock, obsoleteBlock, statisticsBlock, enhancedBlock:
			err = s.readBlock(&current, kind, size)
		default:
			if err = s.skipBlock(current.order, size); err == nil && kind == simpleBlock {
				s.untimed++
			} else if kind == journalBlock || kind == customBlock || kind == uncopiedBlock {
				s.others++
			}
		}
		if err != nil {
			return err
		}
	}
}

func (s *scanner) skipBlock(big order, size uint32) error {
	err := s.skip(int64(size) - 4)
	if err == nil {
		err = s.need(4)
	}
	switch {
	case err == io.EOF:
		return io.ErrUnexpectedEOF
	case err != nil:
		return err
	case big.uint32(s.unread) != size:
		return s.damaged("a block's two lengths differ")
	}
	s.unread = s.unread[4:]
	return nil
}

func (s *scanner) readBlock(current *section, kind, size uint32) error {
	if size > mostRecord {
		return s.damaged("a block claims " + notation.Counted(int64(size), "bytes"))
	}
	if err := s.need(int(size)); err != nil {
		return err
	}
	if current.order.uint32(s.unread[size-4:]) != size {
		return s.damaged("a block's two lengths differ")
	}
	var err error
	body := s.unread[8 : size-4]
	switch kind {
	case sectionBlock:
		s.parts++
		err = s.checkVersion(current.order, body)
	case interfaceBlock:
		err = s.addInterface(current, body)
	case statisticsBlock:
		s.readStatistics(current, body)
	default:
		err = s.packetBlock(current, kind, body)
	}
	s.unread = s.unread[size:]
	return err
}

func (s *scanner) checkVersion(big order, body []byte) error {
	if len(body) < 16 {
		return s.damaged("a section header is too short")
	}
	if major := big.uint16(body[4:]); major != 1 {
		return fmt.Errorf("pcapng version %d is not known; convert it with: editcap -F pcap IN OUT", major)
	}
	return nil
}

func (s *scanner) addInterface(current *section, body []byte) error {
	if len(body) < 8 || len(current.interfaces) == mostInterfaces {
		return s.damaged("an interface description is too short, or one too many")
	}
	big := current.order
	added := iface{framing: framing{link: big.uint16(body)}, resolution: 6}
	for options := body[8:]; len(options) >= 4 && big.uint16(options) != endOfOptions; {
		code, length := big.uint16(options), int(big.uint16(options[2:]))
		padded := 4 + (length+3)&^3
		if padded > len(options) {
			return s.damaged("an interface option runs past its block")
		}
		switch {
		case code == nameOption:
			added.name = strings.TrimRight(string(options[4:4+length]), "\x00")
		case code == resolutionOption && length == 1:
			added.resolution = options[4]
		case code == checksumOption && length == 1:
			added.checksum = options[4]
			if added.checksum >= 8 { // the draft says bits, and its example has bytes
				added.checksum /= 8
			}
		case code == speedOption && length == 8:
			added.speed = float64(big.uint64(options[4:]))
		case code == offsetOption && length == 8:
			seconds := int64(big.uint64(options[4:]))
			added.offset = max(-slots.MostTime/int64(1e9), min(seconds, slots.MostTime/int64(1e9))) * 1e9
		}
		options = options[padded:]
	}
	if added.resolution <= 9 {
		added.tick = int64(math.Pow10(9 - int(added.resolution)))
	}
	current.interfaces = append(current.interfaces, added)
	current.layout = nil
	if len(current.interfaces) <= mostInRuns {
		current.layout = s.layoutOf(pcapFile{order: big}, current.interfaces, true)
	}
	return nil
}

// packetBlock reads an enhanced packet block or the obsolete one, which differs
// only in having a 16-bit interface number.
func (s *scanner) packetBlock(current *section, kind uint32, body []byte) error {
	const fixedSize = 20
	if len(body) < fixedSize {
		return s.damaged("a packet block is too short")
	}
	big := current.order
	id, stored, wire := big.uint32(body), big.uint32(body[12:]), big.uint32(body[16:])
	if kind == obsoleteBlock {
		id = uint32(big.uint16(body))
	}
	if id >= uint32(len(current.interfaces)) {
		return s.damaged(fmt.Sprintf("a packet is on interface %d, which was never described", id))
	}
	if stored > uint32(len(body)-fixedSize) || wire > mostRecord {
		return s.damaged("a packet claims " + notation.Counted(int64(max(stored, wire)), "bytes"))
	}
	on := &current.interfaces[id]
	from := origin{framing: on.framing, iface: uint16(id), name: on.name, speed: on.speed}
	for code, value := range optionsIn(big, body[min(len(body), fixedSize+int(stored+3)&^3):]) {
		if code == flagsOption && len(value) == 4 {
			from.way = wayOf(big.uint32(value))
		} else if code == dropsOption {
			on.droppedBetween += dropCount(big, value)
			s.noteDrops(on, on.droppedBetween)
		}
	}
	return s.packet(on.time(big.ticks(body[4:])), wire, from, body[fixedSize:fixedSize+stored])
}

func wayOf(flags uint32) flows.Way {
	return [...]flows.Way{1: flows.Received, 2: flows.Sent, 3: flows.Unmarked}[flags&3]
}

// walkBlocks is readBlock and packetBlock for a run.
func (r *run) walkBlocks(l *layout, data []byte, limit int) {
	big, w := l.pcap.order, r.runBuffer
	for limit = min(limit, len(data)-packetBlockSize+1); r.size < limit; {
		first, id := r.packets, big.uint32(data[r.size+8:])
		if id >= uint32(len(l.interfaces)) || !l.interfaces[id].ordinary {
			return
		}
		on := &l.interfaces[id]
		bytes, allTicks := r.walkInterface(l, data, limit, id, on.tick)
		if r.packets == first {
			return
		}
		if high, latest := bits.Mul64(allTicks, uint64(on.tick)); high > 0 || latest-1 >= slots.MostTime || on.offset != 0 {
			for i := first; i < r.packets; i++ {
				w.records[i].At = on.time(big.ticks(data[w.starts[i]+12:]))
			}
		}
		r.loads[id], r.lastInterface = load{r.loads[id].packets + r.packets - first, r.loads[id].bytes + bytes}, int(id)
	}
}

// walkInterface goes on for as long as the packets are on one interface. It takes a time to
// be a count of ticks, and returns the union of their bits, by which to check that.
func (r *run) walkInterface(l *layout, data []byte, limit int, id uint32, tick int64) (bytes int64, allTicks uint64) {
	big, w, perByte, perPacket := l.pcap.order, r.runBuffer, l.perByte, l.perPacket
	n, at := r.packets, r.size
	for ; at < limit; n++ {
		opening, _ := big.pairs(wordAt(data, at), 0)
		size := opening >> 32
		if uint32(opening) != enhancedBlock || (size-packetBlockSize)&^(mostRecord/2-4) != 0 || at+int(size) > len(data) {
			break
		}
		ticks, lengths := big.pairs(wordAt(data, at+12), wordAt(data, at+20))
		on, closing := big.pairs(wordAt(data, at+8), wordAt(data, at+int(size)-8))
		wire, trailing := lengths>>32, size-packetBlockSize-uint64(uint32(lengths))
		if uint32(on) != id || closing>>32 != size || wire > mostRecord || trailing > 3 && (trailing > size || tellsOfDrops(big, data[at:at+int(size)])) {
			break
		}
		ticks = bits.RotateLeft64(ticks, 32)
		w.records[n&(mostInRun-1)] = slots.Record{At: int64(ticks) * tick, Work: float64(int64(wire))*perByte + perPacket}
		w.starts[n&(mostInRun-1)] = uint32(at)
		at, bytes, allTicks = at+int(size), bytes+int64(wire), allTicks|ticks
	}
	r.packets, r.size = n, at
	return bytes, allTicks
}

// packetOptions reads the options of a whole packet block.
func packetOptions(big order, block []byte) (way flows.Way, drops bool) {
	for code, value := range optionsIn(big, block[packetHeaderSize+(big.uint32(block[20:])+3)&^3:len(block)-4]) {
		if code == flagsOption && len(value) == 4 {
			way = wayOf(big.uint32(value))
		}
		drops = drops || code == dropsOption && dropCount(big, value) > 0
	}
	return way, drops
}

func tellsOfDrops(big order, block []byte) bool {
	_, drops := packetOptions(big, block)
	return drops
}

// seemsBlock reports whether data starts with a likely packet block.
func (l *layout) seemsBlock(data []byte) bool {
	big := l.pcap.order
	if len(data) < packetBlockSize || big.uint32(data) != enhancedBlock {
		return false
	}
	size := big.uint32(data[4:])
	return size >= packetBlockSize && size <= uint32(len(data)) && big.uint32(data[size-4:]) == size
}

// optionsIn yields the code and value of each whole option.
func optionsIn(big order, options []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(options) >= 4 && big.uint16(options) != endOfOptions {
			length := int(big.uint16(options[2:]))
			if 4+length > len(options) || !yield(big.uint16(options), options[4:4+length]) {
				return
			}
			options = options[min(len(options), 4+(length+3)&^3):]
		}
	}
}

// readStatistics takes an interface's running counts of lost packets.
func (s *scanner) readStatistics(current *section, body []byte) {
	const fixedSize = 12
	if len(body) < fixedSize || current.order.uint32(body) >= uint32(len(current.interfaces)) {
		return
	}
	var lost int64
	for code, value := range optionsIn(current.order, body[fixedSize:]) {
		if code == interfaceDropsOption || code == systemDropsOption {
			lost += dropCount(current.order, value)
		}
	}
	s.noteDrops(&current.interfaces[current.order.uint32(body)], lost)
}

// dropCount is 0 for a count that is malformed, or is all ones for unknown.
func dropCount(big order, value []byte) int64 {
	if len(value) != 8 || big.uint64(value) >= 1<<48 {
		return 0
	}
	return int64(big.uint64(value))
}

// noteDrops takes a total for an interface. Packets and statistics may tell of the same losses.
func (s *scanner) noteDrops(on *iface, total int64) {
	if total > on.dropped {
		s.dropped, on.dropped = s.dropped+total-on.dropped, total
	}
}

// ticks reads a timestamp, whose upper half comes first in either order.
func (big order) ticks(b []byte) uint64 { return uint64(big.uint32(b))<<32 | uint64(big.uint32(b[4:])) }

func (i *iface) time(ticks uint64) int64 {
	return min(int64(min(i.nanoseconds(ticks), slots.MostTime))+i.offset, slots.MostTime)
}

// nanoseconds converts a timestamp, rounding down and saturating.
func (i *iface) nanoseconds(ticks uint64) uint64 {
	var high, low uint64
	switch shift := uint(i.resolution & 0x7f); {
	case i.tick > 0:
		high, low = bits.Mul64(ticks, uint64(i.tick))
	case i.resolution&0x80 == 0:
		for low = ticks; shift > 9; shift-- {
			low /= 10
		}
	case shift >= 64:
		high, _ = bits.Mul64(ticks, 1e9)
		high, low = 0, high>>(shift-64)
	default:
		high, low = bits.Mul64(ticks, 1e9)
		high, low = high>>shift, high<<(64-shift)|low>>shift
	}
	if high > 0 {
		return math.MaxUint64
	}
	return low
}
