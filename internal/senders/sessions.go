package senders

import (
	"iter"
	"math"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// A session is one connection, with what its packets show.
type session struct {
	events    []event
	hosts     [2]flows.Value
	transport transport
	client    uint8
	headers   bool // every packet shows its TCP header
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
		s := new(session)
		for i := range f.pairs {
			p := &f.pairs[i]
			events = events[:0]
			for at := p.first; at > 0; at = f.events[at].next {
				events = append(events, f.events[at])
			}
			flow := f.served.Flows.Flow(p.tag)
			hosts := [2]flows.Value{flow.Src, flow.Dst}
			if p.flipped {
				hosts = [2]flows.Value{flow.Dst, flow.Src}
			}
			for rest := events; len(rest) > 0; rest = rest[len(s.events):] {
				*s = session{events: rest[:untilReuse(rest)], hosts: hosts, transport: p.transport, client: 1, headers: flow.Known&flows.HasSrcPort != 0}
				s.read()
				if !yield(s) {
					return
				}
			}
		}
	}
}

// untilReuse counts the events before a SYN that follows a payload.
func untilReuse(events []event) int {
	used := false
	for i := range events {
		e := &events[i]
		if e.Flags&arrivals.SYN != 0 && used {
			return i
		}
		used = used || e.Flags&arrivals.SYN == 0 && e.Length > 0
	}
	return len(events)
}

func (s *session) read() {
	s.echo = [2]float64{math.Inf(1), math.Inf(1)}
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
	s.readHandshake()
	switch both := s.echo[0] + s.echo[1]; {
	case !math.IsInf(both, 1):
		s.rtt = both
	case s.rtt == 0 && min(s.echo[0], s.echo[1]) > 1e6 && !math.IsInf(min(s.echo[0], s.echo[1]), 1):
		s.rtt = min(s.echo[0], s.echo[1]) // only one side sends, and the capture is far from the other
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
			own.started, own.next = true, e.Seq+1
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

// readSizes takes a packet that is longer than an ACK can be for data. A side's first packet is
// a SYN if it has no data and yet is longer than the rest that have none, as its options make it.
func (s *session) readSizes() {
	longestACK := float32(96)
	if s.transport == quic {
		longestACK = 130
	}
	if s.hosts[0].Kind == flows.IPv6 {
		longestACK += 20
	}
	var first [2]*event
	var alike [2]int
	for i := range s.events {
		e := &s.events[i]
		e.data, e.Flags = e.bytes == 0 || e.bytes > longestACK, 0
		if first[e.side] == nil {
			first[e.side] = e
		} else if !e.data && alike[e.side] == 0 {
			alike[e.side] = 1
			if e.bytes >= first[e.side].bytes {
				alike[e.side] = 2
			}
		}
	}
	for side, e := range first {
		if e != nil && s.transport == tcp && !e.data && alike[side] < 2 {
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
