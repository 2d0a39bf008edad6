package engine

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
	"mfq/analysis/internal/whatif"
)

func withEverything(t *testing.T, line string) *study.Result {
	t.Helper()
	req := request(t, line)
	req.Wants.Peaks, req.Wants.Links, req.Wants.Buckets, req.Wants.Size = true, true, true, true
	return analyse(t, new(Engine), req)
}

// The values are from an independent calculation; a count may differ by 2, from ties.
func TestBellcorePackets(t *testing.T) {
	studytest.Numerical(t)
	for rate, want := range map[string][8]float64{
		"3M": {26.7593, 339.481, 475.293, 512.036, 24851, 1217, 1383910, 192135.5},
		"5M": {1.82891, 20.7712, 43.1704, 59.4984, 1106, 15, 16322, 38057.5},
	} {
		a := result(t, bellcore(t)+" --buffer 20ms,30000 --rate "+rate).Trace.Arrivals.Value
		for i, wait := range []float64{a.Wait.Mean, a.Wait.P99, a.Wait.P999, a.Wait.Longest} {
			near(t, "wait", 1e3*wait, want[i], 3e-6*want[i])
		}
		near(t, "late", float64(a.Table[0].Late), want[4], 2)
		near(t, "dropped", float64(a.Table[1].Dropped), want[5], 2)
		near(t, "bytes dropped", a.Table[1].DroppedWork, want[6], 0)
		near(t, "bucket", a.Bucket, want[7], 0.05)
	}

	r := withEverything(t, bellcore(t)+" --load 0.5 --buffer 1000,10000,100000")
	near(t, "mean queue", r.Trace.Queue.Value.Mean, 7519.579, 5e-4)
	for i, want := range []float64{0.664885, 0.292423, 0.036779} {
		near(t, "late work", r.Trace.Queue.Value.LateWork[i], want, 5e-7)
	}
	peaks := r.Trace.Peaks.Value
	if at := slices.Index(peaks.Windows, 1e-3); !slices.Equal(peaks.Work[at:at+5], []float64{2728, 13760, 93858, 539770, 2852798}) {
		t.Errorf("the peaks in %v are %v", peaks.Windows, peaks.Work)
	}
	near(t, "need", result(t, bellcore(t)+" --buffer 20ms --per arrival").Need.Value.Service*8/4e-3, 6043454, 1)
}

