package sample

import (
	"bytes"
	"encoding/binary"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

func inEthernet(etherType uint16, rest ...[]byte) []byte {
	return slices.Concat(binary.BigEndian.AppendUint16([]byte{2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1}, etherType), slices.Concat(rest...))
}

func inIPv4(src, dst byte, protocol layers.IPProtocol, rest ...[]byte) []byte {
	buffer := gopacket.NewSerializeBuffer()
	ip := &layers.IPv4{Version: 4, TTL: 9, SrcIP: []byte{192, 0, 2, src}, DstIP: []byte{192, 0, 2, dst}, Protocol: protocol}
	if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, ip, gopacket.Payload(slices.Concat(rest...))); err != nil {
		panic(err)
	}
	return buffer.Bytes()
}

func inUDP(port uint16, rest ...[]byte) []byte {
	payload, be := slices.Concat(rest...), binary.BigEndian
	return slices.Concat(be.AppendUint16(be.AppendUint16([]byte{0x9c, 0x41}, port), uint16(8+len(payload))), []byte{0, 0}, payload)
}

func inGRE(rest ...[]byte) []byte { return inEthernet(0x0800, inIPv4(101, 102, 47, rest...)) }

func inVXLAN(frame []byte) []byte {
	return inEthernet(0x0800, inIPv4(101, 102, 17, inUDP(4789, []byte{8, 7: 0}, frame)))
}

func inERSPAN(frame []byte) []byte {
	return inGRE([]byte{0x10, 0, 0x88, 0xbe, 7: 0}, []byte{0x10, 7: 0}, frame)
}

// plainFrame has 500 bytes.
func plainFrame(src, dst byte) []byte {
	return inEthernet(0x0800, inIPv4(src, dst, 17, inUDP(40002, make([]byte, 458))))
}

func captureOf(t *testing.T, link uint32, frames ...[]byte) string {
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	if err := w.WriteFileHeader(9000, 0); err != nil {
		t.Fatal(err)
	}
	binary.LittleEndian.PutUint32(file.Bytes()[20:], link)
	for i, frame := range frames {
		if err := w.WritePacket(gopacket.CaptureInfo{Timestamp: time.UnixMilli(int64(i + 1)), CaptureLength: len(frame), Length: len(frame)}, frame); err != nil {
			t.Fatal(err)
		}
	}
	return writeFile(t, "made.pcap", file.String())
}

func bytesIn(s *Series) (total int) {
	for _, work := range s.Values {
		total += int(work)
	}
	return total
}

func TestTunnelsAreOpened(t *testing.T) {
	frame := plainFrame(1, 9)
	ip, label := frame[14:], []byte{0, 1, 0x31, 9}
	for name, c := range map[string]struct {
		packet       []byte
		usual, inner int
	}{
		"ERSPAN I":        {inGRE([]byte{0, 0, 0x88, 0xbe}, frame), 500, 500},
		"ERSPAN II":       {inERSPAN(frame), 500, 500},
		"ERSPAN III":      {inGRE([]byte{0x10, 0, 0x22, 0xeb, 7: 0}, []byte{0x20, 11: 1}, []byte{3 << 2, 7: 0}, frame), 500, 500},
		"VXLAN":           {inVXLAN(frame), 550, 500},
		"GENEVE":          {inEthernet(0x0800, inIPv4(101, 102, 17, inUDP(6081, []byte{1, 0, 0x65, 0x58, 11: 0}, frame))), 554, 500},
		"GRE with a key":  {inGRE([]byte{0x20, 0, 8, 0, 7: 0}, ip), 528, 500},
		"pseudowire":      {inEthernet(0x8847, label, make([]byte, 4), frame), 522, 500},
		"VXLAN in ERSPAN": {inERSPAN(inVXLAN(frame)), 550, 500},
		"cut":             {frame[:128], 500, 500},
		"cut for ERSPAN":  {inERSPAN(frame[:128]), 500, 500},
		"VN-Tag":          {inEthernet(0x8926, []byte{4: 8, 0}, ip), 506, 506},
		"802.1ah":         {inEthernet(0x88e7, make([]byte, 4), frame), 518, 518},
		"SNAP":            {inEthernet(494, []byte{0xaa, 0xaa, 3, 6: 8, 0}, ip), 508, 508},
	} {
		t.Run(name, func(t *testing.T) {
			const packets = 2500 // more than are surveyed
			path := captureOf(t, 1, slices.Repeat([][]byte{c.packet}, packets)...)
			for tunnel, size := range map[string]int{"": c.usual, "inner": c.inner} {
				for _, opt := range []Options{{}, {SlotsOnly: true}, {SlotsOnly: true, Src: "192.0.2.1"}, {Where: []string{"dst_port=40002"}, Segments: true}} {
					opt.Tunnel = tunnel
					if got := bytesIn(mustLoad(t, opt, path)); got != size*packets {
						t.Errorf("%+v: %d bytes, want %d", opt, got, size*packets)
					}
				}
			}
			if _, err := exec.LookPath("tshark"); err != nil || testing.Short() {
				return
			}
			path = captureOf(t, 1, c.packet, plainFrame(2, 9), inVXLAN(plainFrame(2, 9)))
			trace := mustLoad(t, Options{}, path).Arrivals
			filter := trace.Flows.Filter(patternOf(trace.Flows, trace.Reader().At(0).Tag, 0, 1, 2, 3, 4))
			if shown, err := exec.Command("tshark", "-n", "-r", path, "-Y", filter, "-T", "fields", "-e", "frame.number").Output(); string(shown) != "1\n" {
				t.Errorf("%s shows %q (%v)", filter, shown, err)
			}
		})
	}
}

