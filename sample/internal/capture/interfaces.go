package capture

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"mfq/internal/notation"
)

// InterfaceField is the term of --where that picks one interface.
const InterfaceField = "interface"

// A port is an interface as the user knows it.
type port struct {
	number uint32
	name   string
}

func (p port) String() string { return cmp.Or(p.name, strconv.Itoa(int(p.number))) }

// ports holds the bytes seen on each interface, and picks those that are wanted.
type ports struct {
	wanted []string
	bytes  map[port]*int64

	last      port
	lastBytes *int64
	lastTaken bool
}

// portOf prefers the kernel's index, which the second cooked header has, to the file's own.
func portOf(on origin, frame []byte) port {
	if on.link == linkCooked2 && len(frame) >= 8 {
		return port{number: binary.BigEndian.Uint32(frame[4:])}
	}
	return port{uint32(on.iface), on.name}
}

// takes counts a packet, and reports whether its interface is wanted.
func (p *ports) takes(on port, size int64) bool {
	if p.lastBytes == nil || on != p.last {
		p.last, p.lastBytes = on, p.bytes[on]
		if p.lastBytes == nil {
			p.lastBytes = new(int64)
			if len(p.bytes) < mostInterfaces {
				p.bytes[on] = p.lastBytes
			}
		}
		p.lastTaken = p.wants(on)
	}
	*p.lastBytes += size
	return p.lastTaken
}

func (p *ports) wants(on port) bool {
	return !slices.ContainsFunc(p.wanted, func(want string) bool { return !on.isCalled(want) })
}

func (p port) isCalled(text string) bool {
	return strings.EqualFold(text, p.name) || text == strconv.Itoa(int(p.number))
}

// lacks returns a wanted interface that no packet was on, or "".
func (p *ports) lacks() string {
	for _, want := range p.wanted {
		if !slices.ContainsFunc(p.busiestFirst(), func(on port) bool { return on.isCalled(want) }) {
			return want
		}
	}
	return ""
}

func (p *ports) busiestFirst() []port {
	return slices.SortedFunc(maps.Keys(p.bytes), func(a, b port) int {
		return cmp.Or(cmp.Compare(*p.bytes[b], *p.bytes[a]), cmp.Compare(a.number, b.number), cmp.Compare(a.name, b.name))
	})
}

func (p *ports) list() string {
	const mostListed = 6
	var names []string
	for i, on := range p.busiestFirst() {
		if i == mostListed {
			return strings.Join(names, ", ") + " and more"
		}
		names = append(names, fmt.Sprintf("%v (%s)", on, notation.SI(float64(*p.bytes[on]), "B")))
	}
	return strings.Join(names, ", ")
}

// warning is "" unless several interfaces were added up.
func (p *ports) warning() string {
	if len(p.bytes) < 2 || p.wanted != nil {
		return ""
	}
	busiest := p.busiestFirst()[0]
	if strings.ContainsFunc(busiest.name, func(r rune) bool { return !strings.ContainsRune(plainLetters, r) }) {
		busiest.name = "" // a shell would change it
	}
	return fmt.Sprintf("the capture mixes %s: %s; --where %s=%v picks one",
		notation.Counted(int64(len(p.bytes)), "interfaces"), p.list(), InterfaceField, busiest)
}

const plainLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-"

// DropWarning passes on a capture's own count of the packets that it lost. It is "" for none.
func DropWarning(dropped int64) string {
	if dropped <= 0 {
		return ""
	}
	return "the capture says that it dropped " + notation.Counted(dropped, "packets") + ", so the bursts may be larger than they look"
}
