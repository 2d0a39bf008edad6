package sample

import "math/rand/v2"

// officePackets is a minute at about 8 Mbit/s. A steady stream carries the most bytes and
// causes no burst. A backup sends every 8 s, 40 caches twice answer one client at once,
// and one host once sends to 50.
func officePackets() (packets []sentPacket) {
	const seconds = 60
	random := rand.New(rand.NewPCG(12, 1))
	anyPort := func() uint16 { return uint16(32768 + random.IntN(28000)) }
	send := func(p sentPacket, count int, bitRate float64) {
		for ; count > 0 && p.at < seconds; count-- {
			packets = append(packets, p)
			p.at += float64(8*p.size) / bitRate * (0.9 + 0.2*random.Float64())
		}
	}
	send(sentPacket{0, 1200, udp, remote(5), desk(20), 5004, 5004, nil}, 1<<20, 4.5e6)
	for at := 0.0; at < seconds; at += random.ExpFloat64() / 60 {
		send(sentPacket{at, 400 + random.IntN(1100), tcp, remote(10 + random.IntN(200)), desk(30 + random.IntN(60)), 443, anyPort(), nil}, 1+random.IntN(12), 3e6)
	}
	for at := 3.0; at < seconds; at += 8 {
		send(sentPacket{at, 1500, tcp, desk(7), server(200), 50122, 873, nil}, 260+random.IntN(120), 400e6)
	}
	for _, at := range []float64{22.4, 47.7} {
		for cache := range 40 {
			send(sentPacket{at + random.Float64()/200, 1400, tcp, server(101 + cache), desk(9), 11211, anyPort(), nil}, 3+random.IntN(4), 100e6)
		}
	}
	for host := range 50 {
		send(sentPacket{38.2 + random.Float64()/100, 1000, udp, desk(66), remote(200 + host), anyPort(), anyPort(), nil}, 4, 100e6)
	}
	return packets
}
