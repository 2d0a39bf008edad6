package senders_test

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	linkRate = 100e6 / 8 // bytes a second
	mss      = 1448
	server   = "198.51.100.1"
	client   = "192.0.2.1"
)

// A scene describes a synthetic capture. Its senders double their window each round trip, through a link of 100 Mbit/s.
type scene struct {
	vxlan                 bool
	rtt                   float64
	connections, requests int
	think                 float64 // of the server
	pace                  float64 // seconds between writes of 3000 bytes
	fromReceiver          float64 // where the capture is, as a share of the way to the sender
	skip                  float64 // seconds that the capture missed at the start
	snap                  int     // bytes kept of each packet
	merge                 int     // segments in a packet
	upload, quic, ipv6    bool
	repeats, holes        bool
	wraps, reuse, updates bool
}

type wirePacket struct {
	at       float64
	back     bool // from the receiver
	port     uint16
	seq, ack uint32
	length   int
	flags    byte
}

// A truth is what went into a capture.
type truth struct {
	seconds  []float64 // of each transfer
	repeated int       // bytes
}

func (s scene) headerBytes() int {
	size := 66
	if s.quic {
		size = 72
	}
	if s.ipv6 {
		size += 20
	}
	return size
}

func (s scene) wireBytes(p wirePacket) int {
	if p.flags&2 != 0 {
		return s.headerBytes() + 8
	}
	return s.headerBytes() + p.length
}

// packets gives times at the capture. The connections take turns, so that each has the link to itself.
func (s scene) packets() (packets []wirePacket, is truth) {
	const syn, ack = 2, 16
	random := rand.New(rand.NewPCG(1, 2))
	toReceiver, toSender := s.fromReceiver*s.rtt+1e-5, (1-s.fromReceiver)*s.rtt-1e-5
	now := 0.0
	for c := range s.connections {
		port, seq, asked := uint16(40000+c), random.Uint32(), random.Uint32()
		if s.reuse {
			port = 40000
		}
		if s.wraps {
			seq, asked = 1<<32-5000, 1<<32-150
		}
		send := func(at float64, back bool, length int, flags byte) {
			p := wirePacket{at, back, port, seq, asked, length, flags}
			if back {
				p.seq, p.ack = asked, seq
			}
			packets = append(packets, p)
			if advance := uint32(length) + uint32(flags&syn/syn); back {
				asked += advance
			} else {
				seq += advance
			}
		}
		start := now - toReceiver
		switch {
		case s.quic:
			start = now + s.rtt - toReceiver
			send(now, true, 1200, 0)
			send(now+toSender, false, 50, 0)
			now += s.rtt
		case s.upload:
			start = now - s.rtt
			send(now, false, 0, syn)
			send(now+toReceiver, true, 0, syn|ack)
			now += s.rtt
			send(now, false, 0, ack)
		default:
			send(now, true, 0, syn)
			send(now+toSender, false, 0, syn|ack)
			now += s.rtt
			send(now, true, 0, ack)
		}
		for request := range s.requests {
			if request > 0 {
				start = now - toReceiver
			}
			if s.upload && request > 0 {
				start = now - s.rtt
			} else if !s.upload {
				send(now, true, 100, ack)
				now += toSender
				send(now, false, 0, ack)
				now += s.think
			}
			round, window, sent, updated := now, 10, 0, uint32(0)
			for left := 700 + mss*(2+random.IntN(90)); left > 0; {
				length := min(left, mss*max(1, s.merge))
				if s.pace > 0 {
					length = min(left, []int{mss, mss, 104}[sent%3])
				}
				left -= length
				now += float64(s.headerBytes()+length) / linkRate
				send(now, false, length, ack)
				if lost := &packets[len(packets)-1]; s.holes && sent == 2 && left > 2*mss {
					lost.at += 1.5 * mss / linkRate
				} else if s.repeats && sent == 2 {
					again := *lost
					now += float64(s.wireBytes(again)) / linkRate
					again.at = now
					packets = append(packets, again)
					is.repeated += s.wireBytes(again)
					left = max(left, 700)
				}
				send(now+toReceiver, true, 0, ack)
				if s.updates && sent == 3 && left > 0 {
					packets = append(packets, wirePacket{now + 1e-6, true, port, asked + updated, seq, 60, ack})
					updated += 60
				}
				sent += max(1, s.merge)
				switch {
				case left == 0:
				case s.pace > 0 && sent%3 == 0:
					round += s.pace
					now = round
				case s.pace == 0 && sent >= window:
					round, window, sent = max(now, round+s.rtt), 2*window, 0
					now = round
				}
			}
			if start >= s.skip || s.skip == 0 {
				is.seconds = append(is.seconds, now-start)
			}
			if s.upload {
				send(now+toReceiver+1e-5, true, 100, ack)
				send(now+s.rtt+1e-5, false, 0, ack)
			}
			asked += updated
			now += s.rtt + 0.01 + 0.4*random.Float64()
		}
	}
	slices.SortStableFunc(packets, func(a, b wirePacket) int { return cmp.Compare(a.at, b.at) })
	slices.Sort(is.seconds)
	return slices.DeleteFunc(packets, func(p wirePacket) bool { return p.at < s.skip }), is
}

