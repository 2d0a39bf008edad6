package capture

import (
	"encoding/binary"
	"net/netip"
)

// Link types, from the registry in IETF draft opsawg-pcaplinktype.
const (
	linkNull       = 0
	linkEthernet   = 1
	linkOldRaw     = 12
	linkOpenBSDRaw = 14
	linkRaw        = 101
	linkLoop       = 108
	linkCooked     = 113
	linkIPv4       = 228
	linkIPv6       = 229
	linkCooked2    = 276
)

const (
	etherIPv4    = 0x0800
	etherIPv6    = 0x86dd
	etherVLAN    = 0x8100
	etherQinQ    = 0x88a8
	etherOldQinQ = 0x9100
	etherMPLS    = 0x8847
	etherPPPoE   = 0x8864
)

// packetsSurveyed is how many packets show whether a capture has two directions.
const packetsSurveyed = 2000

type endpoints struct{ src, dst netip.Addr }

// addresses returns the ends of a frame's outermost IP packet.
func addresses(link uint16, frame []byte) (endpoints, bool) {
	var ip []byte
	switch link {
	case linkEthernet:
		ip = afterEtherType(frame, 12, 14)
	case linkCooked:
		ip = afterEtherType(frame, 14, 16)
	case linkCooked2:
		ip = afterEtherType(frame, 0, 20)
	case linkNull, linkLoop:
		ip = frame[min(4, len(frame)):]
	case linkRaw, linkOldRaw, linkOpenBSDRaw, linkIPv4, linkIPv6:
		ip = frame
	}
	switch {
	case len(ip) >= 20 && ip[0]>>4 == 4:
		return endpoints{netip.AddrFrom4([4]byte(ip[12:])), netip.AddrFrom4([4]byte(ip[16:]))}, true
	case len(ip) >= 40 && ip[0]>>4 == 6:
		return endpoints{netip.AddrFrom16([16]byte(ip[8:])), netip.AddrFrom16([16]byte(ip[24:]))}, true
	}
	return endpoints{}, false
}

// afterEtherType returns the IP packet behind any tags and labels, or nil.
func afterEtherType(frame []byte, typeAt, payloadAt int) []byte {
	for payloadAt <= len(frame) {
		switch payload := frame[payloadAt:]; binary.BigEndian.Uint16(frame[typeAt:]) {
		case etherIPv4, etherIPv6:
			return payload
		case etherVLAN, etherQinQ, etherOldQinQ:
			typeAt, payloadAt = payloadAt+2, payloadAt+4
		case etherPPPoE:
			return payload[min(8, len(payload)):]
		case etherMPLS:
			for ; len(payload) >= 4; payload = payload[4:] {
				if bottomOfStack := payload[2]&1 == 1; bottomOfStack {
					return payload[4:]
				}
			}
			return nil
		default:
			return nil
		}
	}
	return nil
}

// talkers holds the bytes sent between each pair of addresses.
type talkers map[endpoints]int64

func (t *talkers) add(ends endpoints, size uint32) {
	if *t == nil {
		*t = talkers{}
	}
	(*t)[ends] += int64(size) + 1
}

func (t talkers) busiest() endpoints { return t.busiestOf(func(endpoints) bool { return true }) }

// twoWay returns the busiest sender that also gets an answer.
func (t talkers) twoWay() (netip.Addr, bool) {
	best := t.busiestOf(func(e endpoints) bool { return e.src != e.dst && t[endpoints{e.dst, e.src}] > 0 })
	return best.src, best.src.IsValid()
}

func (t talkers) busiestOf(counts func(endpoints) bool) endpoints {
	var best endpoints
	for ends, size := range t {
		if counts(ends) && (size > t[best] || size == t[best] && ends.src.Less(best.src)) {
			best = ends
		}
	}
	return best
}
