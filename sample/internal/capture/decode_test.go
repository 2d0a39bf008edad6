package capture

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"mfq/internal/flows"
)

func TestDecodeKeepsWhatIsKnown(t *testing.T) {
	const all = flows.HasProtocol | flows.HasSrcPort | flows.HasDstPort
	ports := []byte{0, 53, 1, 187}
	v4 := func(protocol, offset byte, rest ...[]byte) []byte {
		return append([]byte{0x46, 0, 0, 0, 0, 0, 0x20, offset, 0, protocol, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2, 1, 1, 1, 1}, slices.Concat(rest...)...)
	}
	v6 := func(next byte, rest ...[]byte) []byte {
		return slices.Concat([]byte{0x60, 0, 0, 0, 0, 0, next, 0}, make([]byte, 32), slices.Concat(rest...))
	}
	for name, c := range map[string]struct {
		packet   []byte
		protocol uint16
		known    flows.Known
	}{
		"options":             {v4(sctp, 0, ports), sctp, all},
		"later fragment":      {v4(udp, 9, ports), udp, flows.HasProtocol},
		"cut":                 {v4(tcp, 0, ports[:3]), tcp, flows.HasProtocol},
		"extension headers":   {v6(hopByHop, []byte{fragment, 1, 15: 0}, []byte{authentication, 0, 0, 1, 7: 0}, []byte{tcp, 1, 11: 0}, ports), tcp, all},
		"later IPv6 fragment": {v6(fragment, []byte{udp, 0, 0, 8, 7: 0}, ports), udp, flows.HasProtocol},
		"cut in an extension": {v6(routing, []byte{tcp}), 0, 0},
	} {
		var f flows.Flow
		decode(&f, linkRaw, c.packet)
		if f.Protocol != c.protocol || f.Known&^flows.Chained != c.known || (f.SrcPort == 53 && f.DstPort == 443) != (c.known == all) {
			t.Errorf("%s: got %+v", name, f)
		}
	}
}

func TestDecodeTakesAnyBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		frame := rapid.SliceOfN(rapid.SampledFrom([]byte{0, 1, 8, 0x45, 0x4f, 0x60, 0x81, 0x86, 0xdd, 44, 51}), 0, 90).Draw(t, "frame")
		for _, link := range []uint16{linkNull, linkEthernet, linkRaw, linkCooked, linkCooked2} {
			if before := decode(new(flows.Flow), link, frame); before < 0 || before > len(frame) {
				t.Fatalf("a link header of %d bytes", before)
			}
		}
	})
}

func TestPcapngMarksAndSpeed(t *testing.T) {
	be := binary.BigEndian
	got, err := read(bytes.NewReader(slices.Concat(
		sectionHeader(be),
		block(be, interfaceBlock, []uint16{1, 0}, uint32(0), []uint16{speedOption, 8}, uint64(1e9)),
		block(be, enhancedBlock, []uint32{0, 0, 1, 1, 60, 0}, []uint16{1, 2, 0, 0, flagsOption, 4}, uint32(2)),
		block(be, simpleBlock, uint32(99)),
		block(be, enhancedBlock, []uint32{0, 0, 2, 0, 60}, []uint16{flagsOption, 4}, uint32(5)),
	)), Options{Marks: true})
	if m := got.marks; err != nil || got.linkRate != 1e9 || m[0].Flow.Way != flows.Sent || m[1].Flow.Way != flows.Received || m[1].Number != 3 {
		t.Errorf("got %+v, %v", got, err)
	}
}