// written is a list of arrival times in seconds and sizes, in a file.
func written(t *testing.T, count int, arrival func(i int) (at, size float64)) string {
	var text strings.Builder
	text.WriteString("time,length\n")
	for i := range count {
		at, size := arrival(i)
		fmt.Fprintf(&text, "%.9f,%g\n", at, size)
	}
	path := filepath.Join(t.TempDir(), "packets.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func poissonPackets(t *testing.T, seed uint64, count int) string {
	random, at := rand.New(rand.NewPCG(seed, 3)), 0.0
	return written(t, count, func(int) (float64, float64) {
		at += random.ExpFloat64() / 1000
		return at, 1000
	})
}

func TestNoAnswerPerArrivalDependsOnTheSlot(t *testing.T) {
	studytest.Numerical(t)
	path := poissonPackets(t, 1, 5000)
	for _, target := range []string{"--prob 1e-2", "--prob 1e-6", "--loss 1e-3"} {
		line := path + " --rate 12M --buffer 5ms " + target
		fine, coarse := withEverything(t, line+" --slot 1ms"), withEverything(t, line+" --slot 100ms")
		near(t, "99% wait", coarse.Trace.Arrivals.Value.Wait.P99, fine.Trace.Arrivals.Value.Wait.P99, 1e-12)
		near(t, "dropped", float64(coarse.Trace.Arrivals.Value.AtTarget.Dropped), float64(fine.Trace.Arrivals.Value.AtTarget.Dropped), 0)
		a, b := fine.Lead().Value, coarse.Lead().Value
		near(t, target, b.Service/100, a.Service, 1e-6*a.Service)
		near(t, "its range", b.High/100, a.High, 1e-6*a.High)
		near(t, "buffer", coarse.Size.Value.Buffer.Value.Buffer, fine.Size.Value.Buffer.Value.Buffer, 1e-2)
	}
}

// Ten packets of 1,000 bytes come at once, each second. At 100 kB/s they wait 0, 10, … 90 ms.
func TestABurstShorterThanASlot(t *testing.T) {
	path := written(t, 1000, func(i int) (float64, float64) { return float64(i/10) + float64(i%10)*1e-9, 1000 })
	r := withEverything(t, path+" --slot 1s --rate 100kB/s --buffer 8000 --prob 0.1")
	a := r.Trace.Arrivals.Value
	near(t, "mean wait", a.Wait.Mean, 0.045, 1e-8)
	near(t, "longest wait", a.Wait.Longest, 0.09, 1e-7)
	near(t, "bucket", r.Bucket.Value.Depth, 10000, 1e-2)
	if a.AtTarget.Late != 100 || a.AtTarget.Dropped != 200 || r.Trace.Queue.Value.Losses[0] != 0 {
		t.Errorf("got %+v", a.AtTarget)
	}
	near(t, "buffer for all but a tenth", r.Size.Value.Buffer.Value.Buffer, 8000, 1e-2)

	// All but the last of each ten wait at most 20 ms if 8,000 bytes take that long.
	r = withEverything(t, path+" --slot 1s --buffer 20ms --prob 0.1")
	near(t, "need", r.Lead().Value.Service, 400e3, 1)
	if links := r.Links.Value; len(links) != 4 || links[1].Service != 2e6/8 || links[2].Service != 5e6/8 {
		t.Fatalf("the links are %+v", links)
	}
	slower := r.Links.Value[1] // a packet takes 4 ms
	near(t, "99% wait", slower.Wait99, 0.036, 1e-7)
	near(t, "late", slower.Late, 0.4, 0)
	near(t, "buffer", slower.Buffer.Value, 8000, 1e-2)

	if _, err := Size(context.Background(), request(t, path+" --buffer 500 --loss 0.1 --per arrival")); err == nil || !strings.Contains(err.Error(), "no rate is enough") {
		t.Errorf("a buffer smaller than a packet gives %v", err)
	}
}

// In M/D/1, P[V > b] = C·exp(−θb) far out, where λ(e^θ − 1) = θ with time in services (Crommelin).
func mD1Need(prob, packetsPerDelay float64) (load float64) {
	for load = 0.99; ; load -= 1e-4 {
		theta := 5.0
		for range 60 {
			theta -= (load*math.Expm1(theta) - theta) / (load*math.Exp(theta) - 1)
		}
		if (1-load)/(load*math.Exp(theta)-1)*math.Exp(-theta*packetsPerDelay/load) <= prob {
			return load
		}
	}
}

func TestTheDefaultLooksPastTheArrivals(t *testing.T) {
	studytest.Numerical(t)
	truth := 1000 / mD1Need(1e-7, 5) // bytes a millisecond
	var byDefault, byReplay float64
	const seeds = 8
	for seed := range uint64(seeds) {
		line := poissonPackets(t, seed, 10000) + " --slot 1ms --buffer 5ms --per arrival"
		need := func(flags string) float64 {
			r, err := Size(context.Background(), request(t, line+flags))
			if err != nil {
				t.Fatal(err)
			}
			return r.Need.Value.Service
		}
		needs := []float64{need(" --prob 1e-3"), need(" --prob 1e-4"), need(" --prob 5e-5"), need(" --prob 1e-7")}
		replay := need(" --prob 1e-7 --method replay")
		if !slices.IsSorted(needs) || needs[3] <= replay || needs[0] != need(" --prob 1e-3 --method replay") {
			t.Errorf("seed %d: the needs are %v, and replay's is %g", seed, needs, replay)
		}
		byDefault, byReplay = byDefault+needs[3]/truth/seeds, byReplay+replay/truth/seeds
	}
	t.Log(byDefault, byReplay)
	if math.Abs(byDefault-1) > 0.1 || byReplay > 0.85 {
		t.Errorf("the default gives %.2f of the true need, and replay %.2f", byDefault, byReplay)
	}
}

// At 2 a slot the queue holds 3 1 0 0 2 3 1 0, so 2 + 1 + 2 of the 13 arrive above 1.
func TestSlotsCountLateWork(t *testing.T) {
	req := study.Request{Scenario: scenario(t, "--rate 2/slot --buffer 1"), Trace: series(5, 0, 0, 1, 4, 3, 0, 0), Effort: study.Final, Wants: study.Wants{Table: true}}
	q := analyse(t, new(Engine), req).Trace.Queue.Value
	near(t, "late work", q.LateWork[0], 5.0/13, 1e-12)
	near(t, "mean queue", q.Mean, 10.0/8, 1e-12)
	req.Scenario = scenario(t, "--rate 2/slot --per arrival --prob 0.2")
	r, _ := Size(context.Background(), req)
	near(t, "buffer", r.Need.Value.Buffer, 1.8, 1e-6) // 1.2 + 0.2 + 1.2 = 0.2 × 13
}

func TestWhatIfsMoveArrivalsAsTheyMoveSlots(t *testing.T) {
	req := request(t, poissonPackets(t, 1, 9000)+" --slot 10ms")
	trace := req.Trace
	for _, w := range []whatif.Change{{Grow: 2, Copies: 1, Shuffle: 0}, {Grow: 1, Copies: 3, Shuffle: 0}, {Grow: 1, Copies: 1, Shuffle: 7}, {Grow: 0.5, Copies: 70, Shuffle: 1}, {Grow: 1, Copies: 1, Shuffle: 1 << 20}} {
		want, _ := w.Apply(context.Background(), trace.Values)
		got, err := w.ApplyToArrivals(context.Background(), trace.Arrivals, trace.Slot, len(want))
		if err != nil || got.Len() != 9000*w.Copies || !slices.Equal(got.Bin(got.Origin, int64(trace.Slot), len(want)), want) {
			t.Errorf("%+v differs; %v", w, err)
		}
	}
}

func TestACoarseClockIsDoubted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	path := written(t, 3000, func(i int) (float64, float64) { return float64(i / (5 + random.IntN(2)) / 2), 500 })
	for delay, doubted := range map[string]bool{"20ms": true, "30s": false} {
		if r := result(t, path+" --buffer "+delay); strings.Contains(strings.Join(r.Warnings, ""), "ticks only every 1 s") != doubted {
			t.Errorf("at %s: %q", delay, r.Warnings)
		}
	}
}

