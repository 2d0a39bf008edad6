package steady

import (
	"context"
	"math"
	"testing"

	"mfq/analysis/sizing"
	"mfq/model"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	t.Logf("%s: %.4g against %.4g", what, got, want)
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s is %.4g, not within %g of %.4g", what, got, tolerance, want)
	}
}

func sampled(g FGN, service float64) *Tail {
	p, _ := g.Profile(context.Background(), service)
	return g.Tail(p, service)
}

// The values come from an independent NumPy calculation.
func TestFGNMatchesReference(t *testing.T) {
	if testing.Short() {
		t.Skip("slow, and only numerical")
	}
	for _, c := range []struct{ h, mean, sd, load, b, want float64 }{
		{0.8, 10, 5, 0.99, 1e5, 0.70}, {0.8, 10, 5, 0.95, 3e4, 0.17}, {0.8, 10, 5, 0.7, 1e3, 4.7e-5},
		{0.8, 10, 5, 0.7, 1e4, 5.4e-11}, {0.7, 7, 7, 0.7, 100, 0.042}, {0.7, 7, 7, 0.7, 5000, 7.8e-13},
	} {
		for seed := range uint64(4) {
			near(t, "the tail", sampled(NewFGN(c.mean, c.sd, c.h, seed), c.mean/c.load).At(c.b), c.want, 0.15)
		}
	}
}

// With H = ½ the queue is a Gaussian random walk, for which Siegmund gives the tail and the mean.
func TestFGNMatchesRandomWalk(t *testing.T) {
	const headroom = 0.1
	tail := sampled(NewFGN(10, 1, 0.5, 1), 10+headroom)
	for _, b := range []float64{2, 10, 50, 135} {
		near(t, "the tail", tail.At(b), math.Exp(-2*headroom*(b+0.5826)), 0.15)
	}
	near(t, "the mean", tail.Mean, 1/(2*headroom)-0.5826+headroom/4, 0.08)
}

func TestFGNDoesNotDependOnTheGrid(t *testing.T) {
	for _, h := range []float64{0.3, 0.65, 0.9} {
		coarse := NewFGN(10, 5, h, 1)
		fine := FGN{10, 5, h, newNormals(1, 5*gridScales)}
		for _, depth := range []float64{1.5, 5} {
			b := coarse.bufferAt(0.2, depth)
			got, _ := coarse.union(0.2, b)
			want, _ := fine.union(0.2, b)
			near(t, "the tail", got, want, 0.25)
		}
	}
}

func TestFGNIsMonotoneAndSmooth(t *testing.T) {
	if testing.Short() {
		t.Skip("slow, and only numerical")
	}
	for _, h := range []float64{0.05, 0.5, 0.8, 0.99} {
		for _, service := range []float64{10.001, 12, 1000} {
			tail, last := sampled(NewFGN(10, 5, h, 1), service), 1.0
			for b := 1e-3; b < 1e30; b *= 1.1 {
				p := tail.At(b)
				if !(p >= 0 && p <= last*(1+1e-9)) || math.IsNaN(tail.Mean) {
					t.Fatalf("H = %g, c = %g: the tail goes from %g to %g at %g, with mean %g", h, service, last, p, b, tail.Mean)
				}
				last = p
			}
		}
	}
	near(t, "after a small step", sampled(NewFGN(10, 5, 0.8001, 1), 14).At(1000), sampled(NewFGN(10, 5, 0.8, 1), 14).At(1000), 0.03)
}

func TestFGNSizes(t *testing.T) {
	g := NewFGN(10, 5, 0.8, 1)
	a, _ := g.Solve(t.Context(), sizing.Target{Prob: 1e-3, Service: 10 / 0.95})
	near(t, "the buffer", a.Buffer, 1.6e6, 0.1)
	a, _ = g.Solve(t.Context(), sizing.Target{Prob: 4.7e-5, Buffer: 1000})
	near(t, "the capacity", a.Service, 10/0.7, 0.005)
}

