package flows

import (
	"net/netip"
	"testing"
	"unsafe"
)

func ip(text string) Value { return OfIP(netip.MustParseAddr(text)) }

func host(n int) Value {
	return OfIP(netip.AddrFrom4([4]byte{11, byte(n >> 16), byte(n >> 8), byte(n)}))
}

func TestAFlowIsWholeWordsAndAnEntryOneCacheLine(t *testing.T) {
	if unsafe.Sizeof(Flow{}) != unsafe.Sizeof(words{}) || unsafe.Sizeof(entry{}) != 64 {
		t.Errorf("a flow has %d bytes", unsafe.Sizeof(Flow{}))
	}
}

func TestEqualFlowsAndNoOthersShareATag(t *testing.T) {
	b, want := NewBuilder(), map[Flow]uint32{}
	for k := range 200000 {
		f := Flow{Src: host(k * k % 5003), Dst: b.Text(string(rune('a' + k%3))), DstPort: uint16(k % 7)}
		if _, seen := want[f]; !seen {
			want[f] = uint32(len(want) + 1)
		}
		if tag := b.Tag(&f); tag != want[f] {
			t.Fatalf("flow %d got tag %d, want %d", k, tag, want[f])
		}
	}
	table := b.Table()
	if first := table.Flow(1); table.Approximate || table.Name(first.Src) != "11.0.0.0" || table.Name(first.Dst) != "a" {
		t.Errorf("got %+v", first)
	}
}

func TestSharedMarksAreTaggedAndCountedAsTheirOwn(t *testing.T) {
	one, shared := NewBuilder(), NewBuilder()
	one.most, shared.most = 1<<14, 1<<14
	for k := 0; k < 40000; k += 2 {
		marks := []Mark{{Flow: Flow{Src: host(k), DstPort: 22}}, {Flow: Flow{Src: host(k / 100), DstPort: 80}}}
		shares := []Share{{Place: 0}, {Place: 1}, {Place: 1}, {Place: 0}, {Place: 1}}
		for i, tag := range shared.TagShared(marks, shares) {
			if want := one.Tag(&marks[shares[i].Place].Flow); tag != want {
				t.Fatalf("flow %d has tag %d, want %d", k, tag, want)
			}
		}
	}
	for tag := range uint32(one.count) {
		if *shared.entry(tag) != *one.entry(tag) {
			t.Fatalf("tag %d is %+v, want %+v", tag, *shared.entry(tag), *one.entry(tag))
		}
	}
}

func TestAScanKeepsItsSourceAndALateFlowAllItsFields(t *testing.T) {
	b := NewBuilder()
	b.most = 1 << 14
	scanner, late := ip("192.0.2.1"), Flow{Src: ip("192.0.2.7"), Dst: ip("192.0.2.1"), SrcPort: 5, DstPort: 6}
	var lastProbe, lastLate uint32
	for k := range 200000 {
		lastProbe = b.Tag(&Flow{Src: scanner, Dst: host(k), SrcPort: uint16(k * 31), DstPort: 22})
		if k > 190000 && k%10 == 0 {
			lastLate = b.Tag(&late)
		}
	}
	table := b.Table()
	if probe := table.Flow(lastProbe); table.Len() > b.most || !table.Approximate || probe.Src != scanner || probe.DstPort != 22 {
		t.Errorf("%d flows, the last probe as %+v", table.Len(), probe)
	}
	if *table.Flow(lastLate) != late || table.Sides.Host != "192.0.2.1" {
		t.Errorf("the late flow is %+v, and the host %q", table.Flow(lastLate), table.Sides.Host)
	}
}

func TestSides(t *testing.T) {
	local, router, me := [6]byte{2, 1}, [6]byte{2, 2}, ip("192.0.2.1")
	out := func(src, dst Value) Flow { return Flow{Src: src, Dst: dst, SrcMAC: local, DstMAC: router} }
	in := func(src, dst Value) Flow { return Flow{Src: src, Dst: dst, SrcMAC: router, DstMAC: local} }
	everyone := OfMAC([6]byte{255, 255, 255, 255, 255, 255})
	for name, c := range map[string]struct {
		flows      []Flow
		host, ways string
	}{
		"marks":       {[]Flow{{Src: me, Dst: host(1), Way: Received}, {Src: host(1), Dst: me, Way: Sent}}, "", "rt"},
		"mirror port": {[]Flow{{Src: me, Dst: host(1), Way: Received}, {Src: host(2), Dst: me, Way: Received}}, "192.0.2.1", "tr"},
		"broadcasts":  {[]Flow{in(host(1), me), out(me, host(2)), out(OfMAC(local), everyone), in(OfMAC(router), everyone)}, "192.0.2.1", "rttr"},
		"two stacks":  {[]Flow{in(host(1), me), in(host(2), me), in(ip("2001:db8::2"), ip("2001:db8::1")), out(me, host(1))}, "02:01:00:00:00:00", "rrrt"},
		"loopback":    {[]Flow{{Src: ip("127.0.0.1"), Dst: ip("127.0.0.1")}}, "", ""},
	} {
		b, ways := NewBuilder(), ""
		for _, f := range c.flows {
			b.Tag(&f)
		}
		sides := b.Table().Sides
		for tag := 1; sides.Told && tag <= len(c.flows); tag++ {
			ways += map[bool]string{true: "t", false: "r"}[sides.IsSent(uint32(tag))]
		}
		if sides.Host != c.host || ways != c.ways {
			t.Errorf("%s: host %q and ways %q, want %q and %q", name, sides.Host, ways, c.host, c.ways)
		}
	}
}