// receiver is the address to which the transfers go.
func (s scene) receiver() string {
	switch {
	case s.ipv6:
		return "2001:db8::1"
	case s.upload:
		return server
	}
	return client
}

func (s scene) frame(p wirePacket) []byte {
	big, protocol := binary.BigEndian, byte(6)
	if s.quic {
		protocol = 17
	}
	addresses, ports := [2][]byte{{198, 51, 100, 1}, {192, 0, 2, 1}}, [2]uint16{443, p.port}
	frame := append(make([]byte, 12), 8, 0, 0x45, 0)
	frame = append(big.AppendUint16(frame, uint16(s.wireBytes(p)-14)), 0, 0, 0x40, 0, 64, protocol, 0, 0)
	if s.ipv6 {
		prefix := []byte{0x20, 1, 0xd, 0xb8, 14: 0}
		addresses = [2][]byte{slices.Concat(prefix, []byte{2}), slices.Concat(prefix, []byte{1})}
		frame = append(big.AppendUint16(append(frame[:12], 0x86, 0xdd, 0x60, 0, 0, 0), uint16(s.wireBytes(p)-54)), protocol, 64)
	}
	from := 0
	if p.back != s.upload {
		from = 1
	}
	frame = big.AppendUint16(big.AppendUint16(slices.Concat(frame, addresses[from], addresses[1-from]), ports[from]), ports[1-from])
	frame = append(big.AppendUint32(big.AppendUint32(frame, p.seq), p.ack), 8<<4+p.flags&2<<4, p.flags, 255, 255, 0, 0, 0, 0, 2, 4, 5, 180)
	return frame[:min(len(frame), cmp.Or(s.snap, 96))]
}

// inVXLAN puts the 50 bytes of a tunnel's headers before a frame of some size on the wire.
func inVXLAN(frame []byte, size int) []byte {
	big := binary.BigEndian
	outer := append(make([]byte, 12), 8, 0, 0x45, 0)
	outer = append(big.AppendUint16(outer, uint16(size+36)), 0, 0, 0x40, 0, 64, 17, 0, 0, 203, 0, 113, 1, 203, 0, 113, 2)
	outer = big.AppendUint16(big.AppendUint16(outer, 50000), 4789)
	outer = append(big.AppendUint16(outer, uint16(size+16)), 0, 0, 8, 0, 0, 0, 0, 0, 1, 0)
	return append(outer, frame...)
}

// pcap writes the capture.
func (s scene) pcap(t testing.TB) (path string, is truth) {
	packets, is := s.packets()
	var file []byte
	put := func(words ...uint32) {
		for _, word := range words {
			file = binary.LittleEndian.AppendUint32(file, word)
		}
	}
	put(0xa1b23c4d, 4<<16|2, 0, 0, 65535, 1)
	for _, p := range packets {
		frame, at, size := s.frame(p), int64(p.at*1e9), s.wireBytes(p)
		if s.vxlan {
			frame, size = inVXLAN(frame, size), size+50
		}
		put(uint32(1.7e9+at/1e9), uint32(at%1e9), uint32(len(frame)), uint32(size))
		file = append(file, frame...)
	}
	return write(t, "scene.pcap", file), is
}

// csv writes the capture as Wireshark lists it, with no ports for a packet that ends a TLS record.
func (s scene) csv(t testing.TB) (path string, is truth) {
	packets, is := s.packets()
	var text strings.Builder
	text.WriteString("No.,Time,Source,Destination,Protocol,Length,Info\n")
	for i, p := range packets {
		hosts, protocol, info := server+","+client, "TCP", fmt.Sprintf("443  >  %d [ACK]", p.port)
		if p.back {
			hosts, info = client+","+server, fmt.Sprintf("%d  >  443 [ACK]", p.port)
		}
		if p.length > 0 && (p.length < mss || i%5 == 0) {
			protocol, info = "TLSv1.3", "Application Data"
		}
		fmt.Fprintf(&text, "%d,%.6f,%s,%s,%d,%s\n", i+1, p.at, hosts, protocol, s.wireBytes(p), info)
	}
	return write(t, "scene.csv", []byte(text.String())), is
}

func write(t testing.TB, name string, content []byte) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
