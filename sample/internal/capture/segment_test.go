package capture

import (
	"encoding/hex"
	"testing"

	"mfq/internal/arrivals"
)

const (
	ipv4Header = "45000064 00004000 40060000 c0000201 c0000202"
	ipv6Header = "60000000 00500640 20010db8000000000000000000000001 20010db8000000000000000000000002"
	dataHeader = "01bb9c40 fffffff0 00000007 8018ffff 00000000"
)

func fromHex(t testing.TB, words string) (packet []byte) {
	for at := 0; at < len(words); at += 2 {
		if words[at] == ' ' {
			at++
		}
		var err error
		if packet, err = hex.AppendDecode(packet, []byte(words[at:at+2])); err != nil {
			t.Fatal(err)
		}
	}
	return packet
}

func TestSegmentIn(t *testing.T) {
	data := func(length uint32) arrivals.Segment {
		return arrivals.Segment{Seq: 0xfffffff0, Ack: 7, Length: length, Flags: arrivals.Shown | 0x18}
	}
	for name, c := range map[string]struct {
		packet string
		want   arrivals.Segment
	}{
		"IPv4":      {ipv4Header + dataHeader, data(48)},
		"IPv6":      {ipv6Header + dataHeader, data(48)},
		"offloaded": {"45000000" + ipv4Header[8:] + dataHeader, data(2948)},
		"SYN":       {ipv4Header + "01bb9c40 00000001 00000000 6002ffff 00000000 020405b4", arrivals.Segment{Seq: 1, Length: 1460, Flags: arrivals.Shown | arrivals.SYN}},
		"cut":       {ipv4Header + dataHeader[:26], arrivals.Segment{}},
		"fragment":  {"45000064 00002000" + ipv4Header[17:] + dataHeader, arrivals.Segment{}},
	} {
		if got := segmentIn(fromHex(t, c.packet), 3000); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func FuzzSegmentIn(f *testing.F) {
	f.Add(fromHex(f, ipv4Header+dataHeader), 100)
	f.Add(fromHex(f, ipv6Header+dataHeader), 120)
	f.Fuzz(func(t *testing.T, ip []byte, wireLength int) {
		if s := segmentIn(ip, wireLength); int(s.Length) > max(0xffff, wireLength) {
			t.Errorf("a payload of %d bytes in a packet of %d", s.Length, wireLength)
		}
	})
}
