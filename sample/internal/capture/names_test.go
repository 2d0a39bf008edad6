package capture

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"mfq/internal/flows"
	"mfq/internal/hostnames"
	"mfq/sample/internal/slots"
)

func counted(parts ...[]byte) []byte {
	all := slices.Concat(parts...)
	return pack(binary.BigEndian, uint16(len(all)), all)
}

// clientHello has its server name behind some padding.
func clientHello(name string, padding int) []byte {
	extensions := counted([]byte{0, 21}, counted(make([]byte, padding)), []byte{0, 0}, counted(counted([]byte{0}, counted([]byte(name)))))
	return append([]byte{22, 3, 1}, counted([]byte{1, 0}, counted([]byte{3, 3, 35: 0, 2, 0x13, 1, 1, 0}, extensions))...)
}

// dnsAnswer leads from NAME.test through an alias to an address.
func dnsAnswer(name string, addr netip.Addr) []byte {
	kind := byte(1)
	if addr.Is6() {
		kind = 28
	}
	alias := []byte("\x03cdn\x00")
	return slices.Concat([]byte{2: 0x81, 0x80, 5: 1, 7: 2, 12: byte(len(name))}, []byte(name+"\x04test"), []byte{0, 0, kind, 0, 1},
		[]byte{0xc0, 12, 0, 5, 0, 1, 9: 60}, counted(alias), alias, []byte{0, kind, 0, 1, 7: 60}, counted(addr.AsSlice()))
}

// frameOf is TCP on Ethernet, or UDP if an end is at the port of DNS or VXLAN.
func frameOf(from, to netip.AddrPort, seq int, payload []byte) []byte {
	protocol := byte(tcp)
	body := pack(binary.BigEndian, from.Port(), to.Port(), []uint32{uint32(seq), 1, 0x5018ffff, 0}, payload)
	if from.Port() == dnsPort || to.Port() == vxlanPort {
		protocol = udp
		body = pack(binary.BigEndian, []uint16{from.Port(), to.Port(), uint16(8 + len(payload)), 0}, payload)
	}
	header := pack(binary.BigEndian, []uint16{etherIPv4, 0x4500, uint16(20 + len(body)), 0, 0}, []byte{64, protocol, 0, 0})
	if from.Addr().Is6() {
		header = pack(binary.BigEndian, []uint16{etherIPv6, 0x6000, 0, uint16(len(body))}, []byte{protocol, 64})
	}
	return slices.Concat([]byte{5: 1, 11: 2}, header, from.Addr().AsSlice(), to.Addr().AsSlice(), body)
}

// namedCapture has whole, split, tagged and tunnelled hellos and DNS answers, over IPv4 and IPv6, among other packets.
func namedCapture(hosts, between int) (file []byte, want map[hostnames.Connection]string) {
	file, want = bigEndianPcap(linkEthernet), map[hostnames.Connection]string{}
	var count uint32
	add := func(frame []byte) {
		count++
		file = append(file, pack(binary.BigEndian, []uint32{1.7e9, count, uint32(len(frame)), uint32(len(frame))}, frame)...)
	}
	end := netip.MustParseAddrPort
	other := frameOf(end("10.0.0.8:5000"), end("10.0.0.9:5001"), 1, make([]byte, 100))
	for i := range hosts {
		c := hostnames.Connection{Client: end("10.0.0.1:40000"), Server: end(fmt.Sprintf("10.1.%d.%d:443", i/250, i%250))}
		if i%2 == 1 {
			c = hostnames.Connection{Client: end("[2001:db8::1]:40000"), Server: end(fmt.Sprintf("[2001:db8::1:%x]:443", i))}
		}
		name := fmt.Sprint("host", i)
		want[c] = name + ".test"
		hello := clientHello(want[c], 1500)
		switch whole := frameOf(c.Client, c.Server, 1, clientHello(want[c], 0)); i % 5 {
		case 0:
			add(whole)
		case 1:
			add(frameOf(c.Client, c.Server, 1, hello[:1200]))
			add(other)
			add(frameOf(c.Client, c.Server, 1201, hello[1200:]))
		case 2:
			add(slices.Insert(whole, 12, 0x81, 0, 0, 1))
		case 3:
			add(frameOf(end("10.9.0.1:999"), end("10.9.0.2:4789"), 0, append([]byte{8, 7: 0}, whole...)))
		case 4:
			add(frameOf(end("10.0.0.53:53"), end("10.0.0.1:999"), 0, dnsAnswer(name, c.Server.Addr())))
		}
		for range between {
			add(other)
		}
	}
	return file, want
}

func TestNamesAreFoundOnEveryPath(t *testing.T) {
	file, want := namedCapture(2000, 12)
	for path, opt := range map[string]Options{"plain": {plainOnly: true}, "pipe": {}, "chunks": {File: bytes.NewReader(file)},
		"filtered": {File: bytes.NewReader(file), Src: netip.MustParsePrefix("10.0.0.8/32")}} {
		opt.Marks, opt.Flows = true, flows.NewBuilder()
		if _, err := read(iotest.HalfReader(bytes.NewReader(file)), opt); err != nil {
			t.Fatal(err)
		}
		for c, name := range want {
			if got := opt.Flows.Hosts().Of(c).Names; !slices.Equal(got, []string{name}) {
				t.Fatalf("%s: %v is %q, want %s", path, c, got, name)
			}
		}
	}
}