func streamOf(t *testing.T, text string, seed uint64) Stream {
	spec, err := model.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	p := spec.Build(1 << 16)
	s := Stream{Mean: p.Mean, Piece: 1 << 16, Fill: func(ctx context.Context, x []float64, index int) ([]float64, error) {
		return x, p.Fill(ctx, x, seed<<32+uint64(index))
	}}
	if p.Flows != nil {
		s.Alpha, s.Rate = p.Flows.Alpha, p.Flows.Rate
	}
	return s
}

// Poisson arrivals served one a slot have E Q = ρ²/(2(1 − ρ)), and P[Q > 20] = 0.012 at ρ = 0.9.
func TestRunsMatchPoisson(t *testing.T) {
	if testing.Short() {
		t.Skip("slow, and only numerical")
	}
	for seed := range uint64(3) {
		s := streamOf(t, "poisson:mean=0.9", seed)
		tails, _ := s.Tails(t.Context(), 1<<22, 1)
		near(t, "the tail", tails[0].At(20), 0.012, 0.15)
		near(t, "the mean", tails[0].Mean, 4.05, 0.04)
		if tails[0].Reach < 20 || tails[0].MeanAtLeast {
			t.Errorf("the runs reach only %g", tails[0].Reach)
		}
		ladder, _ := s.Ladder(t.Context(), 1<<21, 8)
		a, limit, err := ladder.Capacity(sizing.Target{Prob: 0.012, Buffer: 20})
		near(t, "the capacity", a.Service, 1, 0.01)
		if limit != "" || err != nil {
			t.Errorf("the capacity is limited: %q, %v", limit, err)
		}
	}
}

func TestRunsKnowTheirLimits(t *testing.T) {
	tails, _ := streamOf(t, "poisson:mean=0.9999", 1).Tails(t.Context(), 1<<19, 1)
	if tail := tails[0]; tail.Reach > 1000 || !tail.MeanAtLeast {
		t.Errorf("near overload, the runs claim to reach %g with a mean of %g", tail.Reach, tail.Mean)
	}
	s := streamOf(t, "mginf:alpha=1.2,lambda=0.002", 1)
	tails, _ = s.Tails(t.Context(), 1<<19, 0.5)
	_, limit, _ := tails[0].Buffer(s.Mean, sizing.Target{Prob: 1e-3, Service: 0.5})
	if limit == "" || !math.IsInf(tails[0].Mean, 1) {
		t.Errorf("heavy tails gave a plain answer, and a mean of %g", tails[0].Mean)
	}
}

func BenchmarkProfile(b *testing.B) {
	for b.Loop() {
		sampled(NewFGN(10, 5, 0.8, 1), 10/0.95)
	}
}

// Of the time in Pareto connections longer than t, a share (t/piece)^(α − 1) is in those that outlast a piece.
func TestRunsEndWhereATenthOfTheTailIsCutShort(t *testing.T) {
	for _, alpha := range []float64{1.2, 1.25} {
		s := streamOf(t, "poisson:mean=0.9", 1)
		s.Alpha, s.Rate = alpha, 0.01
		tails, _ := s.Tails(t.Context(), 1<<19, 1)
		drainTime := tails[0].Reach / (1 - 0.9)
		near(t, "the share cut short", math.Pow(drainTime/float64(s.Piece), alpha-1), 0.1, 1e-9)
	}
}

func TestTheBandOfFGNHoldsWhatOtherSeedsGive(t *testing.T) {
	if testing.Short() {
		t.Skip("slow, and only numerical")
	}
	const seeds, service, buffer = 20, 10 / 0.7, 1000
	var tails []*Tail
	var mean float64
	for seed := range uint64(seeds) {
		tails = append(tails, sampled(NewFGN(10, 5, 0.8, seed), service))
		mean += tails[seed].At(buffer) / seeds
	}
	held := 0
	for _, tail := range tails {
		low, high := tail.Band(buffer)
		if p := tail.At(buffer); !(low < p && p < high && high < 1.3*low) {
			t.Errorf("the band around %g is %g to %g", p, low, high)
		}
		if low <= mean && mean <= high {
			held++
		}
	}
	if held < 16 {
		t.Errorf("%d of %d bands hold the mean of all", held, seeds)
	}
}
