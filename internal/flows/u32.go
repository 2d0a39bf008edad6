package flows

import (
	"fmt"
	"slices"
	"strings"
)

// A Selector is the matches of one of tc's u32 filters. It holds only addresses and numbers.
type Selector struct {
	IPv6    bool
	Matches string
}

// Selectors pick out p, with one for each version of IP that it is seen in and, if it has ports, each protocol.
// They are nil if u32 would miss some of it: it is not IP, or is in a tunnel or behind extension headers.
func (t *Table) Selectors(p Pattern) (all []Selector) {
	if t.by != nil || p == (Pattern{}) {
		return nil
	}
	var seen []carriage
	for tag := range uint32(t.count) {
		if !t.Matches(p, tag) {
			continue
		}
		f := t.Flow(tag)
		c := t.carriageOf(f)
		if t.outer(f) != nil {
			return nil
		}
		if slices.Contains(seen, c) {
			continue
		}
		seen = append(seen, c)
		s, ok := selector(p, c)
		if !ok {
			return nil
		}
		if !slices.Contains(all, s) {
			all = append(all, s)
		}
	}
	return all
}

func selector(p Pattern, c carriage) (s Selector, ok bool) {
	header := map[Kind]string{IPv4: "ip", IPv6: "ip6"}[c.network]
	if header == "" {
		return s, false
	}
	var matches []string
	for end, name := range []string{"src", "dst"} {
		if v := p[SrcField+end]; v.Kind == c.network {
			matches = append(matches, fmt.Sprintf("match %s %s %s/%d", header, name, v.IP(), v.IP().BitLen()))
		} else if v.Kind != Unknown {
			return s, false
		}
	}
	if p[ProtocolField].Kind != Unknown || p[SrcPortField].Kind != Unknown || p[DstPortField].Kind != Unknown {
		if c.protocol.Kind != Protocol || c.protocol.Number() > 0xff || c.chained {
			return s, false
		}
		matches = append(matches, fmt.Sprintf("match %s protocol %d 0xff", header, c.protocol.Number()))
	}
	for end, name := range []string{"sport", "dport"} {
		if v := p[SrcPortField+end]; v.Kind == Port {
			if !slices.Contains([]string{"tcp", "udp", "sctp", "udplite"}, protocolName(c.protocol.Number())) {
				return s, false
			}
			matches = append(matches, fmt.Sprintf("match %s %s %d 0xffff", header, name, v.Number()))
		}
	}
	return Selector{c.network == IPv6, strings.Join(matches, " ")}, true
}