func FuzzNamesInFrames(f *testing.F) {
	for _, ends := range [][2]string{{"10.0.0.1:53", "10.0.0.2:9"}, {"10.0.0.1:9", "10.0.0.2:443"}, {"[::1]:9", "[::2]:443"}} {
		from, to := netip.MustParseAddrPort(ends[0]), netip.MustParseAddrPort(ends[1])
		f.Add(frameOf(from, to, 1, clientHello("a.test", 0)), uint16(linkEthernet))
		f.Add(frameOf(from, to, 1, dnsAnswer("a", to.Addr()))[14:], uint16(linkRaw))
	}
	f.Fuzz(func(t *testing.T, frame []byte, link uint16) {
		n := namer{book: new(hostnames.Book)}
		for number := range int64(2) {
			n.look(new(selection), number, &framing{link: link}, frame, uint32(len(frame)))
		}
	})
}

// checkWithTshark returns how many names tshark shows, each of which must have been found.
func checkWithTshark(t *testing.T, path string) (count int) {
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var packets io.Reader = bytes.NewReader(file)
	if unpacked, err := gzip.NewReader(bytes.NewReader(file)); err == nil {
		packets = unpacked
	}
	opt := Options{Marks: true, Flows: flows.NewBuilder()}
	if err := Read(packets, opt, new(nowhere)); err != nil {
		t.Fatal(err)
	}
	args := []string{"-n", "-r", path, "-Y", "tcp && tls.handshake.extensions_server_name || udp.srcport == 53 && (dns.a || dns.aaaa)", "-T", "fields"}
	for field := range strings.FieldsSeq("tls.handshake.extensions_server_name ip.src ipv6.src tcp.srcport ip.dst ipv6.dst tcp.dstport dns.qry.name dns.a dns.aaaa") {
		args = append(args, "-e", field)
	}
	shown, err := exec.Command("tshark", args...).Output()
	if err != nil {
		t.Fatalf("tshark on %s: %v", path, err)
	}
	check := func(c hostnames.Connection, name string) {
		count++
		if got := opt.Flows.Hosts().Of(c).Names; !slices.Contains(got, strings.ToLower(name)) {
			t.Errorf("%s: %v is %q, and tshark says %s", path, c, got, name)
		}
	}
	innermost := func(f []string) netip.AddrPort {
		if f[1] != "" {
			return netip.MustParseAddrPort("[" + f[1] + "]:" + f[2])
		}
		return netip.MustParseAddrPort(f[0][strings.LastIndex(f[0], ",")+1:] + ":" + f[2])
	}
	for line := range strings.Lines(string(shown)) {
		f := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		if f[0] != "" {
			check(hostnames.Connection{Client: innermost(f[1:]), Server: innermost(f[4:])}, f[0])
		}
		for addr := range strings.FieldsSeq(strings.ReplaceAll(f[8]+","+f[9], ",", " ")) {
			check(hostnames.Connection{Server: netip.AddrPortFrom(netip.MustParseAddr(addr), 0)}, f[7])
		}
	}
	if count == 0 && !opt.Flows.Hosts().IsEmpty() {
		t.Errorf("%s has names that tshark does not show", path)
	}
	return count
}

func TestNamesAgreeWithTshark(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil || testing.Short() {
		t.Skip("needs tshark")
	}
	file, want := namedCapture(40, 1)
	path := filepath.Join(t.TempDir(), "named.pcap")
	if err := os.WriteFile(path, file, 0o644); err != nil {
		t.Fatal(err)
	}
	if count := checkWithTshark(t, path); count != len(want) {
		t.Errorf("tshark shows %d names of %d", count, len(want))
	}
	if folder := os.Getenv("MFQ_TESTDATA"); folder != "" {
		// Only these hold a ClientHello or a DNS answer. In the last three, the snapshot length cuts off every name.
		for _, name := range []string{"captures/many_interfaces-1.pcapng", "captures/null_loopback.pcap",
			"tcp/apps/https.pcap.gz", "tcp/apps/http2.pcap.gz", "tcp/apps/upload-tls.pcap.gz"} {
			t.Logf("%s: %d names", name, checkWithTshark(t, filepath.Join(folder, name)))
		}
	}
}

type nowhere struct{ recorder }

func (*nowhere) Add([]slots.Record, []slots.Mark, ...slots.Share) error { return nil }

// One packet in 200 has a name. Names are sought only where there are Flows.
func BenchmarkNames(b *testing.B) {
	file, _ := namedCapture(2000, 200)
	for _, seeks := range []bool{false, true} {
		b.Run(fmt.Sprint("sought=", seeks), func(b *testing.B) {
			for b.Loop() {
				opt := Options{Marks: true, File: bytes.NewReader(file)}
				if seeks {
					opt.Flows = flows.NewBuilder()
				}
				if err := Read(nil, opt, new(nowhere)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
