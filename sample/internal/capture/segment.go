package capture

import (
	"encoding/binary"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// keepSegment passes a TCP or UDP packet to Segments, whether or not it is wanted.
func (s *scanner) keepSegment(at int64, wireLength uint32, on framing, frame []byte) {
	mark := flows.Mark{Number: s.packets + s.untimed + s.others}
	c := &s.contents
	s.unwrap(c, &mark.Flow, &on, frame, wireLength)
	switch mark.Flow.Protocol {
	case tcp:
		s.Segments.Add(at, c.size, &mark, segmentIn(frame[c.linkHeader:], int(wireLength)-c.linkHeader))
	case udp:
		s.Segments.Add(at, c.size, &mark, arrivals.Segment{})
	}
}

// segmentIn reads the TCP header (RFC 9293) in the stored part of an IP packet.
// A fragment, or a header behind extension headers, shows nothing.
func segmentIn(ip []byte, wireLength int) arrivals.Segment {
	const throughFlags, fragmentBits = 14, 0x3fff
	var start, length int
	switch {
	case len(ip) >= 20 && ip[0]>>4 == 4 && ip[9] == tcp && binary.BigEndian.Uint16(ip[6:])&fragmentBits == 0:
		start, length = int(ip[0]&15)*4, int(binary.BigEndian.Uint16(ip[2:]))
	case len(ip) >= 40 && ip[0]>>4 == 6 && ip[6] == tcp:
		start, length = 40, 40+int(binary.BigEndian.Uint16(ip[4:]))
	}
	if start < 20 || len(ip) < start+throughFlags {
		return arrivals.Segment{}
	}
	if length <= start { // segmentation offload may leave the length at 0
		length = wireLength
	}
	header := ip[start:]
	size := int(header[12]>>4) * 4
	if size < 20 || length < start+size {
		return arrivals.Segment{}
	}
	s := arrivals.Segment{Seq: binary.BigEndian.Uint32(header[4:]), Ack: binary.BigEndian.Uint32(header[8:]),
		Length: uint32(length - start - size), Flags: uint16(header[13]) | arrivals.Shown}
	if s.Flags&arrivals.SYN != 0 {
		s.Length = maximumSegment(header[min(20, len(header)):min(size, len(header))])
	}
	return s
}

// maximumSegment is the value of the MSS option, which every common system puts first, or 0.
func maximumSegment(options []byte) uint32 {
	const kind, length = 2, 4
	if len(options) < length || options[0] != kind || options[1] != length {
		return 0
	}
	return uint32(binary.BigEndian.Uint16(options[2:]))
}
