package capture

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// datagram is the start of a UDP packet between two hosts of 192.0.2.0/24.
func datagram(src, dst, id byte) string {
	return string([]byte{0x45, 0, 0, 28, 0, id, 0, 0, 64, udp, 0, 0, 192, 0, 2, src, 192, 0, 2, dst, 0x9c, src, 0x9c, dst, 0, 8, 0, 0})
}

// framed makes a pcap file with a frame every millisecond.
func framed(link uint32, frames ...string) []byte {
	file := pack(binary.LittleEndian, []uint32{microsecondMagic, 4<<16 | 2, 0, 0, 0xffff, link})
	for i, frame := range frames {
		file = append(file, pack(binary.LittleEndian, []uint32{1, uint32(i * 1000), uint32(len(frame)), uint32(len(frame))}, []byte(frame))...)
	}
	return file
}

func rareLinks() map[string][]byte {
	const mac, snap, radiotap = "\x02\x00\x00\x00\x00\x01", "\xaa\xaa\x03\x00\x00\x00\x08\x00", "\x00\x00\x08\x00\x00\x00\x00\x00"
	ip, three := datagram(1, 2, 0), "\x00\x00"+mac+mac+mac+"\x00\x00"
	erf := "\x00\x00\x00\x80\x01\x00\x00\x00%s\x04\x00\x50\x00\x00\x05\xee%s\x00\x00" + mac + mac + "\x08\x00" + ip
	return map[string][]byte{
		"PPP":            framed(linkPPP, "\x00\x21"+ip),
		"PPP in HDLC":    framed(linkPPPSerial, "\xff\x03\x00\x21"+ip),
		"compressed PPP": framed(linkPPP, "\x21"+ip),
		"PPPoE":          framed(linkPPPoE, "\x11\x00\x00\x01\x00\x1e\x00\x21"+ip),
		"Cisco":          framed(linkCiscoHDLC, "\x0f\x00\x08\x00"+ip),
		"802.11":         framed(linkWiFi, "\x08\x01"+three+snap+ip),
		"QoS":            framed(linkRadiotap, radiotap+"\x88\x02"+three+"\x00\x00"+snap+ip),
		"four addresses": framed(linkRadiotap, radiotap+"\x88\x03"+three+mac+"\x00\x00"+snap+ip),
		"PPI":            framed(linkPPI, "\x00\x00\x08\x00\x69\x00\x00\x00\x08\x00"+three+snap+ip),
		"ERF":            framed(linkERF, fmt.Sprintf(erf, "\x02", "")),
		"extended ERF":   framed(linkERF, fmt.Sprintf(erf, "\x82", "\x05\x00\x00\x00\x00\x00\x00\x00")),
	}
}

func TestAddressesAndLengthsOnRareLinks(t *testing.T) {
	_, noTshark := exec.LookPath("tshark")
	for name, file := range rareLinks() {
		got, err := read(bytes.NewReader(file), Options{Where: []string{"src=192.0.2.1,dst_port=39938"}})
		if err != nil || len(got.records) != 1 {
			t.Fatalf("%s: got %+v, %v", name, got, err)
		}
		if r := got.records[0]; strings.Contains(name, "ERF") && (r.Work != 1518 || r.At != 1.5e9) {
			t.Errorf("%s: got %+v, want 1518 bytes at 1.5 s", name, r)
		}
		if noTshark != nil || testing.Short() {
			continue
		}
		tshark := exec.Command("tshark", "-r-", "-Tfields", "-eip.src", "-eframe.len")
		tshark.Stdin = bytes.NewReader(file)
		if out, err := tshark.Output(); err != nil || string(out) != fmt.Sprintf("192.0.2.1\t%v\n", got.records[0].Work) {
			t.Errorf("%s: got %+v; tshark says %q, %v", name, got.records, out, err)
		}
	}
}

func TestAPacketOnItsWayThroughCountsOnce(t *testing.T) {
	const in, other, out = 0, 3, 4
	type seen struct{ iface, way, src, dst, id byte }
	for name, c := range map[string]struct {
		seen []seen
		want []int64 // packet numbers
	}{
		"forwarded":      {[]seen{{2, in, 1, 2, 7}, {3, out, 1, 2, 7}, {3, in, 2, 1, 7}, {2, out, 2, 1, 7}}, []int64{1, 3}},
		"alike, queued":  {[]seen{{2, in, 1, 2, 0}, {2, in, 1, 2, 0}, {3, out, 1, 2, 0}, {3, out, 1, 2, 0}, {2, in, 1, 2, 0}}, []int64{1, 2, 5}},
		"bridge and NAT": {[]seen{{5, other, 1, 2, 7}, {4, in, 1, 2, 7}, {2, out, 9, 2, 7}, {2, in, 2, 9, 8}, {4, out, 2, 1, 8}}, []int64{1, 4}},
		"the host's own": {[]seen{{2, in, 1, 9, 0}, {2, out, 9, 1, 0}, {2, out, 9, 1, 0}, {3, out, 9, 2, 0}}, []int64{1, 2, 3, 4}},
	} {
		frames := map[uint32][]string{}
		for _, s := range c.seen {
			address, ip := "\x02\x00\x00\x00\x00\x01\x00\x00", datagram(s.src, s.dst, s.id)
			frames[linkCooked] = append(frames[linkCooked], string([]byte{0, s.way, 0, 1, 0, 6})+address+"\x08\x00"+ip)
			frames[linkCooked2] = append(frames[linkCooked2], string([]byte{8, 0, 0, 0, 0, 0, 0, s.iface, 0, 1, s.way, 6})+address+ip)
		}
		for link, some := range frames {
			got, err := read(bytes.NewReader(framed(link, some...)), Options{Marks: true})
			var numbers []int64
			for _, mark := range got.marks {
				numbers = append(numbers, mark.Number)
			}
			if err != nil || !slices.Equal(numbers, c.want) {
				t.Errorf("%s, link %d: kept %v, want %v; %v", name, link, numbers, c.want, err)
			}
		}
	}
}

