//go:build linux

package main

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
)

// A packet is a TCP segment between a server and one of its clients.
type packet struct {
	micros, length int
	flow           uint32
	sent           bool // by the server
}

// A format has a header, and appends the record of a packet.
type format struct {
	extension string
	header    []byte
	record    func([]byte, packet) []byte
}

const snapLength = 64

var (
	asPcap   = format{"pcap", words(nil, 0xa1b2c3d4, 4<<16|2, 0, 0, snapLength, 1), pcapRecord}
	asScan   = format{"scan.pcap", asPcap.header, scanRecord}
	asCooked = format{"any.pcap", words(nil, 0xa1b2c3d4, 4<<16|2, 0, 0, snapLength, 276), cookedRecord}
	// The header is a section's and an Ethernet interface's.
	asPcapng = format{"pcapng", words(nil, 0x0a0d0d0a, 28, 0x1a2b3c4d, 1, math.MaxUint32, math.MaxUint32, 28, 1, 20, 1, snapLength, 20), pcapngRecord}
	asText   = format{"txt", nil, func(to []byte, p packet) []byte {
		return fmt.Appendf(to, "%d.%06d %d\n", p.micros/1e6, p.micros%1e6, p.length)
	}}
)

func words(to []byte, values ...uint32) []byte {
	for _, v := range values {
		to = binary.LittleEndian.AppendUint32(to, v)
	}
	return to
}

func pcapRecord(to []byte, p packet) []byte {
	return appendFrame(words(to, uint32(1.7e9+p.micros/1e6), uint32(p.micros%1e6), snapLength, uint32(p.length)), p)
}

func pcapngRecord(to []byte, p packet) []byte {
	const enhancedBlock, size = 6, 32 + snapLength
	at := uint64(1.7e15 + p.micros)
	return words(appendFrame(words(to, enhancedBlock, size, 0, uint32(at>>32), uint32(at), snapLength, uint32(p.length)), p), size)
}

func appendFrame(to []byte, p packet) []byte {
	frame := [snapLength]byte{0: 2, 6: 2, 12: 0x08, 14: 0x45, 22: 64, 23: 6, 46: 0x50, 47: 0x10}
	server, client := 1, 0 // 0 is the source's place, and 1 the destination's
	if p.sent {
		server, client = 0, 1
	}
	frame[11-6*server], frame[11-6*client] = 1, 2
	binary.BigEndian.PutUint16(frame[16:], uint16(p.length-14))
	binary.BigEndian.PutUint32(frame[26+4*server:], 10<<24|1)
	binary.BigEndian.PutUint32(frame[26+4*client:], 198<<24|18<<16|p.flow/4)
	binary.BigEndian.PutUint16(frame[34+2*server:], [...]uint16{443, 443, 80, 22}[p.flow%4])
	binary.BigEndian.PutUint16(frame[34+2*client:], uint16(32768+p.flow*7919%28000))
	return append(to, frame[:]...)
}

// cookedRecord has the header that tcpdump -i any writes, and an IP identification that tells packets apart.
func cookedRecord(to []byte, p packet) []byte {
	header, frame := [20]byte{0: 0x08, 7: 2, 9: 1, 11: 6}, appendFrame(nil, p)
	if p.sent {
		header[10] = 4
	}
	binary.BigEndian.PutUint16(frame[18:], uint16(p.micros))
	to = words(to, uint32(1.7e9+p.micros/1e6), uint32(p.micros%1e6), snapLength, uint32(p.length+6))
	return append(append(to, header[:]...), frame[14:][:snapLength-len(header)]...)
}

// scanRecord sends each packet to a random address and port.
func scanRecord(to []byte, p packet) []byte {
	p.sent = true
	to = pcapRecord(to, p)
	frame := to[len(to)-snapLength:]
	binary.BigEndian.PutUint32(frame[30:], rand.Uint32())
	binary.BigEndian.PutUint16(frame[36:], uint16(rand.Uint32()))
	return to
}

// writePackets writes a server's traffic, about 10,000 packets a second. Eight of 50,000
// connections, of Zipf popularity, take turns at a time. Spells of Pareto length are each
// at their own rate, and two packets in three are the server's data.
func writePackets(w io.Writer, millions int, f format) {
	out, random := bufio.NewWriterSize(w, 1<<20), rand.New(rand.NewPCG(1, 1))
	_, err := out.Write(f.header)
	check(err)
	var active [8]uint32
	var now, gap float64
	spell := 0
	for range millions * 1e6 {
		spell--
		if spell < 0 {
			spell, gap = int(min(2e4, 10*math.Pow(1-random.Float64(), -1/1.4))), 20+160*random.Float64()
		}
		flow := &active[random.IntN(len(active))]
		if random.IntN(16) == 0 {
			*flow = uint32(math.Pow(50e3, random.Float64()))
		}
		now += gap * random.ExpFloat64()
		p := packet{micros: int(now), length: 66, flow: *flow, sent: random.IntN(3) > 0}
		if p.sent {
			p.length = min(1514, 100+random.IntN(5000))
		}
		_, err = out.Write(f.record(out.AvailableBuffer(), p))
		check(err)
	}
	check(out.Flush())
}

func packetFile(millions int, f format) string {
	file, err := os.Create(scratch(fmt.Sprintf("packets%d.%s", millions, f.extension)))
	check(err)
	writePackets(file, millions, f)
	check(file.Sync())
	check(file.Close())
	return file.Name()
}
