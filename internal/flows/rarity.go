package flows

import "encoding/binary"

// recentFlows is how many new flows go by before their counts are halved.
const recentFlows = 1 << 12

const fieldCount = 6

// A rarity counts the values of each field among the latest new flows. In a scan or a flood
// it tells the fields that the flows share, which are worth keeping, from those that vary.
type rarity struct {
	counts [fieldCount][recentFlows]uint16
	noted  int
}

// fieldCounts are how often each field's value was seen.
type fieldCounts [fieldCount]uint16

func (r *rarity) note(f *Flow) (seen fieldCounts) {
	ofValue := func(v *Value) uint64 {
		return binary.LittleEndian.Uint64(v.Bytes[:]) + 31*binary.BigEndian.Uint64(v.Bytes[8:])
	}
	ofMAC := func(mac *[6]byte) uint64 { return uint64(binary.BigEndian.Uint32(mac[2:])) }
	for field, value := range [fieldCount]uint64{ofValue(&f.Src), ofValue(&f.Dst), uint64(f.SrcPort), uint64(f.DstPort), ofMAC(&f.SrcMAC), ofMAC(&f.DstMAC)} {
		count := &r.counts[field][fold(value, 0x9e3779b97f4a7c15)%recentFlows]
		*count++
		seen[field] = *count
	}
	r.noted++
	if r.noted%recentFlows == 0 {
		for field := range r.counts {
			for i := range r.counts[field] {
				r.counts[field][i] /= 2
			}
		}
	}
	return seen
}

// dropBelow forgets the fields that were seen less often than least, and reports whether there were any.
func (seen fieldCounts) dropBelow(f *Flow, least uint16) bool {
	before := *f
	if seen[0] < least {
		f.Src = Value{}
	}
	if seen[1] < least {
		f.Dst = Value{}
	}
	if seen[2] < least {
		f.SrcPort, f.Known = 0, f.Known&^HasSrcPort
	}
	if seen[3] < least {
		f.DstPort, f.Known = 0, f.Known&^HasDstPort
	}
	if seen[4] < least {
		f.SrcMAC = [6]byte{}
	}
	if seen[5] < least {
		f.DstMAC = [6]byte{}
	}
	return *f != before
}
