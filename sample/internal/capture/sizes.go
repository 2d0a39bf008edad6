package capture

import (
	"encoding/binary"

	"mfq/internal/flows"
	"mfq/internal/notation"
)

const ethernetHeader = 14

// A framing is what a file says of the frames of one interface.
type framing struct {
	link     uint16
	checksum uint8 // the bytes of it in each frame's length
}

// surplus is how much longer a frame is than on Ethernet without its checksum.
func (f framing) surplus() int {
	switch f.link {
	case linkEthernet:
		return int(f.checksum)
	case linkCooked:
		return 16 - ethernetHeader
	case linkCooked2:
		return 20 - ethernetHeader
	}
	return 0
}

// statedLength is that of an IP packet by its own header, and 0 for anything else.
func statedLength(f *flows.Flow, ip []byte) int {
	switch f.Src.Kind {
	case flows.IPv4:
		return int(binary.BigEndian.Uint16(ip[2:]))
	case flows.IPv6:
		return 40 + int(binary.BigEndian.Uint16(ip[4:]))
	}
	return 0
}

// wasCut tells a frame that a switch shortened from one with a damaged header, or a fragment of 802.11.
func wasCut(f *flows.Flow, ip []byte, wireLength uint32, statedEnd int) bool {
	const shortestFrame = 60
	if !f.Src.IP().IsValid() || wireLength < shortestFrame || statedEnd > longestJumbo || f.Known&flows.Wireless != 0 {
		return false
	}
	if f.Src.Kind == flows.IPv6 {
		return true
	}
	sum := 0 // RFC 1071
	for header := ip[:min(len(ip), int(ip[0]&15)*4)]; len(header) >= 2; header = header[2:] {
		sum += int(binary.BigEndian.Uint16(header))
	}
	return sum > 0 && sum%0xffff == 0
}

// A sizeSurvey notes how the first packets that are wanted got their sizes.
type sizeSurvey struct {
	packets, counted, leftOut int
	countedName, leftOutName  string
	surplus                   int // the least of any packet
}

func (v *sizeSurvey) add(c *contents, on framing) {
	surplus := on.surplus()
	if c.counted != noTunnel {
		v.counted, v.countedName = v.counted+1, tunnelNames[c.counted]
	}
	if c.leftOut != noTunnel {
		v.leftOut, v.leftOutName, surplus = v.leftOut+1, tunnelNames[c.leftOut], 0
	}
	if v.packets == 0 || surplus < v.surplus {
		v.surplus = surplus
	}
	v.packets++
}

func (v *sizeSurvey) warning() string {
	if v.counted*2 <= v.packets {
		return ""
	}
	return "most packets are in " + v.countedName + ", whose headers are counted; if a mirror added them, " +
		"--tunnel inner leaves them out, and --tunnel outer takes the tunnel's ends as the senders"
}

func cutWarning(cut int64) string {
	if cut == 0 {
		return ""
	}
	return "took the size of " + notation.Counted(cut, "packets") + " from the IP header, since the capture has only what a switch or tap left after cutting"
}
