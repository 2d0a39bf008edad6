package flows

import "math"

const udp = 17

// A Tunnel is the headers around a packet.
type Tunnel struct {
	Outer Flow // the outermost
	// IPAt is where the inner IP header starts, in a tunnel whose contents Wireshark can only guess at. Otherwise it is 0.
	IPAt   int
	before layers
}

// layers counts the headers of each kind that come before a packet's own, as Wireshark numbers them.
type layers struct{ ethernet, ipv4, ipv6, udp uint8 }

// Enclose notes one more level of a tunnel: its flow, and whether it holds a whole Ethernet frame.
func (t *Tunnel) Enclose(f *Flow, holdsFrame bool) {
	if holdsFrame && f.DstMAC != [6]byte{} { // a cooked header is no Ethernet header
		t.before.ethernet++
	}
	switch f.Src.Kind {
	case IPv4:
		t.before.ipv4++
	case IPv6:
		t.before.ipv6++
	}
	if f.Protocol == udp {
		t.before.udp++
	}
}

// Decodes says that the flows come from packets' own headers, so that it is known which header each is from.
func (b *Builder) Decodes() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.decoded = true
}

// PutIn makes f a flow within a tunnel, unless there are too many tunnels.
func (b *Builder) PutIn(f *Flow, tunnel *Tunnel) {
	b.mu.Lock()
	defer b.mu.Unlock()
	number, seen := b.tunnelNumbers[*tunnel]
	if !seen {
		if len(b.tunnels) > math.MaxUint16 {
			return
		}
		number = uint16(len(b.tunnels))
		b.tunnels, b.tunnelNumbers[*tunnel] = append(b.tunnels, *tunnel), number
	}
	f.Interface, f.Known = number, f.Known|tunnelled
}

// IsTunnelled reports whether f is a flow within a tunnel.
func (f *Flow) IsTunnelled() bool { return f.Known&tunnelled != 0 }

// outer is the flow of the outermost header around f, or nil if there is no tunnel.
func (t *Table) outer(f *Flow) *Flow {
	if !f.IsTunnelled() {
		return nil
	}
	return &t.tunnels[f.Interface].Outer
}
