package queue

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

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
	if share, episodes := Exceedance(x, 2, 1); share != 3.0/8 || episodes != 2 {
		t.Errorf("Exceedance = %g in %d episodes", share, episodes)
	}
	if got := Loss(x, 2, 2); got != 2.0/13 {
		t.Errorf("Loss = %g", got)
	}
	if got := LongestBusyPeriods(x, 2, 5); !slices.Equal(got, []BusyPeriod{{4, 7, 3}, {0, 2, 3}}) {
		t.Errorf("busy periods = %v", got)
	}
	if d := ReplayAt(x, 2, []int{1, 4}); d.Above(0) != 0.5 || d.Longest != 3 {
		t.Errorf("on arrival: P[Q > 0] = %g, longest %g", d.Above(0), d.Longest)
	}
	if got := Evidence([]float64{9, -9, 3, -9, 7, -9, 2, -9, 5, -9, 8}, 0); got != 3 {
		t.Errorf("the fifth highest peak is %g, want 3", got)
	}
}

func TestFastReplayMatchesThePlainOne(t *testing.T) {
	long := run(t, "cascade-beta:alpha=4", 1<<18, 1)
	rapid.Check(t, func(r *rapid.T) {
		x := long[:rapid.SampledFrom([]int{1, 2, 7, 101, 5003, splitSlots + 5}).Draw(r, "slots")]
		service := stat.Mean(x, nil) / rapid.Float64Range(0.05, 1.3).Draw(r, "load")
		prob := math.Pow(10, -rapid.Float64Range(0.1, 6).Draw(r, "decades"))
		lengths := plainLengths(x, service)
		slices.Sort(lengths)
		want := lengths[len(x)-1-int(prob*float64(len(x))+1e-7)]

		d := Replay(x, service)
		if got := d.Quantiles(x, prob)[0]; got != want {
			r.Fatalf("quantile %g, want %g", got, want)
		}
		if got := d.Level(prob); math.Abs(got-want) > 0.016*want {
			r.Fatalf("level %g, want %g", got, want)
		}
		if d.Longest != lengths[len(x)-1] || math.Abs(d.Mean-stat.Mean(lengths, nil)) > 0.01*d.Mean {
			r.Fatalf("longest %g, mean %g", d.Longest, d.Mean)
		}
		most, _ := Exceedance(x, service, want*0.98)
		least, _ := Exceedance(x, service, want*1.02)
		if got := d.Above(want); got > most*(1+1e-12) || got < least*(1-1e-12) {
			r.Fatalf("P[Q > %g] = %g, want %g to %g", want, got, least, most)
		}
	})
}

func TestTheVectorTallyMatchesThePortableOne(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		unit := rapid.SampledFrom([]float64{1e-300, 1e-9, 1, 1e12, 1e290}).Draw(r, "unit")
		work := rapid.OneOf(rapid.Float64Range(-3, 9), rapid.SampledFrom([]float64{0, 1, 2, 3, 1 + 0x1p-52, 1e15}))
		x := rapid.SliceOfN(work, 0, 200).Draw(r, "x")
		floats.Scale(unit, x)
		d, fast, plain := newDistribution(len(x), unit), new(tally), new(tally)
		fast.run(d, x)
		if plain.runPortable(d, x); *fast != *plain {
			r.Fatalf("ends %v and %v, longest %g and %g, or the counts differ", fast.ends, plain.ends, fast.longest, plain.longest)
		}
	})
}

func BenchmarkReplay(b *testing.B) {
	x := run(b, "cascade-beta", 1<<20, 1)
	for b.Loop() {
		Replay(x, 2).Above(100)
	}
}
