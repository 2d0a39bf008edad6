package capture

import (
	"fmt"

	"mfq/internal/flows"
	"mfq/internal/notation"
)

const (
	usualMTU = 1500
	// A frame over longFrame is a jumbo frame or several packets in one, and over longestJumbo the latter.
	longFrame    = 2000
	longestJumbo = 9300
)

// offload gathers the signs that a capture was taken before segmentation or after merging.
type offload struct {
	long     int64 // frames over longFrame
	multiple int64 // of them, those that hold a whole number of full TCP segments
	giant    int64
	longest  uint32
}

func (o *offload) note(link uint16, frame []byte, wireLength uint32) {
	var f flows.Flow
	length := int(wireLength) - decode(&f, link, frame)
	src := f.Src.IP()
	if !src.IsValid() || src.IsLoopback() || f.Src == f.Dst || isLoopbackDevice(link, frame, &f) {
		return
	}
	o.long, o.longest = o.long+1, max(o.longest, wireLength)
	if wireLength > longestJumbo {
		o.giant++
	}
	for _, headers := range [...]int{40, 52, 60, 72} { // IPv4 and IPv6, without and with timestamps
		if f.Protocol == tcp && (length-headers)%(usualMTU-headers) == 0 {
			o.multiple++
			break
		}
	}
}

func (o *offload) add(more offload) {
	*o = offload{o.long + more.long, o.multiple + more.multiple, o.giant + more.giant, max(o.longest, more.longest)}
}

func isLoopbackDevice(link uint16, frame []byte, f *flows.Flow) bool {
	const loopbackDevice = "\x03\x04" // ARPHRD_LOOPBACK
	switch link {
	case linkNull, linkLoop:
		return true
	case linkCooked:
		return string(frame[2:4]) == loopbackDevice
	case linkCooked2:
		return string(frame[8:10]) == loopbackDevice
	}
	return link == linkEthernet && f.SrcMAC == [6]byte{} && f.DstMAC == [6]byte{}
}

// warning is "" if the long frames may all have been on the wire.
func (o *offload) warning() string {
	merged := o.giant
	if o.multiple*3 > o.long {
		merged = o.long
	}
	if merged == 0 {
		return ""
	}
	return fmt.Sprintf("%s far over the MTU (up to %s): the capture was taken before segmentation or after merging, "+
		"so packets are undercounted and short bursts exaggerated; capture on a tap, or after: ethtool -K IFACE tso off gso off gro off lro off",
		notation.Counted(merged, "frames"), notation.SI(float64(o.longest), "B"))
}
