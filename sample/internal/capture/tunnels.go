package capture

import (
	"encoding/binary"

	"mfq/internal/flows"
)

// mostTunnels bounds the tunnels that are opened, one within another.
const mostTunnels = 4

const (
	vxlanPort, linuxVXLANPort, genevePort = 4789, 8472, 6081

	etherBridged = 0x6558
	etherERSPAN  = 0x88be // types I and II
	etherERSPAN3 = 0x22eb
)

type tunnelKind uint8

const (
	noTunnel tunnelKind = iota
	erspan
	vxlan
	geneve
	plainGRE
	pseudowire
)

var tunnelNames = [...]string{erspan: "ERSPAN", vxlan: "VXLAN", geneve: "GENEVE", plainGRE: "GRE", pseudowire: "an MPLS pseudowire"}

func isTunnelPort(port uint16) bool {
	return port == vxlanPort || port == linuxVXLANPort || port == genevePort
}

// contents is what a frame shows beside its flow.
type contents struct {
	linkHeader int    // the bytes before the innermost IP header
	size       uint32 // on the link in question
	cut        bool   // size is from the IP header

	// counted and leftOut are a tunnel whose headers are in size, and one whose headers are not.
	counted, leftOut tunnelKind
	tunnel           flows.Tunnel // only if there is either
}

// outer is the flow of the outermost header, or nil if there is no tunnel.
func (c *contents) outer() *flows.Flow {
	if c.counted == noTunnel && c.leftOut == noTunnel {
		return nil
	}
	return &c.tunnel.Outer
}

// unwrap is decode for the innermost headers. It also works out the packet's size.
func (s *selection) unwrap(c *contents, f *flows.Flow, on *framing, frame []byte, wireLength uint32) {
	c.linkHeader, c.size, c.cut, c.counted, c.leftOut = decode(f, on.link, frame), wireLength, false, noTunnel, noTunnel
	if mayBeTunnel(f) || c.linkHeader+statedLength(f, frame[c.linkHeader:]) > int(wireLength) {
		s.lookCloser(c, f, on, frame, wireLength)
	}
}

func mayBeTunnel(f *flows.Flow) bool {
	return f.Protocol == gre || f.Protocol == etherMPLS || isTunnelPort(f.DstPort)
}

// lookCloser is the part of unwrap that a plain packet is spared.
func (s *selection) lookCloser(c *contents, f *flows.Flow, on *framing, frame []byte, wireLength uint32) {
	start, whole := 0, true
	if mayBeTunnel(f) && s.Tunnel != "outer" {
		start, whole = c.open(f, frame, s.Tunnel == "inner")
	}
	checksum := int(on.checksum)
	if start > 0 {
		c.size, checksum = uint32(max(int(wireLength)-start-checksum, c.linkHeader-start)), 0
	}
	ip := frame[c.linkHeader:]
	if end := c.linkHeader + statedLength(f, ip); end > int(wireLength) && whole && wasCut(f, ip, wireLength, end) {
		c.size, c.cut = uint32(end-start+checksum), true
	}
}

// open goes into each tunnel in turn. It returns the bytes to leave out, and whether
// all of the inner packet should be there, which it is not in a fragment.
func (c *contents) open(f *flows.Flow, frame []byte, innerOnly bool) (leftOut int, whole bool) {
	start, whole := 0, true
	c.tunnel = flows.Tunnel{Outer: *f}
	c.tunnel.Outer.SrcPort, c.tunnel.Outer.Known = 0, f.Known&^flows.HasSrcPort // it is a hash of the inner flow
	for range mostTunnels {
		packet := frame[c.linkHeader:]
		kind, link, payload := tunnelIn(f, packet)
		var inner flows.Flow
		linkHeader := decode(&inner, link, payload)
		if kind == noTunnel || !inner.Src.IP().IsValid() && (link != linkEthernet || len(payload) < ethernetHeader) {
			break
		}
		at := len(frame) - len(payload)
		c.tunnel.Enclose(f, link == linkEthernet)
		if link == linkEthernet {
			start = at
		} else { // the link's own header would carry it
			start += at - c.linkHeader
			inner.SrcMAC, inner.DstMAC = f.SrcMAC, f.DstMAC
		}
		const moreFragments = 0x20
		whole = whole && (f.Src.Kind != flows.IPv4 || packet[6]&moreFragments == 0)
		if kind == erspan || innerOnly {
			leftOut, c.leftOut, c.counted = start, kind, noTunnel
		} else if c.counted == noTunnel {
			c.counted = kind
		}
		inner.Way, inner.Interface = f.Way, f.Interface
		*f, c.linkHeader = inner, at+linkHeader
		if kind == pseudowire || c.tunnel.IPAt > 0 {
			c.tunnel.IPAt = c.linkHeader
		}
	}
	return leftOut, whole
}

