package station

import (
	"math/rand/v2"
	"testing"
	"time"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
)

func TestEachImpatientQueueIsItsPlainVersion(t *testing.T) {
	abandoned := 0
	eachQueue(t, 8, func(t *testing.T, all []arrivals.Arrival, s Settings, random *rand.Rand) {
		if !s.discipline().Abandons {
			return
		}
		s.Patience = 8 * time.Millisecond
		traffic := trafficOf(t, all)
		service := Total(traffic.Slots).Mean * (0.7 + random.Float64())
		const mark = 2000.5
		for _, limit := range []*Limit{nil, {Buffer: Buffer{Size: 4000.5}}, {Buffer: Buffer{Size: 3, Counted: true}}} {
			s.Limit = limit
			var want Overflow
			var responses float64
			for _, j := range runPlainly(all, s, service, limit.At(service)) {
				if j.class > 0 {
					continue
				}
				want.offered++
				switch {
				case j.dropped:
					want.Dropped++
				case j.abandoned:
					want.Abandoned++
				default:
					responses += j.end - j.at
					if (j.end-j.at)*service-j.size*float64(s.Servers) > mark {
						want.Late++
					}
				}
			}
			abandoned += want.Abandoned
			station, lost := New(traffic, s), want.Dropped+want.Abandoned
			served := float64(max(1, want.offered-lost))
			first := Targeted(serve(t, station, service))
			got := first.Overflows(limit.At(service))[0]
			near(t, "those who abandon", float64(got.Abandoned), float64(want.Abandoned))
			near(t, "those dropped", float64(got.Dropped), float64(want.Dropped))
			near(t, "the mean response", first.MeanResponse(), responses/served)
			share := func(count int) float64 { return float64(count) / float64(max(1, want.offered)) }
			near(t, "a trial of lateness", NewTrials(station, Question{}).Share(service, mark), share(lost+want.Late))
			own := limit.At(service)
			near(t, "a trial of loss", NewTrials(station, Question{Loss: true, Counted: own.Counted}).Share(service, own.Size), share(lost))
			_, late, _ := Tail(t.Context(), station, service, Buffer{Size: mark}, 0.1)
			near(t, "the tail's share", late, float64(want.Late)/served)
		}
	})
	if abandoned < 100 {
		t.Errorf("only %d abandon", abandoned)
	}
}

func TestTheDepthOfAnImpatientQueueIsTheMostWorkThatItHolds(t *testing.T) {
	eachQueue(t, 4, func(t *testing.T, all []arrivals.Arrival, s Settings, _ *rand.Rand) {
		if !s.discipline().Abandons {
			return
		}
		s.Patience = 8 * time.Millisecond
		traffic := trafficOf(t, all)
		service := Total(traffic.Slots).Mean
		live, most := NewLive(liveSettingsOf(traffic, s, service)), 0.0
		for i := range all {
			live.Offer(liveArrival(all, s, i), nil)
			most = max(most, workIn(live))
		}
		near(t, "the depth", New(traffic, s).Depth(service), most)
	})
}

func TestAnArrivalHasTheSamePatienceInAPart(t *testing.T) {
	whole := New(trafficOf(t, bursty(rand.New(rand.NewPCG(1, 1)), 100)), Settings{Patience: time.Second}).(scheduledQueue)
	part := whole.Parts(2)[1].(scheduledQueue)
	near(t, "the patience", part.patienceOf(&discipline.Job{ID: 3}), whole.patienceOf(&discipline.Job{ID: 53}))
}
