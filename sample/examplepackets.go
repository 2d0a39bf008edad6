package sample

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"time"
)

const tcp, udp = 6, 17

// A sentPacket is an IPv4 packet of an example.
type sentPacket struct {
	at               float64 // seconds
	size             int
	protocol         byte
	src, dst         [4]byte
	srcPort, dstPort uint16
	afterPorts       []uint32 // as much more of the header as is captured
}

// The addresses are those set aside for documentation.
func desk(n int) [4]byte   { return [4]byte{192, 0, 2, byte(n)} }
func server(n int) [4]byte { return [4]byte{198, 51, 100, byte(n)} }
func remote(n int) [4]byte { return [4]byte{203, 0, 113, byte(n)} }

// readPackets passes the packets through the capture reader, so that it takes every option that a capture does.
func (e Example) readPackets(ctx context.Context, opt Options) (*Series, error) {
	config, capture := opt.forSlots(), asCapture(e.packets())
	config.CanReread = true
	for again := true; ; {
		t := newTrace(examplePrefix+e.Name, opt, config)
		if err := t.read(bytes.NewReader(capture)); err != nil {
			return nil, errorIn(t.name, err)
		}
		if config, again = t.bins.Again(); !again {
			t.summary.How = "synthetic example: " + e.Summary
			return t.series(ctx)
		}
	}
}

// asCapture writes a pcap file of raw IP, in order of time.
func asCapture(packets []sentPacket) (file []byte) {
	const nanosecondMagic, version, rawIP, throughPorts, mostKept = 0xa1b23c4d, 2<<16 | 4, 101, 24, 64
	put := func(words ...uint32) {
		for _, word := range words {
			file = binary.BigEndian.AppendUint32(file, word)
		}
	}
	put(nanosecondMagic, version, 0, 0, mostKept, rawIP)
	slices.SortStableFunc(packets, func(a, b sentPacket) int { return cmp.Compare(a.at, b.at) })
	for _, p := range packets {
		at, size := time.Duration(p.at*1e9), uint32(p.size)
		put(uint32(at/time.Second), uint32(at%time.Second), uint32(throughPorts+4*len(p.afterPorts)), size)
		put(0x45<<24|size, 0, 64<<24|uint32(p.protocol)<<16, binary.BigEndian.Uint32(p.src[:]), binary.BigEndian.Uint32(p.dst[:]), uint32(p.srcPort)<<16|uint32(p.dstPort))
		put(p.afterPorts...)
	}
	return file
}