// tunnelIn takes what follows the link's header in a packet of flow f.
func tunnelIn(f *flows.Flow, packet []byte) (kind tunnelKind, link uint16, payload []byte) {
	const udpHeader, validVNI = 8, 0x08
	var b []byte
	switch {
	case f.Protocol == etherMPLS:
		return pseudowireIn(packet)
	case f.Known&flows.Chained != 0:
	case f.Src.Kind == flows.IPv4:
		b = afterIPv4(packet)
	case f.Src.Kind == flows.IPv6:
		b = after(packet, 40)
	}
	if f.Protocol == gre && len(b) >= 4 {
		return greIn(b)
	}
	switch b = after(b, udpHeader); {
	case f.Protocol != udp || len(b) < 8 || !isTunnelPort(f.DstPort):
	case f.DstPort == genevePort && b[0]>>6 == 0: // RFC 8926
		return geneve, linkFor(binary.BigEndian.Uint16(b[2:])), after(b, 8+4*int(b[0]))
	case f.DstPort != genevePort && b[0]&validVNI != 0 && b[7] == 0: // RFC 7348
		return vxlan, linkEthernet, b[8:]
	}
	return noTunnel, linkUnknown, nil
}

// greIn follows RFC 2784, RFC 2890 and draft-foschiano-erspan.
func greIn(b []byte) (kind tunnelKind, link uint16, payload []byte) {
	const checksum, routed, key, sequence, version = 0x80, 0x40, 0x20, 0x10, 7
	if b[0]&routed != 0 || b[1]&version != 0 {
		return noTunnel, linkUnknown, nil
	}
	payload = b[4:]
	for _, field := range [...]byte{checksum, key, sequence} {
		if b[0]&field != 0 {
			payload = after(payload, 4)
		}
	}
	switch etherType := binary.BigEndian.Uint16(b[2:]); {
	case etherType == etherERSPAN && b[0]&sequence == 0:
		return erspan, linkEthernet, payload
	case etherType == etherERSPAN:
		return erspan, linkEthernet, after(payload, 8)
	case etherType == etherERSPAN3 && len(payload) >= 12:
		const ipFrame = 2
		link = linkEthernet
		if payload[10]>>2&0x1f == ipFrame {
			link = linkRaw
		}
		return erspan, link, after(payload, 12+8*int(payload[11]&1)) // a platform may add a header of its own
	default:
		return plainGRE, linkFor(etherType), payload
	}
}

// pseudowireIn looks behind MPLS labels for Ethernet, with or without a control word (RFC 4448).
// No label says what it carries, so only a frame with IP in it is believed.
func pseudowireIn(b []byte) (kind tunnelKind, link uint16, payload []byte) {
	for _, controlWord := range [...]int{4, 0} {
		var inner flows.Flow
		decode(&inner, linkEthernet, after(b, controlWord))
		if inner.Src.IP().IsValid() && (controlWord == 0 || b[0]>>4 == 0) {
			return pseudowire, linkEthernet, b[controlWord:]
		}
	}
	return noTunnel, linkUnknown, nil
}

func linkFor(etherType uint16) uint16 {
	switch etherType {
	case etherBridged:
		return linkEthernet
	case etherIPv4, etherIPv6:
		return linkRaw
	}
	return linkUnknown
}

func after(b []byte, n int) []byte { return b[min(n, len(b)):] }
