// Package headers keeps the first bytes of the latest packets of a capture that cannot be
// read again, and writes some of them as a capture file.
package headers

import "sync"

// A full Store takes 44 MB.
const (
	Snaplen     = 160 // enough for TCP over IPv6 in a tunnel over IPv6
	MostPackets = 250_000
)

// A Link is a link type, and the bytes of checksum that end each of its frames.
type Link struct {
	Type     uint16
	Checksum uint8
}

type packet struct {
	at   int64 // nanoseconds
	wire uint32
	// The fields of a Link are apart, since a struct of them would be padded.
	linkType uint16
	checksum uint8
	stored   uint8
	data     [Snaplen]byte
}

func (p *packet) link() Link { return Link{p.linkType, p.checksum} }

// A Store is a ring of the latest MostPackets. The zero value is ready, takes no memory
// until its first packet, and may be shared by goroutines.
type Store struct {
	mu         sync.Mutex
	ring       []packet
	added      int64
	latestGone int64 // the latest time of any packet that has left
}

// Add keeps the start of a frame, in place of the oldest if the store is full.
func (s *Store) Add(at int64, wireLength uint32, link Link, frame []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ring == nil {
		s.ring = make([]packet, MostPackets)
	}
	p := &s.ring[s.added%MostPackets]
	if s.added >= MostPackets {
		s.latestGone = max(s.latestGone, p.at)
	}
	s.added++
	p.at = at
	p.wire = wireLength
	p.linkType = link.Type
	p.checksum = link.Checksum
	p.stored = uint8(copy(p.data[:], frame))
}

// An Excerpt is a copy of the packets of some stretch of time, in the order of the capture.
type Excerpt struct {
	// Partial says that older packets of the stretch had left the store.
	Partial bool
	packets []packet
}

// Len is the number of packets.
func (x Excerpt) Len() int { return len(x.packets) }

// Between copies the packets with from ≤ time < to, in nanoseconds.
func (s *Store) Between(from, to int64) Excerpt {
	s.mu.Lock()
	defer s.mu.Unlock()
	x := Excerpt{Partial: s.added > MostPackets && s.latestGone >= from}
	var places []int32
	for n := max(0, s.added-MostPackets); n < s.added; n++ {
		if at := s.ring[n%MostPackets].at; at >= from && at < to {
			places = append(places, int32(n%MostPackets))
		}
	}
	x.packets = make([]packet, len(places))
	for i, place := range places {
		x.packets[i] = s.ring[place]
	}
	return x
}
