package capture

import (
	"encoding/binary"
	"hash/maphash"

	"mfq/internal/flows"
	"mfq/internal/notation"
)

const (
	// A mirror's copy comes within longestQueue, the time that a packet may wait in a switch. Without an
	// IP identification, a packet that is alike in every way is a copy only within shortQueue.
	longestQueue = 50e6 // nanoseconds
	shortQueue   = 2e6
)

// A mirror finds the packets that a mirror port shows as they enter a switch and again as they leave.
type mirror struct {
	Copies
	sampled  int
	tooShort int64 // to be told from others
	flow     flows.Flow
}

// isMirrorCopy reports whether Dedup leaves a packet out. Without Dedup it only looks at the first packets.
func (s *scanner) isMirrorCopy(at int64, wireLength uint32, on origin, frame []byte) bool {
	if !s.Dedup && (s.packets > packetsSurveyed || on.link != linkEthernet) {
		return false
	}
	m, f := &s.mirror, &s.mirror.flow
	s.unwrap(&s.contents, f, &on.framing, frame, wireLength)
	seen, telling := mirrored(at, f, frame, s.contents.linkHeader)
	if !telling {
		m.tooShort++
		return false
	}
	seen.Place = mix(seen.Place, uint64(on.iface))
	// A filter may pass only one of the two, which must then stay.
	outer := s.contents.outer()
	if s.ports.wants(portOf(on, frame)) && s.matches(f, outer) && s.covers(f, outer, new(int64)) {
		m.sampled++
	} else if s.Dedup {
		seen.Content++
	} else {
		return false
	}
	return m.IsCopy(&seen) && s.Dedup
}

// mirrored describes a packet by what routing leaves unchanged, and its place by what routing changes.
// It reports false if too little was stored to tell the packet from the next.
func mirrored(at int64, f *flows.Flow, frame []byte, linkHeader int) (Sighting, bool) {
	// With an identification, few bytes behind the IP header are needed, which suits a short snapshot
	// that a tag has shortened further. Without one, they must reach through TCP's timestamp.
	const fewBytes, throughTimestamp, throughAck, wholeARP = 16, 28, 12, 42
	s := Sighting{At: at, twinWithin: shortQueue}
	ip, content, head, hops := frame[linkHeader:], frame, uint64(0), byte(0)
	telling := len(frame) >= wholeARP && len(ip) == 0
	switch {
	case len(ip) >= 20 && ip[0]>>4 == 4:
		taken := throughTimestamp
		if binary.BigEndian.Uint16(ip[4:]) != 0 {
			taken, s.twinWithin = fewBytes, longestQueue
		}
		length := max(20, int(binary.BigEndian.Uint16(ip[2:])))
		content = ip[12:min(len(ip), length, max(20, int(ip[0]&15)*4)+taken)]
		head, hops = binary.LittleEndian.Uint64(ip)>>16|uint64(ip[9])<<48, ip[8]
		telling = taken == fewBytes || len(ip) >= min(length, 20+throughAck)
	case len(ip) >= 40 && ip[0]>>4 == 6:
		content = ip[8:min(len(ip), 40+throughTimestamp)]
		head, hops = uint64(binary.BigEndian.Uint32(ip[4:])>>8), ip[7]
		telling = len(ip) >= 40+min(int(binary.BigEndian.Uint16(ip[4:])), throughAck)
	}
	s.Content = mix(head, maphash.Bytes(hashSeed, content))
	s.Place = mix(maphash.Bytes(hashSeed, f.SrcMAC[:]), uint64(hops)<<16|uint64(f.Interface))
	return s, telling
}

// warning names --dedup if a fifth of the sampled packets came again, but not again and again as a repeated datagram does.
func (m *mirror) warning(dedup bool) string {
	const fewest = 20
	if dedup && m.tooShort > 0 {
		return "--dedup cannot tell whether " + notation.Counted(m.tooShort, "packets") + " came twice, since too little of each was stored"
	}
	distinct := int64(m.sampled) - m.count
	if dedup || m.doubled < fewest || 5*m.doubled < distinct {
		return ""
	}
	return notation.Percent(min(1, float64(m.doubled)/float64(distinct))) + " of the first packets come twice, as from a mirror port, " +
		"which inflates every need; --dedup counts each once"
}
