package sample

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
)

const (
	callLinkRate = 100e6 // bit/s
	// A segment has 20 bytes of IP header and 32 of TCP's, with timestamps. A SYN has 8 more of options.
	tcpHeaders, synOptions, fullPayload = 52, 8, 1448
	requestPayload                      = 400
	initialWindow                       = 10 // RFC 6928
	synFlag, ackFlag                    = 0x02, 0x10
)

// A download is one connection, with one request and its reply. Both ends number their SYN 0.
type download struct {
	server         [4]byte
	port           uint16
	rtt            float64
	bytes          int
	sent, received int // segments
}

// An inbound packet has yet to cross the desk's link. The call's have no download.
type inbound struct {
	sentPacket
	of *download
}

// A deskLink is a desk's link, as a capture on the desk shows it.
type deskLink struct {
	coming   []inbound // by time
	captured []sentPacket
}

// callPackets is a minute of one desk's traffic: a call of 50 packets a second each way,
// about three web replies a second of lognormal sizes, and a file of 3 MB every 12 s.
func callPackets() []sentPacket {
	const seconds = 60
	random, link, port := rand.New(rand.NewPCG(24, 1)), new(deskLink), uint16(40000)
	for at := 0.0; at < seconds; at += 0.02 {
		link.captured = append(link.captured, sentPacket{at, 200, udp, desk(20), remote(5), 5004, 5004, nil})
		link.expect(sentPacket{at + 0.007 + random.Float64()/1000, 200, udp, remote(5), desk(20), 5004, 5004, nil}, nil)
	}
	open := func(at float64, host, bytes int) {
		port++
		d := &download{server: server(host), port: port, rtt: 0.015 + 0.005*float64(host), bytes: bytes}
		link.captured = append(link.captured, d.fromDesk(at, synFlag, 0, 0, 0))
		link.expect(d.fromServer(at+d.rtt, synFlag|ackFlag, 0, 1, 0), d)
	}
	for at := 0.5; at < seconds-1; at += random.ExpFloat64() / 3 {
		open(at, 1+random.IntN(5), int(min(1e6, 50e3*math.Exp(random.NormFloat64()))))
	}
	for at := 4.0; at < seconds; at += 12 {
		open(at, 6, 3e6)
	}
	for free := 0.0; len(link.coming) > 0; {
		next := link.coming[0]
		link.coming = link.coming[1:]
		free = max(free, next.at) + float64(8*next.size)/callLinkRate
		next.at = free
		link.captured = append(link.captured, next.sentPacket)
		if next.of != nil {
			link.answer(next)
		}
	}
	return link.captured
}

func (l *deskLink) expect(p sentPacket, of *download) {
	place := sort.Search(len(l.coming), func(i int) bool { return l.coming[i].at > p.at })
	l.coming = slices.Insert(l.coming, place, inbound{p, of})
}

// answer has the desk send its request, or acknowledge every second segment. A round trip later comes what that lets
// the server send. Its window grows by one for each segment acknowledged, until it fills the link.
func (l *deskLink) answer(p inbound) {
	const turnaround = 50e-6
	d, at := p.of, p.at+turnaround
	segments := (d.bytes + fullPayload - 1) / fullPayload
	if d.sent == 0 {
		l.captured = append(l.captured, d.fromDesk(at, ackFlag, 1, 1, 0), d.fromDesk(at+turnaround, ackFlag, 1, 1, requestPayload))
	} else {
		d.received++
		if d.received%2 == 1 && d.received < segments {
			return
		}
		l.captured = append(l.captured, d.fromDesk(at, ackFlag, 1+requestPayload, 1+min(d.bytes, d.received*fullPayload), 0))
	}
	window := min(initialWindow+d.received, int(callLinkRate/8*d.rtt/(tcpHeaders+fullPayload)))
	for ; d.sent < min(segments, d.received+window); d.sent++ {
		offset := d.sent * fullPayload
		l.expect(d.fromServer(at+turnaround+d.rtt, ackFlag, 1+offset, 1+requestPayload, min(fullPayload, d.bytes-offset)), d)
	}
}

func (d *download) fromDesk(at float64, flags uint32, seq, ack, payload int) sentPacket {
	const ipHeader, receiveWindow = 20, 0xffff
	headers := tcpHeaders
	if flags&synFlag != 0 {
		headers += synOptions
	}
	words := uint32(headers-ipHeader) / 4
	return sentPacket{at, headers + payload, tcp, desk(20), d.server, d.port, 443, []uint32{uint32(seq), uint32(ack), words<<28 | flags<<16 | receiveWindow}}
}

func (d *download) fromServer(at float64, flags uint32, seq, ack, payload int) sentPacket {
	p := d.fromDesk(at, flags, seq, ack, payload)
	p.src, p.dst, p.srcPort, p.dstPort = p.dst, p.src, p.dstPort, p.srcPort
	return p
}