func TestPatternsMatchEitherHeader(t *testing.T) {
	ping := inEthernet(0x0800, inIPv4(3, 9, 1, make([]byte, 40)))
	path := captureOf(t, 1, inVXLAN(plainFrame(1, 9)), inVXLAN(ping), plainFrame(1, 9), plainFrame(2, 9), ping)
	for pattern, want := range map[string]int64{"src=192.0.2.1": 2, "src=192.0.2.101": 2, "dst_port=4789": 2, "protocol=udp": 3, "protocol=icmp": 2} {
		kept, left := mustLoad(t, Options{Where: []string{pattern}}, path).Records, mustLoad(t, Options{Without: []string{pattern}}, path).Records
		if kept != want || left != 5-want {
			t.Errorf("%s keeps %d and leaves %d, want %d and the rest", pattern, kept, left, want)
		}
	}
	if s := mustLoad(t, Options{Src: "192.0.2.1", Tunnel: "outer"}, path); s.Records != 1 {
		t.Errorf("--tunnel outer finds %d packets", s.Records)
	}
}

func TestDirectionsInTunnels(t *testing.T) {
	mirrored := captureOf(t, 1, inERSPAN(plainFrame(1, 9)), inERSPAN(plainFrame(9, 2)), inERSPAN(plainFrame(3, 9)))
	back := inEthernet(0x0800, inIPv4(102, 101, 47, []byte{0, 0, 8, 0}, plainFrame(5, 6)[14:]))
	carried := captureOf(t, 1, inGRE([]byte{0, 0, 8, 0}, plainFrame(1, 2)[14:]), back, back)
	for path, host := range map[string]string{mirrored: "192.0.2.9", carried: "192.0.2.101"} {
		if s := mustLoad(t, Options{Direction: "rx"}, path); s.Records != 2 || s.Arrivals.Host != host {
			t.Errorf("%s received %d, want 2 by %s", s.Arrivals.Host, s.Records, host)
		}
	}
}

func TestADamagedLengthIsNoCut(t *testing.T) {
	frame := plainFrame(1, 9)
	frame[16]++
	if s := mustLoad(t, Options{}, captureOf(t, 1, frame, frame)); bytesIn(s) != 1000 || strings.Contains(strings.Join(s.Warnings, ""), "IP header") {
		t.Errorf("%d bytes, and %q", bytesIn(s), s.Warnings)
	}
}

func TestOverheadAllowsForWhatTheCaptureHas(t *testing.T) {
	frame := plainFrame(1, 9)
	for link, packet := range map[uint32][]byte{
		1:                 frame,
		2<<28 | 1<<26 | 1: slices.Concat(frame, make([]byte, 4)),
		113:               slices.Concat([]byte{3: 1, 14: 8, 0}, frame[14:]),
		276:               slices.Concat([]byte{8, 9: 1, 19: 0}, frame[14:]),
	} {
		if got := bytesIn(mustLoad(t, Options{Overhead: "ethernet"}, captureOf(t, link, packet, packet))); got != 2*524 {
			t.Errorf("link %#x: %d bytes, want twice 524", link, got)
		}
	}
}

// The checksum at the end of a tunnel's frame is the outer frame's.
func TestAnInnerFrameHasNoChecksum(t *testing.T) {
	const ethernetWithChecksum = 2<<28 | 1<<26 | 1
	frame := plainFrame(1, 9)
	for _, c := range []struct {
		packet []byte
		tunnel string
		want   int
	}{{inVXLAN(frame), "", 554}, {inVXLAN(frame), "inner", 500}, {inERSPAN(frame), "", 500}, {inERSPAN(frame[:128]), "", 500}} {
		packet := slices.Concat(c.packet, make([]byte, 4))
		if got := bytesIn(mustLoad(t, Options{Tunnel: c.tunnel}, captureOf(t, ethernetWithChecksum, packet, packet))); got != 2*c.want {
			t.Errorf("two frames of %d bytes with --tunnel %q count as %d, want %d each", len(packet), c.tunnel, got, c.want)
		}
	}
}
