package ceiling

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mfq/internal/arrivals"
)

// stream sends packets at a rate in bytes a second, evenly or at random.
func stream(random *rand.Rand, tag uint32, from, to, rate, size float64, poisson bool) (sent []arrivals.Arrival) {
	for at := from + random.Float64()*size/rate; at < to; {
		sent = append(sent, arrivals.Arrival{At: int64(at * 1e9), Size: size, Tag: tag})
		if poisson {
			at += random.ExpFloat64() * size / rate
		} else {
			at += size / rate
		}
	}
	return sent
}

// shape is a token bucket with a queue that drops at its tail.
func shape(offered []arrivals.Arrival, rate, bucket, limitSeconds float64) (passed []arrivals.Arrival) {
	slices.SortFunc(offered, func(a, b arrivals.Arrival) int { return cmp.Compare(a.At, b.At) })
	var paid float64 // when the tokens spent so far will be back
	for _, a := range offered {
		at := float64(a.At) / 1e9
		next := max(paid, at) + a.Size/rate
		if leaves := max(at, next-bucket/rate); leaves-at <= limitSeconds {
			paid, a.At = next, int64(leaves*1e9)
			passed = append(passed, a)
		}
	}
	return passed
}

func capture(t *testing.T, random *rand.Rand, sent []arrivals.Arrival) *arrivals.Trace {
	for i := range sent {
		sent[i].At += random.Int64N(10_000)
	}
	b := arrivals.NewBuilder()
	b.Add(sent)
	log, err := b.Log(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return &arrivals.Trace{Log: log, Tick: 1000}
}

func TestPacketsBehindATokenBucket(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		rate := 250e3 * math.Pow(50, random.Float64()) // 2 to 100 Mbit/s
		offered := stream(random, 1, 0, 10, rate*(0.2+0.4*random.Float64()), 1000, seed%2 == 0)
		for start := 1.0; start < 9; start += 3 {
			offered = append(offered, stream(random, 2, start, start+0.25+random.Float64(), rate*(1.2+2*random.Float64()), 1500, seed%3 == 0)...)
		}
		if c := InPackets(capture(t, random, slices.Clone(offered))); c != nil && c.Imposed {
			t.Errorf("seed %d: a ceiling in what was offered: %+v", seed, c)
		}
		bucket := 3000 + 0.02*rate*random.Float64()
		c := InPackets(capture(t, random, shape(offered, rate, bucket, 0.02+0.1*random.Float64())))
		if c == nil || !c.Imposed || math.Abs(c.Rate/rate-1) > 0.01 {
			t.Errorf("seed %d: got %+v behind a shaper of %g", seed, c, rate)
		}
	}
}

func TestLevelTrafficIsNotHeldDown(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 2))
		var sent []arrivals.Arrival
		for tag := range uint32(1 + seed%5) {
			sent = append(sent, stream(random, tag, 0, 3, 1e5*math.Pow(100, random.Float64()), float64(200+random.IntN(1300)), seed%2 == 0)...)
		}
		if c := InPackets(capture(t, random, sent)); c != nil && c.Imposed {
			t.Errorf("seed %d: %+v", seed, c)
		}
	}
}

func TestABurstOnASteadyStreamShowsThatThereIsRoom(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	sent := append(stream(random, 1, 0, 2, 5e6, 1500, false), stream(random, 2, 1, 1.03, 5e6, 1500, false)...)
	if c := InPackets(capture(t, random, sent)); c != nil {
		t.Errorf("%+v", c)
	}
}

func TestTotals(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 3))
		noise := 0.1 * random.Float64()
		free, clipped, onOff := make([]float64, 2016), make([]float64, 2016), make([]float64, 2016)
		for i := range free {
			free[i] = 1e6 * (1.2 + math.Sin(2*math.Pi*float64(i)/288)) * (1 + noise*random.NormFloat64())
			clipped[i] = min(free[i], 1.8e6*(1+0.001*random.NormFloat64()))
			onOff[i] = 1e5 + 1e6*float64(i/50%2)
		}
		if c := InTotals(clipped, 1); c == nil || !c.Imposed || math.Abs(c.Rate/1.8e6-1) > 0.01 {
			t.Errorf("seed %d: got %+v for clipped totals", seed, c)
		}
		for _, values := range [][]float64{free, onOff} {
			if c := InTotals(values, 1); c != nil {
				t.Errorf("seed %d: %+v", seed, c)
			}
		}
	}
}
