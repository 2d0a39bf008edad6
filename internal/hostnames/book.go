// Package hostnames finds the names that a capture gives its hosts, in TLS's server name
// and in DNS answers. It looks nothing up, and keeps only names that are safe to print.
package hostnames

import (
	"net/netip"
	"slices"
	"sync"
)

// A full Book takes about 30 MB, and up to 60 if every name is as long as can be.
const (
	mostNames       = 1 << 15
	mostAddresses   = 1 << 15
	mostConnections = 1 << 17
	// MostListed bounds the names of one host.
	MostListed = 8
)

// A Connection is the two ends of a TCP connection.
type Connection struct{ Client, Server netip.AddrPort }

// A Host is what one end of some traffic is called.
type Host struct {
	Names   []string
	Several bool // it has more than one name, though they may not all have been kept
}

// Add notes a name. The empty one stands for a name that could not be kept.
func (h *Host) Add(name string) {
	if slices.Contains(h.Names, name) {
		return
	}
	h.Several = h.Several || name == "" || len(h.Names) > 0
	if name != "" && len(h.Names) < MostListed {
		h.Names = append(slices.Clip(h.Names), name) // a copy, since readers may hold the old list
	}
}

// An address has every name that it was given, by DNS or on any connection.
type address struct {
	Host
	answered bool // by DNS
}

// A Book holds names, and learns no new hosts once it is full. The zero Book is empty. Goroutines may share one.
type Book struct {
	mu          sync.RWMutex
	names       map[string][]string // a list of just that name, for connections to share
	addresses   map[netip.Addr]address
	connections map[Connection]Host
}

// IsEmpty reports whether no host has a name. A nil Book is empty.
func (b *Book) IsEmpty() bool {
	if b == nil {
		return true
	}
	b.mu.RLock()
	defer b.mu.RUnlock()
	return len(b.names) == 0
}

// Of names the Server of c, which may be either end of any traffic. The connection's own server name comes
// first, and then DNS. Another connection's server name can only show that the address has several.
func (b *Book) Of(c Connection) Host {
	b.mu.RLock()
	defer b.mu.RUnlock()
	if own, ok := b.connections[c]; ok {
		return own
	}
	if a := b.addresses[c.Server.Addr()]; a.answered || a.Several {
		return a.Host
	}
	return Host{}
}

func (b *Book) addAnswer(addr netip.Addr, name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.addToAddress(addr, b.keep(name)[0], true)
}

func (b *Book) addServerName(c Connection, name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	alone := b.keep(name)
	b.addToAddress(c.Server.Addr(), alone[0], false)
	if host, known := b.connections[c]; known { // the ports may have been used again
		host.Add(alone[0])
		b.connections[c] = host
	} else if alone[0] != "" && len(b.connections) < mostConnections {
		b.connections[c] = Host{Names: alone}
	}
}

func (b *Book) addToAddress(addr netip.Addr, name string, answered bool) {
	a, known := b.addresses[addr]
	if !known && (name == "" || len(b.addresses) == mostAddresses) {
		return
	}
	a.Add(name)
	a.answered = a.answered || answered
	b.addresses[addr] = a
}

// keep returns a list of the one copy of a name, or of the empty name if there is no room.
func (b *Book) keep(name string) []string {
	if b.names == nil {
		b.names = map[string][]string{}
		b.addresses = map[netip.Addr]address{}
		b.connections = map[Connection]Host{}
	}
	if b.names[name] == nil {
		if len(b.names) == mostNames {
			return []string{""}
		}
		b.names[name] = []string{name}
	}
	return b.names[name]
}
