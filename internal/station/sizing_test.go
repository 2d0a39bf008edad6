package station_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"mfq/analysis/sizing"
	"mfq/internal/arrivals"
	"mfq/internal/station"
)

// These are here because the disciplines and their plain versions are.

func sizerOf(t *testing.T, all []arrivals.Arrival, s station.Settings) (*sizing.Sizer, float64) {
	traffic := station.TrafficOf(t, all)
	return sizing.New(traffic.Slots, nil).WithArrivals(traffic.Arrivals, traffic.Slot).WithQueue(s), station.Total(traffic.Slots).Mean
}

func TestSizingIsTheLeastThatMeetsTheTargetUnderAnyRule(t *testing.T) {
	for _, rule := range append(station.WithRules(t), "fifo") {
		answered := 0
		for seed := range uint64(8) {
			all := station.Bursty(rand.New(rand.NewPCG(seed, 9)), 300)
			limit := []*station.Limit{nil, {Buffer: station.Buffer{Size: 7000.5}}}[seed%2]
			s, mean := sizerOf(t, all, station.Settings{Discipline: rule, Limit: limit})
			missed := func(service, buffer float64) float64 { return station.Missed(all, rule, service, buffer, limit) }

			a, err := s.Replay(t.Context(), sizing.Target{Prob: 0.1, PerArrival: true, Delay: 0.4})
			switch less := a.Service * 0.9998; {
			case err != nil && (!errors.Is(err, sizing.ErrNoRate) || missed(1e4*mean, 0.4e4*mean) <= 0.1):
				t.Errorf("%s, seed %d: %v", rule, seed, err)
			case err == nil && (missed(a.Service, a.Buffer*(1+1e-9)) > 0.1 || a.Service > mean && missed(less, 0.4*less) <= 0.1):
				t.Errorf("%s, seed %d: %g is not the least rate", rule, seed, a.Service)
			case err == nil:
				answered++
			}

			a, err = s.Replay(t.Context(), sizing.Target{Prob: 0.1, PerArrival: true, Service: 2 * mean})
			switch {
			case err != nil && (!strings.HasPrefix(err.Error(), "no buffer") || missed(2*mean, 1e99) <= 0.1):
				t.Errorf("%s, seed %d: %v", rule, seed, err)
			case err == nil && (missed(2*mean, a.Buffer*(1+1e-9)) > 0.1 || missed(2*mean, a.Buffer*0.9998) <= 0.1):
				t.Errorf("%s, seed %d: %g is not the least buffer", rule, seed, a.Buffer)
			case err == nil:
				answered++
			}
		}
		if answered < 6 {
			t.Errorf("%s: only %d targets could be met", rule, answered)
		}
	}
}

// A shaper holds two small packets for 1.3 ms, which stands for far more than all of the work.
func TestAWaitMayStandForMoreThanAllTheWork(t *testing.T) {
	station.WithRules(t)
	s, _ := sizerOf(t, []arrivals.Arrival{{At: 0, Size: 10}, {At: 1e8, Size: 10}}, station.Settings{Discipline: "shaper"})
	a, err := s.Replay(t.Context(), sizing.Target{Prob: 0.1, PerArrival: true, Service: 1e4})
	if err != nil || a.Buffer < 1299.9 || a.Buffer > 1300.2 {
		t.Errorf("got %+v, %v", a, err)
	}
	_, err = s.Replay(t.Context(), sizing.Target{Prob: 0.1, PerArrival: true, Delay: 0.1})
	if !errors.Is(err, sizing.ErrNoRate) || !strings.Contains(err.Error(), "drops or delays 100%") {
		t.Errorf("a delay below the hold gives %v", err)
	}
}
