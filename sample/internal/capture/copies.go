package capture

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"

	"mfq/internal/flows"
	"mfq/internal/notation"
)

const (
	// A packet is remembered for at least this long, unless mostPassages come first.
	longestPassage = 2e9 // nanoseconds
	mostPassages   = 1 << 16
	// mostAlike bounds the search among packets that differ only in their addresses and ports.
	mostAlike = 256
	indexBits = 18
	// A mirror shows a packet at most as it enters and leaves each of two ports.
	mostSightings = 4
)

// A Sighting is one appearance of a packet, in a capture on all of a host's interfaces or from
// a mirror port. Place, Src, Dst and Content are hashes.
type Sighting struct {
	At     int64
	Sent   bool
	isTwin bool
	// twinWithin is set only for a mirror, which may show a packet twice at one place, this many nanoseconds apart.
	twinWithin uint32
	Place      uint64 // the interface and the direction
	Src, Dst   uint64 // with their ports
	Content    uint64 // what forwarding leaves unchanged
}

// Copies finds the packets that are seen again on their way through a host: going out
// after coming in, or on a bridge, bond or VLAN as well as on its port.
//
// It keeps the latest sightings in a ring, chained by their content. Maps took ten times as long.
type Copies struct {
	ring    []ringEntry
	latest  *[1 << indexBits]uint32 // the number of the last sighting with each hash
	seen    uint32                  // numbers start at 1, and wrap
	count   int64
	doubled int64  // packets that were seen again, but no more than mostSightings times
	touched uint32 // keeps the compiler from dropping the loads
}

type ringEntry struct {
	Sighting          // Sent only if the packet was never received with these ends
	before   uint32   // the number of the one before it in its chain
	passage  *passage // nil until the packet is seen again
}

// A passage counts packets that look alike. There are as many as the most seen at one place.
type passage struct {
	packets, sightings int32
	doubled            bool // it is among the Copies' doubled
	places             [6]struct {
		place uint64
		seen  int32
	}
}

// IsCopy reports whether the packet has been counted already.
func (c *Copies) IsCopy(s *Sighting) bool {
	if c.latest == nil {
		c.ring, c.latest = make([]ringEntry, mostPassages), new([1 << indexBits]uint32)
	}
	chain := &c.latest[s.Content>>(64-indexBits)]
	added, isCopy := ringEntry{Sighting: *s}, false
	if earlier, same := c.find(chain, s); earlier != nil {
		if earlier.passage == nil {
			earlier.passage = new(passage)
			earlier.passage.isNew(earlier.Place, false)
		}
		added.passage, added.Sent = earlier.passage, s.Sent && (earlier.Sent || !same)
		added.isTwin = s.twinWithin > 0 && !earlier.isTwin && s.At-earlier.At <= int64(s.twinWithin)
		if isCopy = !added.passage.isNew(s.Place, added.isTwin); isCopy {
			c.count++
		}
		if added.passage.sightings == 2 && isCopy {
			added.passage.doubled = true
			c.doubled++
		} else if added.passage.sightings == mostSightings+1 && added.passage.doubled {
			c.doubled--
		}
	}
	c.seen++
	added.before, *chain = *chain, c.seen
	c.ring[c.seen%mostPassages] = added
	return isCopy
}

// prefetch touches the memory that some sightings will need, so that the waits for it overlap.
func (c *Copies) prefetch(possibleCopies []possibleCopy) {
	if c.latest == nil {
		return
	}
	touched := uint32(0)
	for i := range possibleCopies {
		touched += c.latest[possibleCopies[i].Content>>(64-indexBits)]
	}
	for i := range possibleCopies {
		number := c.latest[possibleCopies[i].Content>>(64-indexBits)]
		isInRing := uint32((int64(c.seen-number) - mostPassages) >> 63)
		touched += c.ring[number%mostPassages&isInRing].before
	}
	c.touched = touched
}

// find prefers a sighting with the same ends, which it takes out of its chain. A packet on
// its way out may otherwise be one that came in, with one end changed by NAT.
func (c *Copies) find(link *uint32, s *Sighting) (found *ringEntry, same bool) {
	for range mostAlike {
		if *link == 0 || c.seen-*link >= mostPassages {
			break
		}
		e := &c.ring[*link%mostPassages]
		switch {
		case s.At-e.At > longestPassage, s.twinWithin > 0 && max(s.At-e.At, e.At-s.At) > longestQueue:
			return found, false
		case e.Content != s.Content:
		case e.Src == s.Src && e.Dst == s.Dst:
			*link = e.before
			return e, true
		case !s.Sent || e.Sent:
		case e.Src == s.Src && (found == nil || found.Src != s.Src), e.Dst == s.Dst && found == nil:
			found = e
		}
		link = &e.before
	}
	return found, false
}

// isNew counts a sighting. A twin is a copy only while all are at one place.
func (p *passage) isNew(place uint64, isTwin bool) bool {
	p.sightings++
	for i := range p.places {
		if at := &p.places[i]; at.seen == 0 || at.place == place {
			at.place, at.seen = place, at.seen+1
			if at.seen <= p.packets || isTwin && p.places[1].seen == 0 {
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

// read takes a frame with a cooked header, as decoded. It is only for IP packets that leave the host.
func (s *Sighting) read(at int64, link uint16, frame []byte, f *flows.Flow, linkHeader int) bool {
	if f.Src.Kind != flows.IPv4 && f.Src.Kind != flows.IPv6 || isLoopbackDevice(link, frame, f) {
		return false
	}
	packetType, ip, order := frame[1], frame[linkHeader:], binary.LittleEndian
	if link == linkCooked2 {
		packetType = frame[10]
	}
	src, dst := uint64(order.Uint32(ip[12:]))<<16, uint64(order.Uint32(ip[16:]))<<16
	if f.Src.Kind == flows.IPv6 {
		src, dst = mix(order.Uint64(ip[8:]), order.Uint64(ip[16:])), mix(order.Uint64(ip[24:]), order.Uint64(ip[32:]))
	}
	s.At, s.Sent, s.Place = at, f.Way == flows.Sent, uint64(f.Interface)<<8|uint64(packetType)
	s.Src, s.Dst, s.Content = src+uint64(f.SrcPort), dst+uint64(f.DstPort), contentOf(ip, f.Protocol)
	return true
}

func mix(x, y uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(x^odd, y^0xc2b2ae3d27d4eb4f)
	return (high ^ low) * odd
}

// contentOf hashes the length and identification, and the first bytes behind the
// ports that hold no checksum. It takes few, since a tag shortens what was stored.
func contentOf(ip []byte, protocol uint16) uint64 {
	head, payload := binary.LittleEndian.Uint64(ip)>>16, ip[min(len(ip), int(ip[0]&15)*4):]
	if ip[0]>>4 == 6 {
		head, payload = uint64(binary.LittleEndian.Uint16(ip[4:])), ip[40:]
	}
	from, first := 8, uint64(0)
	if protocol == tcp {
		from = 4 // the sequence and acknowledgement numbers
	}
	if len(payload) >= from+8 {
		first = binary.LittleEndian.Uint64(payload[from:])
	}
	return mix(head|uint64(protocol)<<48, first)
}
