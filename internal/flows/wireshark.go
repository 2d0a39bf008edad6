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
	listed                    bool // in a table, which does not say what is around a packet
	before                    layers
	ipAt                      int
}

func (t *Table) carriageOf(f *Flow) carriage {
	c := carriage{network: max(f.Src.Kind, f.Dst.Kind), protocol: t.valueOf(f, ProtocolField), chained: f.Known&Chained != 0,
		cooked: f.SrcMAC != [6]byte{} && f.DstMAC == [6]byte{}, wireless: f.Known&Wireless != 0, listed: !t.decoded}
	if t.outer(f) != nil {
		c.before, c.ipAt = t.tunnels[f.Interface].before, t.tunnels[f.Interface].IPAt
	}
	return c
}

// own names a field of the packet's own header, and not of one around it or quoted in it.
func (c carriage) own(field string) string {
	if c.listed {
		return field
	}
	protocol, _, _ := strings.Cut(field, ".")
	before := map[string]uint8{"eth": c.before.ethernet, "ip": c.before.ipv4, "ipv6": c.before.ipv6, "udp": c.before.udp}
	return fmt.Sprintf("%s#%d", field, before[protocol]+1)
}

// bytesTest finds a field by its place in the frame, behind an IP header without options.
func (c carriage) bytesTest(field string, value ...byte) string {
	offsets := map[string]int{"protocol": 9, "src": 12, "dst": 16, "srcport": 20, "dstport": 22}
	if c.network == IPv6 {
		offsets = map[string]int{"protocol": 6, "src": 8, "dst": 24, "srcport": 40, "dstport": 42}
	}
	return fmt.Sprintf("frame[%d:%d] == %s", c.ipAt+offsets[field], len(value), strings.ReplaceAll(fmt.Sprintf("% x", value), " ", ":"))
}

// Filter is a display filter for p, for Wireshark 4.0 or later; "" if there is none.
// A table's texts, such as host names, are in no packet and so are left open.
func (t *Table) Filter(p Pattern) string {
	if t.by != nil || p == (Pattern{}) {
		return ""
	}
	var carriages []carriage
	var tunnels []string
	for tag := range uint32(t.count) {
		c := t.carriageOf(t.Flow(tag))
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

// tunnelTest finds packets with a further header that would be taken for their own: one
// version of IP inside the other, or what an ICMP error quotes.
func (c carriage) tunnelTest() string {
	const icmp, ipInIP, ipv6InIP, icmpv6 = 1, 4, 41, 58
	switch number := c.protocol.Number(); {
	case c.protocol.Kind != Protocol:
	case c.listed && (number == icmp || number == icmpv6):
		return protocolName(number)
	case c.network == IPv6 && number == ipInIP:
		return c.own("ipv6.nxt") + " == 4"
	case c.network == IPv4 && number == ipv6InIP:
		return c.own("ip.proto") + " == 41"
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
	case c.ipAt > 0 && v.IP().IsValid():
		return c.bytesTest(end, v.IP().AsSlice()...)
	case v.Kind == IPv4:
		return c.own("ip."+end) + " == " + name
	case v.Kind == IPv6:
		return c.own("ipv6."+end) + " == " + name
	case v.Kind == MAC && c.wireless:
		return "wlan." + end[:1] + "a == " + name + " && !ip && !ipv6"
	case v.Kind == MAC && c.cooked:
		return "sll.src.eth == " + name + " && !ip && !ipv6"
	case v.Kind == MAC && c.before != layers{}:
		return c.own("eth."+end) + " == " + name + " && !" + c.own("ip.src") + " && !" + c.own("ipv6.src")
	case v.Kind == MAC:
		return c.own("eth."+end) + " == " + name + " && !ip && !ipv6"
	}
	return ""
}

func anyEquals(number int, fields ...string) string {
	if len(fields) > 1 {
		return fmt.Sprintf("(%s == %d)", strings.Join(fields, fmt.Sprintf(" == %d || ", number)), number)
	}
	return fmt.Sprintf("%s == %d", fields[0], number)
}

func (t *Table) transportTest(p Pattern, c carriage) string {
	var all []string
	number := c.protocol.Number()
	switch {
	case c.protocol.Kind != Protocol:
	case c.ipAt > 0:
		all = append(all, c.bytesTest("protocol", byte(number)))
	case number >= leastEtherType && c.wireless:
		all = append(all, anyEquals(number, "llc.type"))
	case number >= leastEtherType:
		all = append(all, anyEquals(number, c.own("eth.type"), "vlan.etype", "ieee8021ah.etype", "vntag.etype", "llc.type", "sll.etype"))
	case c.chained && c.network == IPv4:
		all = append(all, c.own("ip.proto")+" == 51", anyEquals(number, "ah.next_header"))
	case c.chained:
		all = append(all, c.own("ipv6.nxt")+" in {0, 43, 44, 51, 60}", anyEquals(number, "ipv6.hopopts.nxt", "ipv6.routing.nxt", "ipv6.fraghdr.nxt", "ipv6.dstopts.nxt", "ah.next_header"))
	case c.network == IPv4:
		all = append(all, anyEquals(number, c.own("ip.proto")))
	case c.network == IPv6:
		all = append(all, anyEquals(number, c.own("ipv6.nxt")))
	default:
		all = append(all, anyEquals(number, c.own("ip.proto"), c.own("ipv6.nxt")))
	}
	if number == udp && p[DstPortField].Kind == Unknown && slices.ContainsFunc(t.tunnels, func(around Tunnel) bool { return around.before.udp > c.before.udp }) {
		all = append(all, "!("+c.own("udp.dstport")+" in {4789, 6081, 8472})")
	}
	transports := []string{"tcp", "udp", "sctp"}
	if name := strings.TrimSuffix(t.Name(c.protocol), "lite"); slices.Contains(transports, name) {
		transports = []string{name}
	}
	for end, field := range []string{"srcport", "dstport"} {
		if v := p[SrcPortField+end]; v.Kind != Unknown && c.ipAt > 0 {
			all = append(all, c.bytesTest(field, byte(v.Number()>>8), byte(v.Number())))
		} else if v.Kind != Unknown {
			var fields []string
			for _, transport := range transports {
				fields = append(fields, c.own(transport+"."+field))
			}
			all = append(all, anyEquals(v.Number(), fields...))
		}
	}
	return strings.Join(all, " && ")
}
