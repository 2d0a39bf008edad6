package capture

import (
	"math/bits"
	"slices"

	"mfq/internal/flows"
	"mfq/sample/internal/slots"
)

// A flowKey is every bit of an IPv4 packet on Ethernet that decides its flow.
type flowKey struct{ link, linkAndType, addresses, rest uint64 }

// recentFlows remembers where in a run some flows were last decoded.
type recentFlows [256]struct {
	key          flowKey
	mark, packet int32
}

// shareMarks is filter for Ethernet where the records need marks, and none may be a copy. Most packets
// belong to a flow that was seen just before. They share its mark, and so need no decoding and no search for a tag.
func (r *run) shareMarks(l *layout, data []byte) {
	const (
		withoutService = 1<<56 - 1
		typeAndVersion = 0x450008   // untagged IPv4 without options
		placeAndKind   = 0xff00ff1f // the fragment's offset and the protocol, without flags or time to live
		odd            = 0x9e3779b97f4a7c15
	)
	recent, records, shares := new(recentFlows), r.records, slices.Grow(r.shares, len(r.records))[:len(r.records)]
	kept, marked := 0, 0
	for i := range records {
		var at frame
		l.findFrame(&at, data[r.runBuffer.starts[i]:])
		var key flowKey // stays zero for a packet that has to be decoded
		if len(at.stored) >= 38 && at.wire <= longFrame && at.iface < 256 {
			linkAndType, lengthAndKind := wordAt(at.stored, 8)&withoutService, wordAt(at.stored, 16)
			statedEnd := ethernetHeader + uint32(bits.ReverseBytes16(uint16(lengthAndKind)))
			if linkAndType>>32 == typeAndVersion && statedEnd <= at.wire {
				ports, kind := wordAt(at.stored, 30)>>32, lengthAndKind>>32&placeAndKind
				key = flowKey{wordAt(at.stored, 0), linkAndType, wordAt(at.stored, 26), ports<<32 | kind | uint64(at.iface)<<16 | uint64(at.way)<<5}
			}
		}
		last := &recent[(key.addresses*odd+key.rest)*odd>>56]
		if key.linkAndType == 0 || key != last.key {
			if !r.isOnWantedPort(l, &at) || !r.keeps(l, &at, i, marked) {
				continue
			}
			if f := &r.marks[marked].Flow; r.contents.outer() != nil || mayBeTunnel(f) || f.Known&flows.Chained != 0 {
				key = flowKey{} // later bytes decide
			}
			last.key, last.mark, last.packet = key, int32(marked), int32(i)
			marked++
		}
		records[kept], shares[kept] = records[i], slots.Share{Place: last.mark, Later: int32(i) - last.packet}
		kept++
	}
	r.records, r.shares, r.marks = records[:kept], shares[:kept], r.marks[:marked]
}
