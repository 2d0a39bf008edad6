package sample

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"time"
)

// A sentPacket is an IPv4 packet of the office.
type sentPacket struct {
	at               float64 // seconds
	size             int
	protocol         byte
	src, dst         [4]byte
	srcPort, dstPort uint16
}

// officePackets is a minute at about 8 Mbit/s. A steady stream carries the most bytes and
// causes no burst. A backup sends every 8 s, 40 caches twice answer one client at once,
// and one host once sends to 50. The addresses are those set aside for documentation.
func officePackets() (packets []sentPacket) {
	const seconds, tcp, udp = 60, 6, 17
	random := rand.New(rand.NewPCG(12, 1))
	desk := func(n int) [4]byte { return [4]byte{192, 0, 2, byte(n)} }
	server := func(n int) [4]byte { return [4]byte{198, 51, 100, byte(n)} }
	remote := func(n int) [4]byte { return [4]byte{203, 0, 113, byte(n)} }
	anyPort := func() uint16 { return uint16(32768 + random.IntN(28000)) }
	send := func(p sentPacket, count int, bitRate float64) {
		for ; count > 0 && p.at < seconds; count-- {
			packets = append(packets, p)
			p.at += float64(8*p.size) / bitRate * (0.9 + 0.2*random.Float64())
		}
	}
	send(sentPacket{0, 1200, udp, remote(5), desk(20), 5004, 5004}, 1<<20, 4.5e6)
	for at := 0.0; at < seconds; at += random.ExpFloat64() / 60 {
		send(sentPacket{at, 400 + random.IntN(1100), tcp, remote(10 + random.IntN(200)), desk(30 + random.IntN(60)), 443, anyPort()}, 1+random.IntN(12), 3e6)
	}
	for at := 3.0; at < seconds; at += 8 {
		send(sentPacket{at, 1500, tcp, desk(7), server(200), 50122, 873}, 260+random.IntN(120), 400e6)
	}
	for _, at := range []float64{22.4, 47.7} {
		for cache := range 40 {
			send(sentPacket{at + random.Float64()/200, 1400, tcp, server(101 + cache), desk(9), 11211, anyPort()}, 3+random.IntN(4), 100e6)
		}
	}
	for host := range 50 {
		send(sentPacket{38.2 + random.Float64()/100, 1000, udp, desk(66), remote(200 + host), anyPort(), anyPort()}, 4, 100e6)
	}
	slices.SortStableFunc(packets, func(a, b sentPacket) int { return cmp.Compare(a.at, b.at) })
	return packets
}

// readOffice passes the packets through the capture reader, so that it takes every option that a capture does.
func (e Example) readOffice(ctx context.Context, opt Options) (*Series, error) {
	config, capture := opt.forSlots(), asCapture(officePackets())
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

// asCapture writes a pcap file of raw IP, cut after the ports.
func asCapture(packets []sentPacket) (file []byte) {
	const nanosecondMagic, version, rawIP, kept = 0xa1b23c4d, 2<<16 | 4, 101, 24
	put := func(words ...uint32) {
		for _, word := range words {
			file = binary.BigEndian.AppendUint32(file, word)
		}
	}
	put(nanosecondMagic, version, 0, 0, kept, rawIP)
	for _, p := range packets {
		at, size := time.Duration(p.at*1e9), uint32(p.size)
		put(uint32(at/time.Second), uint32(at%time.Second), kept, size)
		put(0x45<<24|size, 0, 64<<24|uint32(p.protocol)<<16, binary.BigEndian.Uint32(p.src[:]), binary.BigEndian.Uint32(p.dst[:]), uint32(p.srcPort)<<16|uint32(p.dstPort))
	}
	return file
}
