package engine

import (
	"slices"
	"testing"

	"mfq/analysis/internal/study"
)

// Packets of 1 kB come every 10 ms, and ten more at once at 20.003 s. The link serves 1 kB a millisecond.
func TestACloseupWithinOneSlot(t *testing.T) {
	path := written(t, 3010, func(i int) (at, size float64) {
		if i > 2000 && i <= 2010 {
			return 20.003, 1000
		} else if i > 2010 {
			i -= 10
		}
		return float64(i) / 100, 1000
	})
	req := request(t, path+" --slot 100ms --rate 1MB/s --zoom 20.005s:20.015s")
	req.Wants = study.Wants{Timeline: true, Backlog: true}
	line := analyse(t, new(Engine), req).Timeline
	if line.From != 200 || line.To != 201 || line.Closeup.Count != 1 {
		t.Fatalf("slots %d to %d hold %d packets in view", line.From, line.To, line.Closeup.Count)
	}
	queue := line.Closeup.Queue
	near(t, "the slot's longest queue", line.Queue[0], 10_000, 1e-6)
	near(t, "the queue left from before the view", queue[0], 8000, 1e-6)
	near(t, "the queue with the packet at 20.01 s", queue[len(queue)/2], 4000, 1e-6)
	near(t, "the queue at the end", queue[len(queue)-1], 0, 0)
	near(t, "the packet's work", slices.Max(line.Closeup.Total)*line.Closeup.Step, 1000, 1e-6)
}

func TestZoomTakesSlotsOrTimes(t *testing.T) {
	for text, good := range map[string]bool{"10:20": true, "0s:0.002s": true, "86400.000000001s:86400.0000002s": true, "2s:1s": false, "1.5:2": false, "1s": false} {
		var s study.Scenario
		if err := s.Set("zoom", text); (err == nil) != good || good && s.Command() != "--zoom "+text {
			t.Errorf("--zoom %s gives %q and the error %v", text, s.Command(), err)
		}
	}
}
