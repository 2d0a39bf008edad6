package capture

import (
	"encoding/binary"
	"math/bits"

	"mfq/internal/flows"
)

// afterRareLink is decode's first step for PPP, 802.11 and ERF. It returns the IP packet, or nil.
func afterRareLink(f *flows.Flow, link uint16, frame []byte) (ip []byte, etherType uint16) {
	if len(frame) < 8 {
		return nil, 0
	}
	behind := func(length uint32) []byte { return after(frame, int(min(length, mostRecord))) }
	switch link {
	case linkPPP, linkPPPSerial, linkCiscoHDLC:
		return afterPPP(frame)
	case linkPPPoE:
		return afterPPP(frame[6:])
	case linkPPPWithWay:
		f.Way = flows.Received
		if frame[0] != 0 {
			f.Way = flows.Sent
		}
		return afterPPP(frame[1:])
	case linkWiFi:
		return afterWiFi(f, frame)
	case linkRadiotap:
		return afterWiFi(f, behind(uint32(binary.LittleEndian.Uint16(frame[2:]))))
	case linkPrism:
		return afterWiFi(f, behind(binary.LittleEndian.Uint32(frame[4:])))
	case linkAVS:
		return afterWiFi(f, behind(binary.BigEndian.Uint32(frame[4:])))
	case linkPPI:
		if binary.LittleEndian.Uint32(frame[4:]) == linkWiFi {
			return afterWiFi(f, behind(uint32(binary.LittleEndian.Uint16(frame[2:]))))
		}
	}
	return nil, 0
}

// afterPPP allows for a header that is compressed (RFC 1661), or is Cisco's.
func afterPPP(frame []byte) (ip []byte, etherType uint16) {
	const pppIPv4, pppIPv6, ciscoUnicast, ciscoMulticast = 0x21, 0x57, 0x0f, 0x8f
	if len(frame) < 5 {
		return nil, 0
	}
	if frame[0] == ciscoUnicast || frame[0] == ciscoMulticast {
		return afterEtherType(frame, 2, 4)
	}
	if frame[0] == 0xff && frame[1] == 3 {
		frame = frame[2:]
	}
	if frame[0] == 0 {
		frame = frame[1:]
	}
	if frame[0] == pppIPv4 || frame[0] == pppIPv6 {
		return frame[1:], 0
	}
	return nil, 0
}

// afterWiFi reads an IEEE 802.11 header. An encrypted frame shows only its MAC addresses.
func afterWiFi(f *flows.Flow, frame []byte) (ip []byte, etherType uint16) {
	const (
		management, data               = 0, 2
		toDS, fromDS, protected, order = 1, 2, 0x40, 0x80
		withQoS                        = 0x80
	)
	if len(frame) < 24 {
		return nil, 0
	}
	kind, flags := frame[0]>>2&3, frame[1]
	dstAt, srcAt, length := 4, 10, 24
	switch flags & (toDS | fromDS) {
	case toDS:
		dstAt = 16
	case fromDS:
		srcAt = 16
	case toDS | fromDS:
		dstAt, srcAt, length = 16, 24, 30
	}
	if kind != management && kind != data || len(frame) < length {
		return nil, 0
	}
	f.DstMAC, f.SrcMAC, f.Known = [6]byte(frame[dstAt:]), [6]byte(frame[srcAt:]), flows.Wireless
	if kind != data || flags&protected != 0 {
		return nil, 0
	}
	if frame[0]&withQoS != 0 {
		length += 2
		if flags&order != 0 {
			length += 4
		}
	}
	// The SNAP header follows at once, after a driver's padding, or after the header of an A-MSDU.
	for _, at := range [...]int{length, (length + 3) &^ 3, length + 14} {
		if at+8 <= len(frame) && string(frame[at:at+5]) == "\xaa\xaa\x03\x00\x00" {
			return afterEtherType(frame, at+6, at+8)
		}
	}
	return nil, 0
}

const erfHeaderSize = 16

// erfPacket takes a record in Endace's Extensible Record Format, whose own header has
// the wire length, a finer time and a count of lost packets.
func (s *scanner) erfPacket(on origin, record []byte) error {
	const moreHeaders = 0x80
	stamp, wire := binary.LittleEndian.Uint64(record), binary.BigEndian.Uint16(record[14:])
	nanoseconds, _ := bits.Mul64(stamp<<32, 1e9)
	kind, frame := record[8]&^moreHeaders, record[erfHeaderSize:]
	for more := record[8]; more&moreHeaders != 0 && len(frame) >= 8; frame = frame[8:] {
		more = frame[0]
	}
	on.link = linkUnknown
	switch kind {
	case 1, 10, 15, 17:
		on.link = linkPPPSerial
	case 2, 11, 16, 20:
		on.link, frame = linkEthernet, frame[min(2, len(frame)):]
	case 22, 23:
		on.link = linkRaw
	case 27, 48: // metadata and padding
		s.others++
		return nil
	}
	if kind <= 4 || on.link == linkRaw { // the others keep a colour or a hash there
		s.dropped += int64(binary.BigEndian.Uint16(record[12:]))
	}
	return s.packet(int64(stamp>>32)*1e9+int64(nanoseconds), uint32(wire), on, frame)
}
