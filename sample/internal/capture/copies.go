package capture

import (
	"encoding/binary"
	"hash/maphash"

	"mfq/internal/flows"
	"mfq/internal/notation"
)

const (
	// A packet is remembered for at least this long, unless mostPassages come first.
	longestPassage = 2e9 // nanoseconds
	mostPassages   = 1 << 16
)

// A Sighting is one appearance of a packet in a capture on all of a host's interfaces.
// All but At and Sent are hashes.
type Sighting struct {
	At       int64
	Sent     bool
	Place    uint64 // the interface and the direction
	Src, Dst uint64 // with their ports
	Content  uint64 // what forwarding leaves unchanged
}

// Copies finds the packets that are seen again on their way through a host: going out
// after coming in, or on a bridge, bond or VLAN as well as on its port.
type Copies struct {
	recent, older map[passageKey]*passage
	since         int64
	count         int64
}

// A passageKey with one end zero finds a packet whose other end NAT has changed.
type passageKey struct{ src, dst, content uint64 }

// A passage counts packets that look alike. There are as many as the most seen at one place.
type passage struct {
	packets int
	places  [6]struct {
		place uint64
		seen  int
	}
}

// IsCopy reports whether the packet has been counted already.
func (c *Copies) IsCopy(s Sighting) bool {
	if age := s.At - c.since; c.recent == nil || age > longestPassage || len(c.recent) >= mostPassages {
		c.recent, c.older, c.since = map[passageKey]*passage{}, c.recent, s.At
		if age > 2*longestPassage {
			c.older = nil
		}
	}
	whole := passageKey{s.Src, s.Dst, s.Content}
	halves := [...]passageKey{{s.Src, 0, s.Content}, {0, s.Dst, s.Content}}
	p := c.find(whole)
	for i := 0; p == nil && s.Sent && i < len(halves); i++ {
		p = c.find(halves[i])
	}
	if p == nil {
		p = new(passage)
	}
	if c.recent[whole] = p; !s.Sent {
		c.recent[halves[0]], c.recent[halves[1]] = p, p
	}
	if p.isNew(s.Place) {
		return false
	}
	c.count++
	return true
}

func (c *Copies) find(key passageKey) *passage {
	if p := c.recent[key]; p != nil {
		return p
	}
	return c.older[key]
}

func (p *passage) isNew(place uint64) bool {
	for i := range p.places {
		if at := &p.places[i]; at.seen == 0 || at.place == place {
			if at.place, at.seen = place, at.seen+1; at.seen <= p.packets {
				return false
			}
			p.packets++
			return true
		}
	}
	return false
}

// Warning is "" if there were no copies.
func (c *Copies) Warning() string {
	if c.count == 0 {
		return ""
	}
	return "left out " + notation.Counted(c.count, "packets") + " seen again on the way through the host, so that each counts once"
}

var hashSeed = maphash.MakeSeed()

// HashOf gives the hash of a text, for a [Sighting].
func HashOf(text string) uint64 { return maphash.String(hashSeed, text) }

// isCopy looks at an IP packet behind a cooked header.
func (s *scanner) isCopy(at int64, link uint16, frame []byte) bool {
	var f flows.Flow
	ip := frame[decode(&f, link, frame):]
	if f.Src.Kind != flows.IPv4 && f.Src.Kind != flows.IPv6 || isLoopbackDevice(link, frame, &f) {
		return false
	}
	packetType := frame[1]
	if link == linkCooked2 {
		packetType = frame[10]
	}
	end := func(address *flows.Value, port uint16) uint64 {
		return maphash.Bytes(hashSeed, address.Bytes[:]) + uint64(port)
	}
	return s.copies.IsCopy(Sighting{At: at, Sent: f.Way == flows.Sent, Place: uint64(f.Interface)<<8 | uint64(packetType),
		Src: end(&f.Src, f.SrcPort), Dst: end(&f.Dst, f.DstPort), Content: contentOf(ip, f.Protocol)})
}

// contentOf hashes the length and identification, and the first bytes behind the
// ports that hold no checksum. It takes few, since a tag shortens what was stored.
func contentOf(ip []byte, protocol uint16) uint64 {
	var kept [16]byte
	payload := ip[min(len(ip), int(ip[0]&15)*4):]
	if copy(kept[:], ip[2:8]); ip[0]>>4 == 6 {
		kept, payload = [16]byte{ip[4], ip[5]}, ip[40:]
	}
	binary.BigEndian.PutUint16(kept[6:], protocol)
	from := 8
	if protocol == tcp {
		from = 4 // the sequence and acknowledgement numbers
	}
	if len(payload) >= from+8 {
		copy(kept[8:], payload[from:])
	}
	return maphash.Bytes(hashSeed, kept[:])
}