func TestThe95thPercentileOfFiveMinuteMeans(t *testing.T) {
	// Period k holds (k + 1) × 300 bytes. The 38th smallest of 40 whole periods is 38 bytes a second.
	path := written(t, 123, func(i int) (float64, float64) { return float64(100*i + i%3*i%7), float64(100 * (i/3 + 1)) })
	near(t, "from arrivals", withEverything(t, path).Trace.Peaks.Value.Rate95.Value, 38, 1e-9)
	x := make([]float64, 200)
	for k := range x {
		x[k] = float64(60 * (k/5 + 1))
	}
	p, _ := measure.SlotPeaks(x, 60e9)
	near(t, "from slots", p.Rate95.Value, 38, 1e-9)
	p, _ = measure.SlotPeaks(x[:99], 60e9)
	if p.Rate95.OK() {
		t.Error("19 periods are too few")
	}
}

func TestPacketsOpenNearTheirNeed(t *testing.T) {
	path := written(t, 1000, func(i int) (float64, float64) { return float64(i/10*9) + float64(i%10)*1e-9, 1000 })
	for flags, want := range map[string]string{"": "--rate 3.6Mbit/s --delay 20ms", " --load 0.3": "--load 0.3 --delay 20ms", " --buffer 1s": "--rate 72kbit/s --buffer 1s"} {
		req := request(t, path+flags)
		if got := Opening(context.Background(), req.Scenario, req.Trace).Command(); got != path+" "+want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
