// Package flows numbers the distinct senders and receivers in a trace, so that an
// arrival needs only a tag, and works out which way each flow goes.
package flows

import (
	"net"
	"net/netip"
	"strconv"
	"sync"

	"mfq/internal/hostnames"
)

// A Kind says what a Value holds.
type Kind uint8

// The kinds of Value.
const (
	Unknown Kind = iota
	IPv4
	IPv6
	MAC
	Text
	Port
	Protocol // an IP protocol number, or an EtherType
)

// A Value is one field of a flow. Equal fields have equal Values.
type Value struct {
	Bytes [16]byte // an address, a number, or the number of a text, and then zeros
	Kind  Kind
}

// OfIP returns an address as a Value.
func OfIP(addr netip.Addr) Value {
	v := Value{Kind: IPv6}
	if addr.Is4() {
		v.Kind = IPv4
	}
	copy(v.Bytes[:], addr.AsSlice())
	return v
}

// OfMAC returns a link-layer address as a Value. All zeros, as on loopback, is no address.
func OfMAC(mac [6]byte) (v Value) {
	if mac != [6]byte{} {
		v.Kind = MAC
		copy(v.Bytes[:], mac[:])
	}
	return v
}

// IP is not valid unless v is an IP address.
func (v Value) IP() netip.Addr {
	switch v.Kind {
	case IPv4:
		return netip.AddrFrom4([4]byte(v.Bytes[:]))
	case IPv6:
		return netip.AddrFrom16(v.Bytes)
	}
	return netip.Addr{}
}

// isGroup reports a multicast or broadcast address.
func (v Value) isGroup() bool {
	return v.Kind == MAC && v.Bytes[0]&1 == 1 || v.IP().IsMulticast() || v.Kind == IPv4 && [4]byte(v.Bytes[:]) == [4]byte{255, 255, 255, 255}
}

// A Way is the direction that a capture marks a packet with.
type Way uint8

// The ways.
const (
	Unmarked Way = iota
	Received
	Sent
)

// Known has a bit for each number in a Flow that is known. The others are zero.
type Known uint8

// The bits of Known.
const (
	HasProtocol Known = 1 << iota
	HasSrcPort
	HasDstPort
	NamedProtocol // Interface and Protocol are the halves of the number of a text
	Chained       // the protocol is behind extension headers
	Wireless      // the MAC addresses are from an 802.11 header
	tunnelled     // Interface is the number of a Tunnel
)

// A Flow is what is known of who sent an arrival. It has no padding, and is hashed as words.
type Flow struct {
	Src, Dst         Value // MAC addresses, if the frame is not IP
	Known            Known
	Way              Way
	SrcMAC, DstMAC   [6]byte
	SrcPort, DstPort uint16
	Protocol         uint16 // IP's protocol number; the EtherType, if the frame is not IP
	Interface        uint16
}

// A Table is the flows of a trace, by tag. Tag 0 is the flow of which nothing is known.
// Nothing changes a Table, so goroutines may share it.
type Table struct {
	pages []*page
	count int
	texts []string
	by    []string // the columns that stand in for the usual fields

	tunnels []Tunnel
	decoded bool // the flows are from packets, and not from a list of them
	hosts   *hostnames.Book

	grouped       []int // the fields that tell senders apart; nil for all
	numbering     sync.Once
	senderOf      []uint32
	senderCount   int
	mergesSenders bool

	// Approximate says that there were too many flows, and that later ones lost their rarer fields.
	Approximate bool
	Sides       Sides
}

// Len is the number of tags.
func (t *Table) Len() int { return t.count }

// Flow returns the flow with a tag, which the caller must not change.
func (t *Table) Flow(tag uint32) *Flow { return &t.pages[tag/pageLength][tag%pageLength].Flow }

// Name writes a value, or "" if it is unknown. A text is as the file had it, so it may not be safe to print.
func (t *Table) Name(v Value) string {
	switch v.Kind {
	case Unknown:
		return ""
	case MAC:
		return net.HardwareAddr(v.Bytes[:6]).String()
	case Text:
		return t.texts[v.Number()]
	case Port:
		return strconv.Itoa(v.Number())
	case Protocol:
		return protocolName(v.Number())
	}
	return v.IP().String()
}

func (f *Flow) isSubnetBroadcast() bool {
	return f.Dst.Kind == IPv4 && f.Dst.Bytes[3]&3 == 3 && f.DstMAC == [6]byte{255, 255, 255, 255, 255, 255}
}
