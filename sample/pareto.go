package sample

import (
	"math"
	"math/rand/v2"
)

// paretoPackets are connections that open at Poisson times and send steadily for a Pareto time.
func paretoPackets() (packets []sentPacket) {
	const seconds, perSecond, alpha, shortest, gap = 120, 25, 1.4, 0.05, 0.01
	random, port := rand.New(rand.NewPCG(1, 1)), uint16(40000)
	for start := 0.0; start < seconds; start += random.ExpFloat64() / perSecond {
		length := shortest * math.Exp(random.ExpFloat64()/alpha)
		step := length / math.Ceil(length/gap)
		port++
		p := sentPacket{size: 1200, protocol: udp, src: server(1 + random.IntN(20)), dst: desk(1 + random.IntN(100)), srcPort: 5004, dstPort: port}
		for p.at = start; p.at < min(start+length+step/2, seconds); p.at += step {
			packets = append(packets, p)
		}
	}
	return packets
}
