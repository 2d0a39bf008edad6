package sample

import (
	"math"
	"slices"
	"testing"
)

// RFC 5681 doubles the window in each round trip, from the 10 segments of RFC 6928.
func TestTheCallsDownloadsStartSlowlyAndFitTheLink(t *testing.T) {
	const rtt = 0.045 // to the server of the large files
	var last, lastOfFile float64
	var port uint16
	var rounds []int
	payload, voice := 0, map[[4]byte]int{}
	for _, p := range callPackets() {
		if p.protocol == udp {
			voice[p.src]++
		}
		if p.dst != desk(20) {
			continue
		}
		if p.at-last < float64(8*p.size)/100e6-1e-12 {
			t.Fatalf("%d bytes arrive at %g s, only %g s after the packet before", p.size, p.at, p.at-last)
		}
		last = p.at
		if p.src != server(6) {
			continue
		}
		if port == 0 {
			port = p.dstPort // this is the SYN's answer
		} else if p.dstPort == port {
			if p.at-lastOfFile > rtt/4 {
				rounds = append(rounds, 0)
			}
			rounds[len(rounds)-1]++
			payload, lastOfFile = payload+p.size-52, p.at
		}
	}
	if !slices.Equal(rounds[:4], []int{10, 20, 40, 80}) || payload != 3e6 {
		t.Errorf("the first file has %d bytes, in rounds of %v segments", payload, rounds)
	}
	if math.Abs(float64(voice[desk(20)])-3000) > 1 || voice[remote(5)] != voice[desk(20)] {
		t.Errorf("the call's packets by sender are %v, want 3,000 each way", voice)
	}
}
