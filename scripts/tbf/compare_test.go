//go:build linux

package main

import (
	"math"
	"testing"
	"time"
)

// Ten frames of 1,000 bytes arrive at once. A link of a byte a microsecond starts them at
// 0, 1, … 9 ms. A bucket of 2,000 bytes lets two through, and then one every millisecond.
func TestObserveGivesTheWaitsOfAPlainLink(t *testing.T) {
	frames, passages := make([]frame, 10), make([]passage, 10)
	for i := range frames {
		frames[i].size, passages[i].received = 1000, time.Duration(max(0, i-1))*time.Millisecond
	}
	got := observe(frames, passages, shaper{rate: 8e6, burst: 2000}, 5500*time.Microsecond)
	if got.late != 0.4 || math.Abs(got.p99-0.009) > 1e-12 {
		t.Errorf("got %+v, want 0.4 late and a 99%% wait of 9 ms", got)
	}
}
