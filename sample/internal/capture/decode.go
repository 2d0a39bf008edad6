package capture

import (
	"encoding/binary"

	"mfq/internal/flows"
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

	linkPPP        = 9
	linkPPPSerial  = 50
	linkPPPoE      = 51
	linkCiscoHDLC  = 104
	linkWiFi       = 105
	linkPrism      = 119
	linkRadiotap   = 127
	linkAVS        = 163
	linkPPI        = 192
	linkERF        = 197
	linkPPPWithWay = 204
	linkUnknown    = 0xffff
)

const (
	etherLeast    = 0x0600 // anything less is a length
	etherIPv4     = 0x0800
	etherIPv6     = 0x86dd
	etherVLAN     = 0x8100
	etherQinQ     = 0x88a8
	etherOldQinQ  = 0x9100
	etherMPLS     = 0x8847
	etherPPPoE    = 0x8864
	etherVNTag    = 0x8926
	etherBackbone = 0x88e7 // IEEE 802.1ah
)

// snapHeader comes before an EtherType in a frame that starts with its length (RFC 1042).
const snapHeader = "\xaa\xaa\x03\x00\x00\x00"

// IP protocol numbers.
const (
	hopByHop           = 0
	tcp                = 6
	udp                = 17
	routing            = 43
	fragment           = 44
	gre                = 47
	authentication     = 51
	destinationOptions = 60
	sctp               = 132
	udpLite            = 136
)

// decode sets f to what a frame shows of its sender, going by its outermost IP header.
// It returns the bytes before that header.
func decode(f *flows.Flow, link uint16, frame []byte) (linkHeader int) {
	*f = flows.Flow{}
	var ip []byte
	var etherType uint16
	switch {
	case link == linkEthernet && len(frame) >= 14:
		f.DstMAC, f.SrcMAC = [6]byte(frame), [6]byte(frame[6:])
		ip = frame[14:]
		if binary.BigEndian.Uint16(frame[12:]) != etherIPv4 {
			ip, etherType = afterEtherType(frame, 12, 14)
		}
	case link == linkCooked && len(frame) >= 16:
		decodeCooked(f, frame[1], frame[5], frame[6:])
		ip, etherType = afterEtherType(frame, 14, 16)
	case link == linkCooked2 && len(frame) >= 20:
		decodeCooked(f, frame[10], frame[11], frame[12:])
		f.Interface = binary.BigEndian.Uint16(frame[6:])
		ip, etherType = afterEtherType(frame, 0, 20)
	case link == linkNull || link == linkLoop:
		ip = frame[min(4, len(frame)):]
	case link == linkRaw || link == linkOldRaw || link == linkOpenBSDRaw || link == linkIPv4 || link == linkIPv6:
		ip = frame
	default:
		ip, etherType = afterRareLink(f, link, frame)
	}
	switch {
	case len(ip) >= 20 && ip[0]>>4 == 4:
		f.Src.Kind, f.Dst.Kind = flows.IPv4, flows.IPv4
		*(*[4]byte)(f.Src.Bytes[:]), *(*[4]byte)(f.Dst.Bytes[:]) = [4]byte(ip[12:]), [4]byte(ip[16:])
		decodeTransport(f, ip[9], afterIPv4(ip))
	case len(ip) >= 40 && ip[0]>>4 == 6:
		f.Src, f.Dst = flows.Value{Kind: flows.IPv6, Bytes: [16]byte(ip[8:])}, flows.Value{Kind: flows.IPv6, Bytes: [16]byte(ip[24:])}
		decodeTransport(f, ip[6], ip[40:])
	default:
		f.Src, f.Dst = flows.OfMAC(f.SrcMAC), flows.OfMAC(f.DstMAC)
		if etherType >= etherLeast {
			f.Protocol, f.Known = etherType, f.Known|flows.HasProtocol
		}
	}
	return len(frame) - len(ip)
}

// afterIPv4 returns a packet's payload, or nil for a later fragment.
func afterIPv4(ip []byte) []byte {
	if length := int(ip[0]&15) * 4; length >= 20 && length <= len(ip) && binary.BigEndian.Uint16(ip[6:])&0x1fff == 0 {
		return ip[length:]
	}
	return nil
}

// decodeCooked reads what Linux's cooked header has in place of the link's own.
func decodeCooked(f *flows.Flow, packetType, addressLength byte, address []byte) {
	const outgoing = 4 // those before it are: to this host, broadcast, multicast, to another host
	if packetType == outgoing {
		f.Way = flows.Sent
	} else if packetType < outgoing {
		f.Way = flows.Received
	}
	if addressLength == 6 {
		f.SrcMAC = [6]byte(address)
	}
}

// decodeTransport finds the protocol and ports behind any extension headers (RFC 8200, RFC 4302).
func decodeTransport(f *flows.Flow, protocol byte, payload []byte) {
	for protocol == authentication || f.Src.Kind == flows.IPv6 &&
		(protocol == hopByHop || protocol == routing || protocol == fragment || protocol == destinationOptions) {
		if len(payload) < 4 {
			return
		}
		length := (int(payload[1]) + 1) * 8
		switch {
		case protocol == authentication:
			length = (int(payload[1]) + 2) * 4
		case protocol == fragment && binary.BigEndian.Uint16(payload[2:])>>3 > 0:
			length = len(payload) // a later fragment has no more headers
		case protocol == fragment:
			length = 8
		}
		f.Known |= flows.Chained
		protocol, payload = payload[0], payload[min(length, len(payload)):]
	}
	f.Protocol, f.Known = uint16(protocol), f.Known|flows.HasProtocol
	if len(payload) >= 4 && (protocol == tcp || protocol == udp || protocol == sctp || protocol == udpLite) {
		f.SrcPort, f.DstPort = binary.BigEndian.Uint16(payload), binary.BigEndian.Uint16(payload[2:])
		f.Known |= flows.HasSrcPort | flows.HasDstPort
	}
}

// afterEtherType returns the IP packet behind any tags and labels, or nil, and the last EtherType.
func afterEtherType(frame []byte, typeAt, payloadAt int) (ip []byte, etherType uint16) {
	for payloadAt <= len(frame) {
		payload := frame[payloadAt:]
		switch etherType = binary.BigEndian.Uint16(frame[typeAt:]); etherType {
		case etherIPv4, etherIPv6:
			return payload, etherType
		case etherVLAN, etherQinQ, etherOldQinQ:
			typeAt, payloadAt = payloadAt+2, payloadAt+4
		case etherVNTag:
			typeAt, payloadAt = payloadAt+4, payloadAt+6
		case etherBackbone:
			typeAt, payloadAt = payloadAt+16, payloadAt+18
		case etherPPPoE:
			return payload[min(8, len(payload)):], etherType
		case etherMPLS:
			for ; len(payload) >= 4; payload = payload[4:] {
				if bottomOfStack := payload[2]&1 == 1; bottomOfStack {
					return payload[4:], etherType
				}
			}
			return nil, etherType
		default:
			if etherType >= etherLeast || len(payload) < 8 || string(payload[:6]) != snapHeader {
				return nil, etherType
			}
			typeAt, payloadAt = payloadAt+6, payloadAt+8
		}
	}
	return nil, etherType
}
