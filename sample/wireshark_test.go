package sample

import (
	"bytes"
	"net"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"mfq/internal/flows"
)

// assortedFrames writes a capture of awkward frames, and gives the pattern that each should have.
func assortedFrames(t *testing.T) (path string, patterns []string) {
	type stack = []gopacket.SerializableLayer
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	if err := w.WriteFileHeader(1500, layers.LinkTypeEthernet); err != nil {
		t.Fatal(err)
	}
	add := func(pattern string, kept int, etherType layers.EthernetType, rest ...gopacket.SerializableLayer) {
		buffer := gopacket.NewSerializeBuffer()
		ether := &layers.Ethernet{SrcMAC: net.HardwareAddr{2, 0, 0, 0, 0, 1}, DstMAC: net.HardwareAddr{2, 0, 0, 0, 0, 2}, EthernetType: etherType}
		if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true}, slices.Concat(stack{ether}, rest, stack{make(gopacket.Payload, 40)})...); err != nil {
			t.Fatal(err)
		}
		frame := buffer.Bytes()
		kept, patterns = min(kept, len(frame)), append(patterns, pattern)
		if err := w.WritePacket(gopacket.CaptureInfo{Timestamp: time.UnixMilli(int64(len(patterns))), CaptureLength: kept, Length: len(frame)}, frame[:kept]); err != nil {
			t.Fatal(err)
		}
	}
	v4 := func(src byte, protocol layers.IPProtocol) *layers.IPv4 {
		return &layers.IPv4{Version: 4, TTL: 9, SrcIP: net.IP{192, 0, 2, src}, DstIP: net.IP{192, 0, 2, 9}, Protocol: protocol}
	}
	v6 := func(next layers.IPProtocol) *layers.IPv6 {
		return &layers.IPv6{Version: 6, SrcIP: net.ParseIP("2001:db8::1"), DstIP: net.ParseIP("2001:db8::9"), NextHeader: next}
	}
	udp, tcp, sctp := &layers.UDP{SrcPort: 40001, DstPort: 40002}, &layers.TCP{SrcPort: 40001, DstPort: 40003}, gopacket.Payload{0x9c, 0x41, 0x9c, 0x42}
	later := v4(1, 17)
	later.FragOffset = 100
	const all, ends4, ends6, ports = 1500, "src=192.0.2.1,dst=192.0.2.9,protocol=", "src=2001:db8::1,dst=2001:db8::9,protocol=", ",src_port=40001,dst_port=40002"
	add(ends4+"udp"+ports, all, 0x0800, v4(1, 17), udp)
	add(ends4+"tcp,src_port=40001,dst_port=40003", all, 0x88a8, &layers.Dot1Q{Type: 0x8100}, &layers.Dot1Q{Type: 0x0800}, v4(1, 6), tcp)
	add(ends4+"sctp"+ports, all, 0x0800, v4(1, 132), sctp)
	add(ends4+"udp", all, 0x0800, later, udp)
	add(ends4+"udp", 35, 0x0800, v4(1, 17), udp)
	add("src=192.0.2.5,dst=192.0.2.9,protocol=icmp", all, 0x0800, v4(5, 1), &layers.ICMPv4{TypeCode: 3<<8 | 3}, v4(1, 17), udp)
	add("src=192.0.2.5,dst=192.0.2.9,protocol=ipip", all, 0x0800, v4(5, 4), v4(1, 17), udp)
	add(ends6+"udp"+ports, all, 0x86dd, v6(17), udp)
	add(ends6+"udp"+ports, all, 0x86dd, v6(0), gopacket.Payload{60, 0, 1, 4, 0, 0, 0, 0, 17, 0, 1, 4, 0, 0, 0, 0}, udp)
	add(ends6+"udp", all, 0x86dd, v6(44), gopacket.Payload{17, 0, 1, 0, 0, 0, 0, 7}, udp)
	add(ends6+"icmpv6", all, 0x86dd, v6(58), gopacket.Payload{1, 4, 0, 0, 0, 0, 0, 0}, v6(17), udp)
	add(ends6+"ipip", all, 0x86dd, v6(4), v4(1, 17), udp)
	add("src=02:00:00:00:00:01,dst=02:00:00:00:00:02,protocol=arp", all, 0x0806)
	return writeFile(t, "assorted.pcap", file.String()), patterns
}

func patternOf(who *flows.Table, tag uint32, fields ...int) (p flows.Pattern) {
	for _, field := range fields {
		p[field] = who.Value(tag, field)
	}
	return p
}

func TestFramesHaveTheirFields(t *testing.T) {
	path, want := assortedFrames(t)
	trace := mustLoad(t, Options{}, path).Arrivals
	for i, pattern := range want {
		if got := trace.Flows.Flag(patternOf(trace.Flows, trace.Reader().At(i).Tag, 0, 1, 2, 3, 4)); got != pattern {
			t.Errorf("frame %d is %s, want %s", i+1, got, pattern)
		}
	}
	for pattern, count := range map[string]int64{"Protocol=UDP": 6, "protocol=17,src=2001:db8::/32": 3, "dst_port=40002": 4, "src=02:00:00:00:00:01": 1} {
		if s := mustLoad(t, Options{Where: []string{pattern}, SlotsOnly: true}, path); s.Records != count {
			t.Errorf("--where %s keeps %d, want %d", pattern, s.Records, count)
		}
	}
}

func TestWiresharkShowsWhatAPatternMatches(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Skip("needs tshark")
	}
	path, _ := assortedFrames(t)
	trace := mustLoad(t, Options{}, path).Arrivals
	who := trace.Flows
	for _, c := range [][]int{{0, 0}, {0, 2}, {0, 3}, {0, 0, 1, 2, 3, 4}, {7, 0, 4}, {12, 0, 2}} { // a frame, and the fields to fix
		p := patternOf(who, trace.Reader().At(c[0]).Tag, c[1:]...)
		var want []string
		for i := range trace.Len() {
			if who.Matches(p, trace.Reader().At(i).Tag) {
				want = append(want, strconv.Itoa(i+1))
			}
		}
		shown, err := exec.Command("tshark", "-n", "-r", path, "-Y", who.Filter(p), "-T", "fields", "-e", "frame.number").Output()
		if got := strings.Fields(string(shown)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s shows %v (%v), want %v", who.Filter(p), got, err, want)
		}
	}
}
