package senders

import (
	"testing"

	"mfq/internal/arrivals"
)

func TestRepeatsFillHolesAcrossAWrap(t *testing.T) {
	var s sequence
	var count Repeats
	for _, sent := range []struct {
		ms             int64
		offset, length uint32
	}{{0, 0, 100}, {0, 0, 100}, {1, 200, 100}, {20, 100, 100}, {21, 300, 100}, {300, 300, 100}, {900, 399, 1}} {
		s.add(sent.ms*1e6, arrivals.Segment{Seq: 1<<32 - 150 + sent.offset, Length: sent.length, Flags: arrivals.Shown}, &count)
	}
	if want := (Repeats{Segments: 5, Repeated: 2}); count != want {
		t.Errorf("got %+v, want %+v", count, want)
	}
}