func TestABusyRoutersCopiesAreAllFoundBehindALongQueue(t *testing.T) {
	const packets, queued = 5 * mostPassages, 20000
	var copies Copies
	random := rand.New(rand.NewPCG(1, 1))
	received := make([]Sighting, packets)
	for i := range received {
		received[i] = Sighting{At: int64(i) * 1e4, Place: 1, Src: 1 + random.Uint64N(50), Dst: 99, Content: random.Uint64()}
		if copies.IsCopy(&received[i]) {
			t.Fatalf("packet %d is taken for a copy", i)
		}
		if i >= queued {
			sent := received[i-queued]
			sent.At, sent.Place, sent.Sent, sent.Src = received[i].At, 2, true, 100
			if !copies.IsCopy(&sent) {
				t.Fatalf("packet %d is counted again after NAT", i-queued)
			}
		}
	}
	late := received[packets-1]
	late.At, late.Place, late.Sent = late.At+3e9, 2, true
	if copies.IsCopy(&late) {
		t.Error("a packet three seconds later is taken for a copy")
	}
}

func TestInterfacesAndDrops(t *testing.T) {
	le := binary.LittleEndian
	statistics := func(lost uint64) []byte {
		return block(le, statisticsBlock, []uint32{1, 0, 0}, []uint16{interfaceDropsOption, 8}, lost, []uint16{systemDropsOption, 8}, uint64(1))
	}
	file := slices.Concat(sectionHeader(le),
		block(le, interfaceBlock, []uint32{1, 0}, []uint16{nameOption, 4}, []byte("eth0")),
		block(le, interfaceBlock, []uint32{1, 0}, []uint16{nameOption, 4}, []byte("wan1")),
		block(le, enhancedBlock, []uint32{0, 0, 1, 0, 60}, []uint16{dropsOption, 8}, uint64(2)),
		block(le, enhancedBlock, []uint32{1, 0, 2, 0, 70}), statistics(10), statistics(30))
	got, err := read(bytes.NewReader(file), Options{})
	if err != nil || !strings.Contains(got.warnings, "dropped 33 packets") || !strings.Contains(got.warnings, "--where interface=wan1") {
		t.Errorf("got %+v, %v", got, err)
	}
	for where, want := range map[string]float64{"interface=ETH0": 60, "interface=1": 70} {
		got, err := read(bytes.NewReader(file), Options{Where: []string{where}})
		if err != nil || len(got.records) != 1 || got.records[0].Work != want || strings.Contains(got.warnings, "mixes") {
			t.Errorf("%s: got %+v, %v", where, got, err)
		}
	}
	if _, err := read(bytes.NewReader(file), Options{Where: []string{"interface=lo"}}); err == nil || !strings.Contains(err.Error(), "wan1 (70 B), eth0") {
		t.Errorf("got %v, want the interfaces listed", err)
	}
}

func FuzzLinks(f *testing.F) {
	for _, file := range rareLinks() {
		f.Add(binary.LittleEndian.Uint16(file[20:]), string(file[40:]))
	}
	f.Add(uint16(linkCooked), strings.Repeat("\x00", 14)+"\x08\x00"+datagram(1, 2, 3))
	f.Fuzz(func(t *testing.T, link uint16, frame string) {
		if got, _ := read(bytes.NewReader(framed(uint32(link), frame, frame)), Options{Marks: true}); len(got.records) == 1 {
			t.Errorf("two frames at one place gave %+v", got.records)
		}
	})
}

func FuzzDedupInFileOrder(f *testing.F) {
	for _, file := range rareLinks() {
		f.Add(file)
	}
	f.Add(twoSections())
	f.Add(framed(linkRaw, datagram(1, 2, 3), datagram(1, 2, 3)))
	f.Fuzz(func(t *testing.T, file []byte) {
		all, _ := read(bytes.NewReader(file), Options{})
		if once, _ := read(bytes.NewReader(file), Options{Dedup: true, Order: FileOrder{}}); len(once.records) > len(all.records) {
			t.Errorf("%d packets became %d", len(all.records), len(once.records))
		}
	})
}

func TestPacketsCutTooShortAreNoCopies(t *testing.T) {
	const header = "receivsender\x08\x00"
	got, err := read(bytes.NewReader(framed(linkEthernet, header, header, header, header)), Options{Dedup: true})
	if err != nil || len(got.records) != 4 || !strings.Contains(got.warnings, "cannot tell whether 4 packets") {
		t.Errorf("%d packets, %v; %s", len(got.records), err, got.warnings)
	}
}
