package sizing

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"mfq/internal/arrivals"
	"mfq/internal/doubt"
	"mfq/internal/station"
)

// sizerFor has a thousand slots of 1 ms.
func sizerFor(t *testing.T, all []arrivals.Arrival, queue station.Settings) *Sizer {
	b := arrivals.NewBuilder()
	b.Add(all)
	trace := &arrivals.Trace{Log: must(b.Log(t.Context())), Noun: "packets"}
	return New(trace.Bin(0, 1e6, 1000), nil).WithArrivals(trace, time.Millisecond).WithQueue(queue)
}

func ranged(t *testing.T, s *Sizer, target Target) Answer {
	return must(s.WithRange(t.Context(), target, must(s.Replay(t.Context(), target))))
}

// burstAndTrickle has, with tag 0, a burst of 10 a slot for 100 slots. With tag 1 it has a packet in every tenth slot.
func burstAndTrickle() (all []arrivals.Arrival) {
	for k := range int64(1000) {
		all = append(all, arrivals.Arrival{At: k * 1e5, Size: 1})
	}
	for k := range int64(100) {
		all = append(all, arrivals.Arrival{At: k*1e7 + 5e4, Size: 1, Tag: 1})
	}
	return all
}

// At 2 a slot the burst keeps the queue busy for half of the trace.
func TestAtLeastFollowsTheTrafficThatDelaysTheTarget(t *testing.T) {
	burstFirst, trickleFirst := []uint8{0, 1}, []uint8{1, 0}
	for name, c := range map[string]struct {
		queue station.Settings
		want  bool
	}{
		"one server":             {station.Settings{}, true},
		"two servers":            {station.Settings{Servers: 2}, true},
		"the burst has priority": {station.Settings{Discipline: "priority", ClassOf: burstFirst, Classes: 2}, true},
		"the trickle has":        {station.Settings{Discipline: "priority", ClassOf: trickleFirst, Classes: 2}, false},
		"the trickle has none":   {station.Settings{ClassOf: trickleFirst, Classes: 2}, true},
		"separate":               {station.Settings{Discipline: "separate", SenderOf: []uint32{0, 1}, Senders: 2}, false},
		"a limit never reached":  {station.Settings{Limit: &station.Limit{Delay: 900}}, true},
	} {
		a := ranged(t, sizerFor(t, burstAndTrickle(), c.queue), Target{Prob: 0.02, PerArrival: true, Service: 2})
		if (a.AtLeast != "") != c.want {
			t.Errorf("%s: at least: %q", name, a.AtLeast)
		}
	}
}

func TestRarityIsThatOfTheTargetedClass(t *testing.T) {
	s := sizerFor(t, burstAndTrickle(), station.Settings{Discipline: "priority", ClassOf: []uint8{1, 0}, Classes: 2})
	a := ranged(t, s, Target{Prob: 0.005, PerArrival: true, Delay: 0.1})
	if !a.Doubts.Has(doubt.TooRare) || !strings.Contains(strings.Join(a.Warnings, "\n"), "100 packets in class 1") {
		t.Errorf("one in 200 gives %q", a.Warnings)
	}
	if a := ranged(t, s, Target{Prob: 0.02, PerArrival: true, Delay: 0.1}); a.Doubts.Has(doubt.TooRare) {
		t.Errorf("one in 50 gives %q", a.Warnings)
	}
}

func TestACapacitysRangeStopsAtTheMean(t *testing.T) {
	s := sizerFor(t, burstAndTrickle(), station.Settings{})
	if a := ranged(t, s, Target{Prob: 0.02, Buffer: 850}); a.Low != 1.1 || a.Service <= a.Low {
		t.Errorf("got %+v, want a range from 1.1", a)
	}
}

// Every tenth slot brings 100 to a queue that holds 20. At a rate c it loses 80 − c, and keeps 20.
func TestSlotsAreSizedForTheirLimit(t *testing.T) {
	x := slices.Repeat([]float64{100, 0, 0, 0, 0, 0, 0, 0, 0, 0}, 100)
	s := New(x, nil).WithQueue(station.Settings{Limit: &station.Limit{Buffer: station.Buffer{Size: 20}}})
	for target, want := range map[Target]float64{
		{Prob: 0.05, Buffer: 50}:                    80, // no slot may lose
		{Prob: 0.05, Buffer: 50, PerArrival: true}:  75, // 5 may be lost
		{Prob: 0.25, Buffer: 10, PerArrival: true}:  65, // 15 are lost, and 10 late
		{Prob: 0.05, Buffer: 50, Loss: true}:        45, // the target's own buffer
		{Prob: 0.25, Service: 65, PerArrival: true}: 10,
	} {
		if got := target.solvedFor(ranged(t, s, target)); math.Abs(got-want) > 1e-5 {
			t.Errorf("%+v needs %g, want %g", target, got, want)
		}
	}
	if _, err := s.Replay(t.Context(), Target{Prob: 0.05, Service: 65}); err == nil || !strings.Contains(err.Error(), "10%; raise the rate or --limit") {
		t.Errorf("a rate that loses too often gives %v", err)
	}
}

func TestALimitThatNoRateCanMeetIsNamed(t *testing.T) {
	all := slices.Repeat([]arrivals.Arrival{{At: 1e6, Size: 1}}, 10)
	s := sizerFor(t, all, station.Settings{Limit: &station.Limit{Buffer: station.Buffer{Size: 6}}})
	_, err := s.Replay(t.Context(), Target{Prob: 0.1, PerArrival: true, Delay: 1})
	if !errors.Is(err, ErrNoRate) || !strings.Contains(err.Error(), "40% of the packets") || !strings.Contains(err.Error(), "a larger queue") {
		t.Errorf("got %v", err)
	}
}
