package sizing

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"mfq/analysis/queue"
)

func TestReplayByHand(t *testing.T) {
	x := []float64{0, 12, 0, 0, 0, 0, 0, 0, 0, 0}
	for _, c := range []struct {
		target          Target
		service, buffer float64
	}{
		{Target{Prob: 0.01}, 12, 0},
		{Target{Prob: 0.01, Buffer: 4}, 8, 4},
		{Target{Prob: 0.1, Buffer: 4}, 4, 4}, // 8 is allowed once, then 4
		{Target{Prob: 0.01, Delay: 2}, 4, 8},
		{Target{Prob: 0.01, Buffer: 100}, 1.2, 100},
		{Target{Prob: 0.2, Service: 3}, 3, 3}, // 9, 6, 3
		{Target{Prob: 0.25, Loss: true, Buffer: 4}, 5, 4},
		{Target{Prob: 0.25, Loss: true, Service: 2}, 2, 7},
	} {
		a := must(New(x, nil).Replay(t.Context(), c.target))
		if a.Service != c.service || a.Buffer != c.buffer {
			t.Errorf("%+v: got service %v and buffer %v, want %v and %v", c.target, a.Service, a.Buffer, c.service, c.buffer)
		}
	}
}

func TestReplayOnBellcore(t *testing.T) {
	a := must(newSizer(realSeries(t, "bellcore-4ms")).Replay(t.Context(), Target{Prob: 1e-3, Buffer: 20000}))
	if math.Abs(a.Service-2624.3) > 0.05 {
		t.Errorf("capacity %v, want 2624.3", a.Service)
	}
}

// The pruned search must agree with full runs of the queue.
func TestReplayIsTheLeastThatMeetsTheTarget(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTraffic(t)
		s := newSizer(x)
		target := drawTarget(t, s.whole())
		full := func(value float64) (share float64, episodes int) {
			service, buffer := target.point(value)
			above, lost := queue.Overflow(x, service, buffer)
			if target.Loss {
				return lost, 0
			}
			q, counted := 0.0, false
			for _, work := range x {
				q = max(0, q+(work-service))
				if q > buffer && !counted {
					episodes++
				}
				counted = q > buffer || counted && q > 0
			}
			return above, episodes
		}
		a := must(s.Replay(t.Context(), target))
		value := target.solvedFor(a)
		share, episodes := full(value)
		if share > target.Prob || !target.Loss && episodes != a.Episodes {
			t.Fatalf("%+v has share %v and %d episodes", a, share, episodes)
		}
		if less := value * (1 - 1e-7); less > target.least(s.whole().Mean) {
			if share, _ := full(less); share <= target.Prob {
				t.Fatalf("%v would do instead of %v", less, value)
			}
		}
		if unguided := must(New(x, nil).Replay(t.Context(), target)); target.solvedFor(unguided) != value {
			t.Fatalf("another first guess gave %+v, not %+v", unguided, a)
		}
	})
}
