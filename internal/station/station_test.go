package station

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"mfq/internal/arrivals"
)

func logged(t testing.TB, all []arrivals.Arrival) *arrivals.Trace {
	b := arrivals.NewBuilder()
	b.Add(all)
	log, err := b.Log(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return &arrivals.Trace{Log: log, Noun: "packets"}
}

// trafficOf has slots of 10 ms.
func trafficOf(t testing.TB, all []arrivals.Arrival) Traffic {
	const slot = 10 * time.Millisecond
	log := logged(t, all)
	return Traffic{Slots: log.Bin(0, int64(slot), int(log.Last/int64(slot))+1), Slot: slot, Arrivals: log}
}

// bursty is about 1,000 arrivals a second from a few senders, in spells of changing pace.
func bursty(random *rand.Rand, n int) (all []arrivals.Arrival) {
	at, pace, tick := 0.0, 1.0, []int64{1, 1e3, 1e7}[random.IntN(3)]
	for range n {
		if random.IntN(100) == 0 {
			pace = math.Exp(random.NormFloat64() - 0.5)
		}
		at += 1e6 * pace * random.ExpFloat64()
		all = append(all, arrivals.Arrival{At: int64(at) / tick * tick, Size: float64(40 + random.IntN(1461)), Tag: uint32(min(5, 1.5*random.ExpFloat64()))})
	}
	return all
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Abs(want)+1e-7) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func serve(t testing.TB, s Station, service float64) Outcome {
	outcome, err := s.Serve(t.Context(), service)
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

// At 2 a slot, this traffic leaves 3, 1, 0, 0, 2, 3, 1 and 0 in the queue.
func TestTheSlotQueueByHand(t *testing.T) {
	x := []float64{5, 0, 0, 1, 4, 3, 0, 0}
	o := serve(t, New(Traffic{Slots: x}, Settings{}), 2)
	near(t, "the longest wait", o.Waits(1).Longest, 1.5)
	near(t, "the share of time above 2", o.Late(Buffer{Size: 2}), 2.0/8)
	near(t, "the share lost", o.Overflows(Buffer{Size: 2})[0].Lost, 2.0/13)
	near(t, "the share of work above 1", serve(t, New(Traffic{Slots: x, ByWork: true}, Settings{}), 2).Late(Buffer{Size: 1}), 5.0/13)
	if got, want := o.Worst(2)[1], (BusyPeriod{Start: 4, Peak: 6, End: 7, Backlog: 3, Wait: 1.5, Work: 7}); got != want {
		t.Errorf("the second busy period is %+v, want %+v", got, want)
	}
}

// Three packets of 100 come at 10 ms, and are served in 20 ms each.
func TestThePacketQueueByHand(t *testing.T) {
	one := arrivals.Arrival{At: 1e7, Size: 100}
	o := serve(t, New(trafficOf(t, []arrivals.Arrival{one, one, one}), Settings{}), 50)
	near(t, "the mean wait", o.Waits(1).Mean, 2)
	near(t, "the share late", o.Late(Buffer{Size: 100}), 1.0/3)
	near(t, "the share lost", o.Overflows(Buffer{Size: 100})[0].Lost, 2.0/3)
	if got, want := o.Worst(1)[0], (BusyPeriod{1, 1, 7, 300, 6, 300, 0, 3, 3}); got != want {
		t.Errorf("the busy period is %+v, want %+v", got, want)
	}
}

// checkTrials holds narrowed trials to the Outcome of a whole run.
func checkTrials(t *testing.T, s Station, random *rand.Rand) {
	for _, question := range []Question{{}, {Loss: true}, {Loss: true, FixedBuffer: true}} {
		trials := NewTrials(s, question)
		service, buffer := s.Extent().Mean*1.05, 3000.5
		for range 5 {
			o := serve(t, s, service)
			want := Targeted(o).Late(Buffer{Size: buffer})
			if question.Loss {
				want = Targeted(o).Overflows(Buffer{Size: buffer})[0].Lost
			}
			near(t, "a trial's share", trials.Share(service, buffer), want)
			near(t, "the depth", s.Depth(service), o.Depth())
			trials.Narrow()
			service *= 1 + random.Float64()/3
			if !question.FixedBuffer {
				buffer *= 1.5
			}
		}
	}
}

func TestNarrowedTrialsAgreeWithOutcomes(t *testing.T) {
	for seed := range uint64(15) {
		random := rand.New(rand.NewPCG(seed, 1))
		packets := trafficOf(t, bursty(random, 1+random.IntN(10000)))
		for _, traffic := range []Traffic{packets, {Slots: packets.Slots}, {Slots: packets.Slots, ByWork: true}} {
			checkTrials(t, New(traffic, Settings{}), random)
		}
	}
}
