package fifo

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mfq/internal/arrivals"
)

// plain is the definition: what each arrival finds, and which of them the buffer drops.
func plain(all []arrivals.Arrival, rate, buffer float64) (found []float64, dropped int, droppedWork float64) {
	backlog := 0.0
	for i, a := range all {
		backlog = max(0, backlog-rate*float64(a.At-all[max(0, i-1)].At)/1e9)
		found = append(found, backlog)
		if backlog+a.Size > buffer {
			dropped, droppedWork = dropped+1, droppedWork+a.Size
		} else {
			backlog += a.Size
		}
	}
	return found, dropped, droppedWork
}

// bursty is about 1,000 arrivals a second, in spells of changing pace, on a clock of some tick.
func bursty(random *rand.Rand, n int) (all []arrivals.Arrival) {
	at, pace, tick := 0.0, 1.0, []int64{1, 1e3, 1e7}[random.IntN(3)]
	for range n {
		if random.IntN(300) == 0 {
			pace = math.Exp(random.NormFloat64() - 0.5)
		}
		at += 1e6 * pace * random.ExpFloat64()
		all = append(all, arrivals.Arrival{At: int64(at) / tick * tick, Size: float64(40 + random.IntN(1461))})
	}
	return all
}

func logOf(t testing.TB, all []arrivals.Arrival) *arrivals.Log {
	b := arrivals.NewBuilder()
	b.Add(all)
	l, err := b.Log(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Abs(want)+1e-7) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func eachCase(t *testing.T, check func(all []arrivals.Arrival, r *Replay, random *rand.Rand)) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		all := bursty(random, 1+random.IntN([]int{10, 30000}[min(1, seed%4)]))
		r, err := Run(context.Background(), logOf(t, all), 770e3*math.Exp(3*random.Float64()-0.3))
		if err != nil {
			t.Fatal(err)
		}
		check(all, r, random)
		if t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func TestTheReplayIsThePlainRecursion(t *testing.T) {
	eachCase(t, func(all []arrivals.Arrival, r *Replay, random *rand.Rand) {
		found, _, _ := plain(all, r.Rate, math.Inf(1))
		sum, depth := 0.0, 0.0
		for i, v := range found {
			sum, depth = sum+v, max(depth, v+all[i].Size)
		}
		sorted, n := slices.Sorted(slices.Values(found)), len(all)
		levels := r.Levels(0.5, 1e-2, 1e-3, 0)
		near(t, "mean", r.Mean, sum/float64(n))
		near(t, "median", levels[0], sorted[n-1-n/2])
		near(t, "99%", levels[1], sorted[n-1-n/100])
		near(t, "99.9%", levels[2], sorted[n-1-n/1000])
		near(t, "longest", levels[3], sorted[n-1])
		near(t, "depth", r.Depth, depth)
		near(t, "depth alone", Depth(r.log, r.Rate), depth)

		for _, got := range r.Overflows(0, 1000, depth*random.Float64(), depth*0.9, depth*1.001) {
			want := Overflow{Buffer: got.Buffer, Late: countAbove(found, got.Buffer)}
			_, want.Dropped, want.DroppedWork = plain(all, r.Rate, got.Buffer)
			if got != want || r.Late(got.Buffer) != want.Late {
				t.Errorf("got %+v, want %+v", got, want)
			}
			if above := r.Above(got.Buffer) * float64(n); above < float64(countAbove(found, got.Buffer*1.02))-1e-6 || above > float64(countAbove(found, got.Buffer/1.02))+1e-6 {
				t.Errorf("the curve has %g late at %g, against %d", above, got.Buffer, want.Late)
			}
		}
	})
}

func plainPeriods(all []arrivals.Arrival, rate float64) (periods []Period) {
	found, _, _ := plain(all, rate, math.Inf(1))
	for i, v := range found {
		if v == 0 {
			periods = append(periods, Period{First: i})
		}
		p := &periods[len(periods)-1]
		p.End = i + 1
		if v+all[i].Size > p.Backlog {
			p.Peak, p.Backlog = i, v+all[i].Size
		}
	}
	return periods
}

func TestTheWorstBusyPeriods(t *testing.T) {
	eachCase(t, func(all []arrivals.Arrival, r *Replay, _ *rand.Rand) {
		want := plainPeriods(all, r.Rate)
		slices.SortStableFunc(want, func(a, b Period) int { return cmp.Compare(b.Backlog, a.Backlog) })
		got := r.Worst(7)
		if !slices.EqualFunc(got, want[:min(7, len(want))], func(a, b Period) bool {
			return a.First == b.First && a.Peak == b.Peak && a.End == b.End && math.Abs(a.Backlog-b.Backlog) < 1e-6
		}) {
			t.Errorf("got %v, want %v", got, want[:min(7, len(want))])
		}
	})
}

func TestNarrowedTrialsStayExact(t *testing.T) {
	eachCase(t, func(all []arrivals.Arrival, r *Replay, random *rand.Rand) {
		rate, buffer := r.Rate, 2000+r.Depth*random.Float64()/10
		// Each trial runs only the spans that the one before it marked.
		spans := map[bool]map[int]int{false: {0: len(all)}, true: {0: len(all)}}
		trial := func(finite bool) (count, episodes int) {
			marked := map[int]int{}
			for from, to := range spans[finite] {
				c, e := Trial(r.log.Reader(), from, to, rate, buffer, finite, func(from, to int) { marked[from] = to })
				count, episodes = count+c, episodes+e
			}
			spans[finite] = marked
			return count, episodes
		}
		for range 6 {
			found, _, _ := plain(all, rate, math.Inf(1))
			_, lost, _ := plain(all, rate, buffer)
			episodes := 0
			for _, p := range plainPeriods(all, rate) {
				episodes += min(1, countAbove(found[p.First:p.End], buffer))
			}
			late, lateEpisodes := trial(false)
			dropped, _ := trial(true)
			if got, want := [3]int{late, lateEpisodes, dropped}, [3]int{countAbove(found, buffer), episodes, lost}; got != want {
				t.Errorf("late, episodes and dropped are %v, want %v", got, want)
			}
			rate, buffer = rate*(1+random.Float64()/4), buffer*(1+random.Float64()/4)
		}
	})
}

func TestPeaksAreThoseOfEveryWindow(t *testing.T) {
	windows := []int64{1, 1e4, 1e6, 1e7, 1e9, 1e10, 1e12}
	eachCase(t, func(all []arrivals.Arrival, r *Replay, random *rand.Rand) {
		from, to := random.IntN(len(all))/3, len(all)-random.IntN(len(all))/3
		got, _ := r.log.Slice(from, to).Peaks(context.Background(), windows)
		for w, window := range windows {
			want, inside := 0.0, 0.0
			for i, k := from, from; i < to; inside, i = inside-all[i].Size, i+1 {
				for ; k < to && all[k].At < all[i].At+window; k++ {
					inside += all[k].Size
				}
				want = max(want, inside)
			}
			near(t, "peak", got[w], want)
		}
	})
}

// Seven requests a second, served at seven a second, leave nothing for the next second's to find.
func TestTiesAreNotLate(t *testing.T) {
	var all []arrivals.Arrival
	for i := range 7000 {
		all = append(all, arrivals.Arrival{At: int64(i/7) * 1e9, Size: 1})
	}
	r, _ := Run(context.Background(), logOf(t, all), 7)
	if got := r.Overflows(0, 6, 7); got[0].Late != 6000 || got[1].Late != 0 || got[1].Dropped != 1000 || got[2].Dropped != 0 {
		t.Errorf("got %+v", got)
	}
}

// Pollaczek and Khinchine: in M/D/1 the mean wait is ρ/(2(1 − ρ)) service times, and a share ρ waits at all.
func TestPoissonArrivalsWaitAsTheTextbookSays(t *testing.T) {
	for seed := range uint64(5) {
		random, all, at := rand.New(rand.NewPCG(seed, 2)), make([]arrivals.Arrival, 200000), 0.0
		for i := range all {
			at += 1e6 * random.ExpFloat64()
			all[i] = arrivals.Arrival{At: int64(at), Size: 600}
		}
		r, _ := Run(context.Background(), logOf(t, all), 1e6)
		if wait, share := r.Mean/r.Rate, r.Above(0); math.Abs(wait/(0.75*600e-6)-1) > 0.03 || math.Abs(share-0.6) > 0.01 {
			t.Errorf("the mean wait is %g, and %g wait", wait, share)
		}
	}
}

func BenchmarkMillion(b *testing.B) {
	l := logOf(b, bursty(rand.New(rand.NewPCG(2, 1)), 1e6))
	r, _ := Run(context.Background(), l, 3e6)
	for name, do := range map[string]func(){
		"run":       func() { _, _ = Run(context.Background(), l, r.Rate) },
		"waits":     func() { r.Levels(0.5, 1e-2, 1e-3, 0) },
		"overflows": func() { r.Overflows(20000) },
		"trial":     func() { Trial(l.Reader(), 0, l.Len(), r.Rate, 20000, false, func(int, int) {}) },
		"peaks":     func() { _, _ = l.Peaks(context.Background(), []int64{1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11}) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				do()
			}
		})
	}
}

func TestThePortableRecursionGivesTheSameBits(t *testing.T) {
	eachCase(t, func(_ []arrivals.Arrival, r *Replay, _ *rand.Rand) {
		for c := range r.log.Reader().Chunks(0, r.log.Len()) {
			copied := slices.Clone(c.Gap)
			last, highest := recurse(c.Gap, c.Size, r.Rate/1e9, 100)
			if l, h := recursePortable(copied, c.Size, r.Rate/1e9, 100); l != last || h != highest || !slices.Equal(copied, c.Gap) {
				t.Errorf("they end at %g and %g", l, last)
			}
		}
	})
}
