package capture

import (
	"cmp"
	"encoding/binary"
	"net/netip"

	"mfq/internal/flows"
)

// A selection is the Options made ready for use on each packet.
type selection struct {
	Options
	perByte, perPacket float64
	wanted             []func(f, outer *flows.Flow) bool
	filtered           bool // by Src or Dst
	// resizes says that every packet must be decoded for its size. The first packets settle it, before any run.
	resizes bool
	// An IPv4 header's two addresses pass Src and Dst if, under mask, they equal value.
	mask, value uint64
}

func selectionOf(opt Options) selection {
	srcMask, srcValue := maskOf(opt.Src)
	dstMask, dstValue := maskOf(opt.Dst)
	return selection{Options: opt, resizes: opt.Tunnel == "inner",
		filtered: opt.Src.IsValid() || opt.Dst.IsValid(), mask: srcMask<<32 | dstMask, value: srcValue<<32 | dstValue}
}

func maskOf(p netip.Prefix) (mask, value uint64) {
	switch {
	case !p.IsValid():
		return 0, 0
	case !p.Addr().Is4():
		return 0, 1 // which nothing equals
	}
	return uint64(^uint32(0) << (32 - p.Bits())), uint64(binary.BigEndian.Uint32(p.Masked().Addr().AsSlice()))
}

func (s *selection) work(wireLength uint32) float64 {
	return float64(wireLength)*s.perByte + s.perPacket
}

// matches applies Where.
func (s *selection) matches(f, outer *flows.Flow) bool {
	for _, matches := range s.wanted {
		if !matches(f, outer) {
			return false
		}
	}
	return true
}

// covers applies Src and Dst, each to either header. It counts a packet that has no address to match.
func (s *selection) covers(f, outer *flows.Flow, unaddressed *int64) bool {
	outer = cmp.Or(outer, f)
	if !f.Src.IP().IsValid() && !outer.Src.IP().IsValid() {
		*unaddressed++
	}
	return (!s.Src.IsValid() || s.Src.Contains(f.Src.IP()) || s.Src.Contains(outer.Src.IP())) &&
		(!s.Dst.IsValid() || s.Dst.Contains(f.Dst.IP()) || s.Dst.Contains(outer.Dst.IP()))
}

// putInTunnel adds to a flow the tunnel that its packet was in.
func (s *selection) putInTunnel(f *flows.Flow, c *contents) {
	if c.leftOut != noTunnel {
		f.Way = flows.Unmarked // a collector receives both directions
	}
	if s.Flows != nil {
		s.Flows.PutIn(f, &c.tunnel)
	}
}
