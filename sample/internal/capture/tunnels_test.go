package capture

import (
	"bytes"
	"slices"
	"testing"

	"mfq/internal/flows"
)

func tunnelHeader(protocol byte, rest ...byte) []byte {
	return slices.Concat([]byte{12: 8, 0}, []byte{0x45, 9: protocol, 19: 0}, rest)
}

func TestTunnelsAreOpenedOnlySoDeep(t *testing.T) {
	level := tunnelHeader(gre, 0, 0, 0x65, 0x58)
	frame := bytes.Repeat(level, 100)
	var c contents
	new(selection).unwrap(&c, new(flows.Flow), &framing{link: linkEthernet}, frame, uint32(len(frame)))
	if want := mostTunnels*len(level) + ethernetHeader; c.linkHeader != want {
		t.Errorf("stopped at byte %d, want %d", c.linkHeader, want)
	}
}

func FuzzUnwrap(f *testing.F) {
	for _, around := range [][]byte{
		tunnelHeader(gre, 0, 0, 0x88, 0xbe),
		tunnelHeader(gre, []byte{0x10, 0, 0x22, 0xeb, 19: 1, 27: 0}...),
		tunnelHeader(udp, []byte{2: 0x12, 0xb5, 8: 8, 15: 0}...),
		tunnelHeader(udp, []byte{2: 0x17, 0xc1, 10: 0x65, 0x58, 15: 0}...),
		{12: 0x88, 0x47, 16: 1, 21: 0},
		{12: 0x88, 0xe7, 17: 0},
		{12: 0x86, 0xdd, 0x60, 20: gre, 56: 0x65, 0x58},
	} {
		f.Add(slices.Concat(around, around, tunnelHeader(tcp, make([]byte, 20)...)), uint16(linkEthernet), uint16(200), true)
	}
	f.Add(make([]byte, 100), uint16(linkEthernet), uint16(90), false) // more is stored than was sent
	f.Fuzz(func(t *testing.T, frame []byte, link, wire uint16, innerOnly bool) {
		s := selection{Options: Options{Tunnel: map[bool]string{true: "inner"}[innerOnly]}}
		var c contents
		s.unwrap(&c, new(flows.Flow), &framing{link: link}, frame, uint32(wire))
		if c.linkHeader < 0 || c.linkHeader > len(frame) || int(c.size) > max(int(wire), len(frame), longestJumbo) {
			t.Errorf("got %+v", c)
		}
	})
}
