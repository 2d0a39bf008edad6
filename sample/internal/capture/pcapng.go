package capture

import (
	"fmt"
	"io"
	"math"
	"math/bits"

	"mfq/internal/flows"
	"mfq/internal/notation"
	"mfq/sample/internal/slots"
)

const (
	sectionBlock   = 0x0a0d0d0a
	interfaceBlock = 1
	obsoleteBlock  = 2
	simpleBlock    = 3
	enhancedBlock  = 6
	journalBlock   = 9
	customBlock    = 0xbad
	uncopiedBlock  = 0x40000bad

	byteOrderMagic = 0x1a2b3c4d
	emptyBlockSize = 12 // type, length, and the length again
	mostInterfaces = 1 << 16

	endOfOptions     = 0
	flagsOption      = 2
	speedOption      = 8
	resolutionOption = 9
	offsetOption     = 14
)

// A section is the state that a section header resets.
type section struct {
	order      order
	interfaces []iface
}

type iface struct {
	link       uint16
	resolution byte    // if_tsresol
	tick       int64   // nanoseconds, if the resolution is a whole number of them
	offset     int64   // nanoseconds
	speed      float64 // bit/s
}

func (s *scanner) scanPcapng() error {
	s.format = "pcapng"
	var current section
	for {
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
		case sectionBlock, interfaceBlock, obsoleteBlock, enhancedBlock:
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
	switch body := s.unread[8 : size-4]; kind {
	case sectionBlock:
		err = s.checkVersion(current.order, body)
	case interfaceBlock:
		err = s.addInterface(current, body)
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
	added := iface{link: big.uint16(body), resolution: 6}
	for options := body[8:]; len(options) >= 4 && big.uint16(options) != endOfOptions; {
		code, length := big.uint16(options), int(big.uint16(options[2:]))
		padded := 4 + (length+3)&^3
		if padded > len(options) {
			return s.damaged("an interface option runs past its block")
		}
		switch {
		case code == resolutionOption && length == 1:
			added.resolution = options[4]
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
	if s.packets == 0 {
		s.linkRate = on.speed
	} else if s.linkRate != on.speed {
		s.linkRate = 0
	}
	ticks := uint64(big.uint32(body[4:]))<<32 | uint64(big.uint32(body[8:]))
	at := min(int64(min(on.nanoseconds(ticks), slots.MostTime))+on.offset, slots.MostTime)
	from := origin{link: on.link, iface: uint16(id)}
	if options := fixedSize + int(stored+3)&^3; s.Marks && options < len(body) {
		from.way = wayIn(big, body[options:])
	}
	return s.packet(at, wire, from, body[fixedSize:fixedSize+stored])
}

// wayIn reads the direction from a packet's options.
func wayIn(big order, options []byte) flows.Way {
	for len(options) >= 8 && big.uint16(options) != endOfOptions {
		length := int(big.uint16(options[2:]))
		if big.uint16(options) == flagsOption && length == 4 {
			return [...]flows.Way{1: flows.Received, 2: flows.Sent, 3: flows.Unmarked}[big.uint32(options[4:])&3]
		}
		options = options[min(len(options), 4+(length+3)&^3):]
	}
	return flows.Unmarked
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
