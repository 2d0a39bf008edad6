package senders

import (
	"math"
	"testing"
)

// RFC 9438, sections 4.2 and 4.6: a loss leaves 0.7 of the window, which then follows
// W(t) = C(t − K)³ + W_max, with C = 0.4 and K = ∛((W_max − cwnd)/C).
func TestTheWindowFollowsCubicsCurve(t *testing.T) {
	const atLoss, rtt = 1000.0, 0.1 // so that Reno's window stays below the curve
	w := newWindow()
	w.size = atLoss
	w.cut()
	if math.Abs(w.size-700) > 1e-9 || w.threshold != w.size {
		t.Fatalf("a loss at 1000 packets leaves %g, with a threshold of %g", w.size, w.threshold)
	}
	k, sent := math.Cbrt(300/0.4), int64(0)
	for now := 0.0; now < 2*k; now += rtt / w.size {
		sent++
		w.used(w.size, sent)
		w.acked(now*1e9, rtt*1e9, sent-1, sent, false)
		// Each ACK aims a round trip ahead, so the window takes a few to settle on the curve.
		if want := 0.4*math.Pow(now-k, 3) + atLoss; now > 5*rtt && math.Abs(w.size-want) > 1 {
			t.Fatalf("after %.2f s the window is %.1f, want %.1f", now, w.size, want)
		}
	}
}

// Section 4.7: a loss below the last W_max sets the next to cwnd·(1 + β)/2.
func TestASecondLossLowersThePlateau(t *testing.T) {
	w := newWindow()
	w.size = 1000
	w.cut()
	w.cut()
	if math.Abs(w.size-490) > 1e-9 || math.Abs(w.atCut-595) > 1e-9 {
		t.Errorf("two losses leave %g packets and a plateau of %g, want 490 and 595", w.size, w.atCut)
	}
}
