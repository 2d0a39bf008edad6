package capture

import (
	"encoding/binary"
	"net/netip"

	"mfq/internal/flows"
)

// A selection is the Options made ready for use on each packet.
type selection struct {
	Options
	perByte, perPacket float64
	wanted             []func(*flows.Flow) bool
	filtered           bool // by Src or Dst
	// An IPv4 header's two addresses pass Src and Dst if, under mask, they equal value.
	mask, value uint64
}

func selectionOf(opt Options) selection {
	srcMask, srcValue := maskOf(opt.Src)
	dstMask, dstValue := maskOf(opt.Dst)
	return selection{Options: opt, filtered: opt.Src.IsValid() || opt.Dst.IsValid(), mask: srcMask<<32 | dstMask, value: srcValue<<32 | dstValue}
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
func (s *selection) matches(f *flows.Flow) bool {
	for _, matches := range s.wanted {
		if !matches(f) {
			return false
		}
	}
	return true
}

// covers applies Src and Dst.
func (s *selection) covers(ends endpoints) bool {
	return (!s.Src.IsValid() || s.Src.Contains(ends.src)) && (!s.Dst.IsValid() || s.Dst.Contains(ends.dst))
}
