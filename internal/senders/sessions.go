package senders

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// The most bytes that an ACK alone usually takes, over Ethernet and IPv4.
const longestACK, longestQUICACK = 96, 130

// A session is one connection, with what its packets show.
type session struct {
	events    []event
	hosts     [2]flows.Value
	transport transport
	client    uint8
	ported    bool // its ports show; if not, it may be several
	headers   bool // every packet shows its TCP header
	tunnelled bool // its sizes may include a tunnel's headers
	opened    bool // it starts with a handshake
	// echo is the time from the capture to each side and back; +Inf if it does not show. The two add up to the round trip.
	echo [2]float64
	rtt  float64 // 0 if it does not show
	mss  uint32  // 0 if it does not show
	// data is each side's bytes in packets with a payload, and largest the largest of those packets.
	data    [2]float64
	largest [2]float32
}

// sessions visits the connections. A pair has several if its ports are used again. What it yields holds until the next.
func (f *finder) sessions() iter.Seq[*session] {
	return func(yield func(*session) bool) {
		var events []event
		s, places := new(session), f.byPair
		for i := range f.pairs {
			p := &f.pairs[i]
			events = events[:0]
			for _, at := range places[:p.events] {
				events = append(events, f.events[at])
			}
			places = places[p.events:]
			flow := f.served.Flows.Flow(p.tag)
			hosts := [2]flows.Value{flow.Src, flow.Dst}
			if p.flipped {
				hosts = [2]flows.Value{flow.Dst, flow.Src}
			}
			for rest := events; len(rest) > 0; rest = rest[len(s.events):] {
				*s = session{events: rest[:untilReuse(rest)], hosts: hosts, transport: p.transport, client: 1,
					tunnelled: flow.IsTunnelled(), ported: flow.Known&flows.HasSrcPort != 0}
				s.read()
				if !yield(s) {
					return
				}
			}
		}
	}
}

// untilReuse counts the events before a new SYN that follows a payload.
func untilReuse(events []event) int {
	var initial [2]uint32
	used := false
	for i := range events {
		switch e := &events[i]; {
		case e.Flags&arrivals.SYN == 0:
			used = used || e.Length > 0
		case used && e.Seq != initial[e.side]:
			return i
		default:
			initial[e.side] = e.Seq
		}
	}
	return len(events)
}

func (s *session) read() {
	s.echo = [2]float64{math.Inf(1), math.Inf(1)}
	s.headers = s.ported
	for i := range s.events {
		s.headers = s.headers && s.events[i].Flags&arrivals.Shown != 0
	}
	if s.headers {
		s.readHeaders()
	} else {
		s.readSizes()
	}
	for i := range s.events {
		if e := &s.events[i]; e.data {
			s.data[e.side] += max(1, float64(e.bytes))
			s.largest[e.side] = max(s.largest[e.side], e.bytes)
		}
	}
	if !s.ported && s.data[1] > s.data[0] {
		s.client = 0
	}
	s.readHandshake()
	switch both, one := s.echo[0]+s.echo[1], min(s.echo[0], s.echo[1]); {
	case !math.IsInf(both, 1):
		s.rtt = both
	case s.rtt == 0 && one > 1e6 && !math.IsInf(one, 1):
		s.rtt = one // only one side sends, and the capture is far from the other
	}
}

