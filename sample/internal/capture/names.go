package capture

import (
	"encoding/binary"
	"net/netip"
	"slices"

	"mfq/internal/flows"
	"mfq/internal/hostnames"
)

const (
	dnsPort = 53
	// leastNamed is the size of the shortest IP packet that holds a DNS answer. A ClientHello is longer.
	leastNamed = 62
	// The rest of a ClientHello is awaited for so many packets, up to so many bytes, on so many connections at once.
	helloPatience, longestHello, mostHellos = 256, 8 << 10, 16
)

// A namer finds the names of hosts in packets, whether or not those are wanted.
type namer struct {
	book     *hostnames.Book // nil if no names are wanted
	hellos   []partialHello
	contents contents
}

// A partialHello is the start of a ClientHello, whose server name may be in the next segment.
type partialHello struct {
	hostnames.Connection
	stream   []byte
	nextSeq  uint32
	deadline int64 // the number of a packet
}

// namerFor looks for names only where senders are recorded.
func namerFor(opt Options) namer {
	if opt.Flows == nil {
		return namer{}
	}
	return namer{book: opt.Flows.Hosts()}
}

// look takes the packet with a number.
func (n *namer) look(s *selection, number int64, on *framing, frame []byte, wireLength uint32) {
	for len(n.hellos) > 0 && n.hellos[0].deadline < number {
		n.hellos = slices.Delete(n.hellos, 0, 1)
	}
	if len(n.hellos) == 0 && showsNoName(on.link, frame) {
		return
	}
	var f flows.Flow
	s.unwrap(&n.contents, &f, on, frame, wireLength)
	header, payload, whole := transportIn(&f, frame[n.contents.linkHeader:])
	switch {
	case len(payload) == 0:
	case f.Protocol == tcp:
		c := hostnames.Connection{Client: netip.AddrPortFrom(f.Src.IP(), f.SrcPort), Server: netip.AddrPortFrom(f.Dst.IP(), f.DstPort)}
		n.readSegment(c, number, binary.BigEndian.Uint32(header[4:]), payload, whole)
	case f.SrcPort == dnsPort:
		n.book.ReadDNS(payload)
	}
}

func (n *namer) readSegment(c hostnames.Connection, number int64, seq uint32, payload []byte, whole bool) {
	stream := payload
	if i := slices.IndexFunc(n.hellos, func(h partialHello) bool { return h.nextSeq == seq && h.Connection == c }); i >= 0 {
		stream = append(n.hellos[i].stream, payload[:min(len(payload), longestHello)]...)
		n.hellos = slices.Delete(n.hellos, i, i+1)
	}
	if n.book.ReadHello(c, stream) && whole && len(stream) < longestHello && len(n.hellos) < mostHellos {
		n.hellos = append(n.hellos, partialHello{c, slices.Clone(stream), seq + uint32(len(payload)), number + helloPatience})
	}
}

// lookAtRun is look for each packet of a run that matters: those that it noted, and all while a ClientHello is incomplete.
func (n *namer) lookAtRun(l *layout, r *run, packetsBefore int64) {
	noted := r.named
	for i := 0; i < int(r.packets); i++ {
		for len(noted) > 0 && noted[0] < i {
			noted = noted[1:]
		}
		if len(n.hellos) == 0 {
			if len(noted) == 0 {
				return
			}
			i = noted[0]
		}
		var at frame
		l.findFrame(&at, r.data[r.runBuffer.starts[i]:])
		n.look(l.selection, packetsBefore+int64(i)+1, &l.interfaces[at.iface].framing, at.stored, at.wire)
	}
}

// noteNames lists the packets that may hold a name. They are read later, since the run may be a wrong guess.
func (r *run) noteNames(l *layout, data []byte) {
	r.data = data
	for i, start := range r.runBuffer.starts[:r.packets] {
		var at frame
		l.findFrame(&at, data[start:])
		on := &l.interfaces[at.iface].framing
		if showsNoName(on.link, at.stored) {
			continue
		}
		l.unwrap(&r.contents, &r.flow, on, at.stored, at.wire)
		_, payload, _ := transportIn(&r.flow, at.stored[r.contents.linkHeader:])
		if hostnames.StartsHello(payload) || r.flow.Protocol == udp && r.flow.SrcPort == dnsPort {
			r.named = append(r.named, i)
		}
	}
}

// showsNoName rules out most packets without decoding them: short ones, and plain TCP and UDP on the usual links.
func showsNoName(link uint16, frame []byte) bool {
	if len(frame) < leastNamed {
		return true
	}
	var typeAt, ipAt int
	switch link {
	case linkEthernet:
		typeAt, ipAt = 12, 14
	case linkCooked:
		typeAt, ipAt = 14, 16
	case linkCooked2:
		typeAt, ipAt = 0, 20
	default:
		return false
	}
	var protocol byte
	var transport []byte
	switch etherType, ip := binary.BigEndian.Uint16(frame[typeAt:]), frame[ipAt:]; {
	case len(ip) < leastNamed:
		return true
	case etherType == etherIPv4 && ip[0] == 0x45:
		protocol, transport = ip[9], ip[20:]
	case etherType == etherIPv6 && ip[0]>>4 == 6:
		protocol, transport = ip[6], ip[40:]
	}
	switch protocol {
	case tcp:
		return !hostnames.StartsHello(after(transport, int(transport[12]>>4)*4))
	case udp:
		return binary.BigEndian.Uint16(transport) != dnsPort && !isTunnelPort(binary.BigEndian.Uint16(transport[2:]))
	}
	return false
}

// transportIn splits the TCP or UDP in an IP packet of flow f, and says whether all of it was stored.
// Behind extension headers there is no payload.
func transportIn(f *flows.Flow, ip []byte) (header, payload []byte, whole bool) {
	const udpHeader, leastTCPHeader = 8, 20
	if f.Known&flows.HasSrcPort == 0 || f.Known&flows.Chained != 0 {
		return nil, nil, false
	}
	start, length := 40, 40+int(binary.BigEndian.Uint16(ip[4:]))
	if f.Src.Kind == flows.IPv4 {
		start, length = int(ip[0]&15)*4, int(binary.BigEndian.Uint16(ip[2:]))
	}
	if length <= start { // segmentation offload may leave the length at 0
		length = len(ip)
	}
	header = ip[start:min(length, len(ip))]
	switch {
	case f.Protocol == udp:
		payload = after(header, udpHeader)
	case f.Protocol == tcp && len(header) >= leastTCPHeader && header[12]>>4 >= leastTCPHeader/4:
		payload = after(header, int(header[12]>>4)*4)
	}
	return header, payload, length <= len(ip)
}
