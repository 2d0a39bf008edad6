package lindley

import (
	"flag"
	"math"
	"slices"
	"testing"

	"mfq/model"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

// The property tests are seeded; -rapid.seed gives them another.
var _ = flag.Set("rapid.seed", "1")

func run(t testing.TB, text string, slots int) []float64 {
	spec, err := model.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	x, err := spec.Generate(t.Context(), slots, 1)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func plainLengths(x []float64, service float64) []float64 {
	lengths := make([]float64, len(x))
	q := 0.0
	for k := range x {
		q = math.Max(0, q+(x[k]-service))
		lengths[k] = q
	}
	return lengths
}

func TestReplayByHand(t *testing.T) {
	x := []float64{5, 0, 0, 1, 4, 3, 0, 0} // at service 2: 3 1 0 0 2 3 1 0
	if above, got := Overflow(x, 2, 2); above != 2.0/8 || got != 2.0/13 {
		t.Errorf("Overflow = %g, %g", above, got)
	}
	if got := Longest(x, 2, 5); !slices.Equal(got, []BusyPeriod{{4, 7, 3}, {0, 2, 3}}) {
		t.Errorf("busy periods = %v", got)
	}
	if d := ReplayAt(x, 2, []int{1, 4}); d.Above(0) != 0.5 || d.Longest != 3 {
		t.Errorf("on arrival: P[Q > 0] = %g, longest %g", d.Above(0), d.Longest)
	}
	peaks := []float64{10, -9, 4, -9, 8, -9, 3, -9, 6, -9, 9}
	if _, got := Replay(peaks, 1).Examine(peaks); got != 3 {
		t.Errorf("the fifth highest peak is %g, want 3", got)
	}
}

func TestFastReplayMatchesThePlainOne(t *testing.T) {
	long := run(t, "cascade-beta:alpha=4", 1<<18)
	rapid.Check(t, func(r *rapid.T) {
		x := long[:rapid.SampledFrom([]int{1, 2, 7, 101, 5003, splitSlots + 5}).Draw(r, "slots")]
		service := stat.Mean(x, nil) / rapid.Float64Range(0.05, 1.3).Draw(r, "load")
		prob := math.Pow(10, -rapid.Float64Range(0.1, 6).Draw(r, "decades"))
		lengths := plainLengths(x, service)
		slices.Sort(lengths)
		want := lengths[len(x)-1-int(prob*float64(len(x))+1e-7)]

		d := Replay(x, service)
		peaks := make([]float64, EvidenceEpisodes+1)
		for _, q := range plainLengths(x, service) {
			peaks[len(peaks)-1] = max(peaks[len(peaks)-1], q)
			if q == 0 {
				peaks = append(peaks, 0)
			}
		}
		slices.Sort(peaks)
		if got, evidence := d.Examine(x, prob); got[0] != want || evidence != peaks[len(peaks)-EvidenceEpisodes] {
			r.Fatalf("quantile %g, want %g; evidence %g, want %g", got, want, evidence, peaks[len(peaks)-EvidenceEpisodes])
		}
		if got := d.Level(prob); math.Abs(got-want) > 0.016*want {
			r.Fatalf("level %g, want %g", got, want)
		}
		if d.Longest != lengths[len(x)-1] || math.Abs(d.Mean-stat.Mean(lengths, nil)) > 0.01*d.Mean {
			r.Fatalf("longest %g, mean %g", d.Longest, d.Mean)
		}
		var limited, turnedAway float64
		for _, work := range x {
			limited = math.Max(0, limited+(work-service))
			turnedAway, limited = turnedAway+math.Max(0, limited-want/2), math.Min(limited, want/2)
		}
		shareAbove := func(b float64) float64 {
			return float64(floats.Count(func(q float64) bool { return q > b }, lengths)) / float64(len(x))
		}
		share := shareAbove(want / 2)
		if above, lost := Overflow(x, service, want/2); above != share || math.Abs(lost-turnedAway/floats.Sum(x)) > 1e-12 {
			r.Fatalf("overflow %g and loss %g, want %g and %g", above, lost, share, turnedAway/floats.Sum(x))
		}
		if above, lost := d.Overflow(x, want/2); above != share || math.Abs(lost-turnedAway/floats.Sum(x)) > 1e-12 {
			r.Fatalf("from blocks, overflow %g and loss %g, want %g and %g", above, lost, share, turnedAway/floats.Sum(x))
		}
		most, least := shareAbove(want*0.98), shareAbove(want*1.02)
		if got := d.Above(want); got > most*(1+1e-12) || got < least*(1-1e-12) {
			r.Fatalf("P[Q > %g] = %g, want %g to %g", want, got, least, most)
		}
	})
}

func TestTheVectorLoopsMatchThePortableOnes(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		unit := rapid.SampledFrom([]float64{1e-300, 1e-9, 1, 1e12, 1e290}).Draw(r, "unit")
		work := rapid.OneOf(rapid.Float64Range(-3, 9), rapid.SampledFrom([]float64{0, 1, 2, 3, 1 + 0x1p-52, 1e15}))
		x := rapid.SliceOfN(work, lanes, 200).Draw(r, "x")
		floats.Scale(unit, x)
		d, fast, plain := newDistribution(len(x), unit), new(tally), new(tally)
		fast.ends[1], plain.ends[1] = unit, unit
		fast.advance(d, x, len(x)/lanes, len(x)/lanes)
		plain.advancePortable(d, x, len(x)/lanes, len(x)/lanes)
		if *fast != *plain {
			r.Fatalf("ends %v and %v, longest %g and %g, or the counts differ", fast.ends, plain.ends, fast.longest, plain.longest)
		}
		var one, other queuePairs
		n := len(x) / lanes
		parts := [lanes][]float64{x[:n], x[n:][:n], idle[:n], x[3*n:][:n]}
		buffer := unit * rapid.SampledFrom([]float64{0, 1, 7.5, math.Inf(1)}).Draw(r, "buffer")
		one.advance(&parts, unit, buffer)
		other.advancePortable(&parts, unit, buffer)
		if one != other {
			r.Fatalf("pairs %v and %v", one, other)
		}
	})
}

func BenchmarkReplay(b *testing.B) {
	x := run(b, "cascade-beta", 1<<20)
	for b.Loop() {
		Replay(x, 2).Above(100)
	}
}
