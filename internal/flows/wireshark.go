package flows

import (
	"fmt"
	"slices"
	"strings"
)

// A carriage is how some flows are carried, which decides what Wireshark calls their fields.
type carriage struct {
	network                   Kind
	protocol                  Value
	chained, cooked, wireless bool
}

// Filter is a display filter for p, for Wireshark 4.0 or later; "" if there is none.
// A table's texts, such as host names, are in no packet and so are left open.
// #1 picks the outermost header, and so passes over those in a tunnel or an ICMP error.
func (t *Table) Filter(p Pattern) string {
	if t.by != nil || p == (Pattern{}) {
		return ""
	}
	var carriages []carriage
	var tunnels []string
	for tag := range uint32(t.count) {
		f := t.Flow(tag)
		c := carriage{max(f.Src.Kind, f.Dst.Kind), t.valueOf(f, ProtocolField), f.Known&Chained != 0, f.SrcMAC != [6]byte{} && f.DstMAC == [6]byte{}, f.Known&Wireless != 0}
		if test := c.tunnelTest(); test != "" && !slices.Contains(tunnels, test) {
			tunnels = append(tunnels, test)
		}
		if t.Matches(p, tag) && !slices.Contains(carriages, c) {
			carriages = append(carriages, c)
		}
	}
	var all []string
	for end := range 2 {
		if v := p[SrcField+end]; v.Kind != Unknown {
			all = append(all, anyOf(carriages, func(c carriage) string { return t.addressTest(v, []string{"src", "dst"}[end], c) }))
		}
	}
	if p[ProtocolField].Kind != Unknown || p[SrcPortField].Kind != Unknown || p[DstPortField].Kind != Unknown {
		all = append(all, anyOf(carriages, func(c carriage) string { return t.transportTest(p, c) }))
	}
	all = slices.DeleteFunc(all, func(test string) bool { return test == "" })
	for _, test := range tunnels {
		if len(all) > 0 && !slices.ContainsFunc(carriages, func(c carriage) bool { return c.tunnelTest() == test }) {
			all = append(all, "!("+test+")")
		}
	}
	return strings.Join(all, " && ")
}

// tunnelTest finds one version of IP inside the other, where #1 would pick the inner header.
func (c carriage) tunnelTest() string {
	const ipInIP, ipv6InIP = 4, 41
	switch number := c.protocol.Number(); {
	case c.protocol.Kind != Protocol:
	case c.network == IPv6 && number == ipInIP:
		return "ipv6.nxt#1 == 4"
	case c.network == IPv4 && number == ipv6InIP:
		return "ip.proto#1 == 41"
	}
	return ""
}

// anyOf joins the distinct tests for some carriages.
func anyOf(carriages []carriage, testFor func(carriage) string) string {
	var tests []string
	for _, c := range carriages {
		tests = append(tests, testFor(c))
	}
	slices.Sort(tests)
	if slices.Contains(tests, "") {
		return ""
	}
	tests = slices.Compact(tests)
	if len(tests) > 1 {
		return "((" + strings.Join(tests, ") || (") + "))"
	}
	return strings.Join(tests, "")
}

func (t *Table) addressTest(v Value, end string, c carriage) string {
	switch name := t.Name(v); {
	case v.Kind == IPv4:
		return "ip." + end + "#1 == " + name
	case v.Kind == IPv6:
		return "ipv6." + end + "#1 == " + name
	case v.Kind == MAC && c.wireless:
		return "wlan." + end[:1] + "a == " + name + " && !ip && !ipv6"
	case v.Kind == MAC && c.cooked:
		return "sll.src.eth == " + name + " && !ip && !ipv6"
	case v.Kind == MAC:
		return "eth." + end + "#1 == " + name + " && !ip && !ipv6"
	}
	return ""
}

func (t *Table) transportTest(p Pattern, c carriage) string {
	var all []string
	number := c.protocol.Number()
	equals := func(fields ...string) string {
		if len(fields) > 1 {
			return fmt.Sprintf("(%s == %d)", strings.Join(fields, fmt.Sprintf(" == %d || ", number)), number)
		}
		return fmt.Sprintf("%s == %d", fields[0], number)
	}
	switch {
	case c.protocol.Kind != Protocol:
	case number >= leastEtherType && c.wireless:
		all = append(all, equals("llc.type"))
	case number >= leastEtherType:
		all = append(all, equals("eth.type#1", "vlan.etype", "sll.etype"))
	case c.chained && c.network == IPv4:
		all = append(all, "ip.proto#1 == 51", equals("ah.next_header"))
	case c.chained:
		all = append(all, "ipv6.nxt#1 in {0, 43, 44, 51, 60}", equals("ipv6.hopopts.nxt", "ipv6.routing.nxt", "ipv6.fraghdr.nxt", "ipv6.dstopts.nxt", "ah.next_header"))
	case c.network == IPv4:
		all = append(all, equals("ip.proto#1"))
	case c.network == IPv6:
		all = append(all, equals("ipv6.nxt#1"))
	default:
		all = append(all, equals("ip.proto#1", "ipv6.nxt#1"))
	}
	transports := []string{"tcp", "udp", "sctp"}
	if name := strings.TrimSuffix(t.Name(c.protocol), "lite"); slices.Contains(transports, name) {
		transports = []string{name}
	}
	for end, field := range []string{"srcport", "dstport"} {
		if v := p[SrcPortField+end]; v.Kind != Unknown {
			test := fmt.Sprintf(".%s#1 == %d", field, v.Number())
			test = strings.Join(transports, test+" || ") + test
			if len(transports) > 1 {
				test = "(" + test + ")"
			}
			all = append(all, test)
		}
	}
	return strings.Join(all, " && ")
}