// readHeaders finds the payloads that are new, and times one at a time until its ACK (Karn). Sequence numbers wrap.
func (s *session) readHeaders() {
	var sides [2]struct {
		started, timing bool
		next, timed     uint32
		missing         int64 // bytes that were passed over, and may yet come
		timedAt         float64
	}
	for i := range s.events {
		e := &s.events[i]
		own, other := &sides[e.side], &sides[1-e.side]
		if other.timing && e.Flags&arrivals.ACK != 0 && int32(e.Ack-other.timed) >= 0 {
			other.timing = false
			s.echo[e.side] = min(s.echo[e.side], max(0, e.at-other.timedAt))
		}
		if e.Flags&arrivals.SYN != 0 {
			if e.Length > 0 && (s.mss == 0 || e.Length < s.mss) {
				s.mss = e.Length
			}
			if !own.started {
				own.started, own.next = true, e.Seq+1
			}
			continue
		}
		if e.Length == 0 || e.Flags&arrivals.RST != 0 {
			continue
		}
		if !own.started {
			own.started, own.next = true, e.Seq
		}
		e.data = true
		switch end := e.Seq + e.Length; {
		case int32(end-own.next) > 0:
			own.missing += max(0, int64(int32(e.Seq-own.next)))
			own.next = end
			if !own.timing {
				own.timing, own.timed, own.timedAt = true, end, e.at
			}
		case own.missing >= int64(e.Length):
			own.missing -= int64(e.Length)
		default:
			e.data, e.repeat, own.timing = false, true, false
		}
	}
}

// furtherHeaders is the bytes of headers beyond Ethernet's and IPv4's. A tunnel's show in the shortest packet, if that can be an ACK.
func (s *session) furtherHeaders() (further float32) {
	const usualACK, longestTunnel = 66, 100
	if s.hosts[0].Kind == flows.IPv6 {
		further = 20
	}
	if !s.tunnelled {
		return further
	}
	shortest := slices.MinFunc(s.events, func(a, b event) int { return cmp.Compare(a.bytes, b.bytes) }).bytes
	if shortest > usualACK+further+longestTunnel {
		return further
	}
	return max(further, shortest-usualACK)
}

// readSizes takes a packet that is longer than an ACK can be for data. A side's first packet is
// a SYN if it has no data and yet is longer than the next that has none, as its options make it.
func (s *session) readSizes() {
	longest := float32(longestACK)
	if s.transport == quic {
		longest = longestQUICACK
	}
	longest += s.furtherHeaders()
	var first [2]*event
	var nextACK [2]float32
	for i := range s.events {
		e := &s.events[i]
		e.data, e.Flags = e.bytes == 0 || e.bytes > longest, 0
		if first[e.side] == nil {
			first[e.side] = e
		} else if !e.data {
			nextACK[e.side] = cmp.Or(nextACK[e.side], e.bytes)
		}
	}
	for side, e := range first {
		if e != nil && s.transport == tcp && !e.data && e.bytes > nextACK[side] {
			e.Flags = arrivals.SYN
		}
	}
	if first[0] != nil && first[1] != nil && first[0].Flags != first[1].Flags {
		first[0].Flags, first[1].Flags = 0, 0
	}
}

// readHandshake times the SYN, its answer and the last ACK. With one direction, the round trip runs from its SYN to
// its next packet. QUIC's handshake is alike, and starts with at least 1200 bytes from the client.
func (s *session) readHandshake() {
	first := &s.events[0]
	s.opened = first.Flags&arrivals.SYN != 0
	if !s.opened && (s.transport != quic || first.side != s.client || first.bytes < 1200 || s.data[0] <= s.data[1]) {
		return
	}
	asked, answered := first.at, math.NaN()
	for i := 1; i < len(s.events); i++ {
		switch e, again := &s.events[i], s.events[i].Flags&arrivals.SYN != 0; {
		case e.side != first.side && (again || math.IsNaN(answered)):
			answered = e.at
		case e.side != first.side:
		case again || !s.opened && math.IsNaN(answered):
			asked = e.at
		case math.IsNaN(answered):
			s.rtt = e.at - asked
			if s.headers && first.Flags&arrivals.ACK == 0 {
				s.client = first.side
			}
			return
		default:
			s.client = first.side
			s.echo[1-first.side] = min(s.echo[1-first.side], max(0, answered-asked))
			s.echo[first.side] = min(s.echo[first.side], max(0, e.at-answered))
			return
		}
	}
}
