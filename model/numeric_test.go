package model

import (
	"context"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// drawAt is the draw whose lower-tail probability is u.
func drawAt(u float64) uint64 { return uint64(u*(2<<tableOctaves)) << (64 - tableOctaves) }

func TestTablesMatchTheExactLawFarIntoTheTail(t *testing.T) {
	for _, u := range []float64{1e-9, 1e-6, 1e-3, 0.0371, 0.26, 0.4999} {
		for _, shape := range [][2]float64{{0.1, 0.1}, {0.5, 40}, {40, 0.5}, {1, 1}, {15, 15}, {3000, 3000}} {
			r := betaTable(shape[0], shape[1]).lower(drawAt(u))
			if got := mathext.RegIncBeta(shape[0], shape[1], r); math.Abs(got/u-1) > 2e-3 {
				t.Errorf("Beta%v: the draw for %g has probability %g", shape, u, got)
			}
		}
		if got := distuv.UnitNormal.CDF(normalTable().lower(drawAt(u))); math.Abs(got/u-1) > 1e-3 {
			t.Errorf("normal: the draw for %g has probability %g", u, got)
		}
	}
}

func TestFFTMatchesGonum(t *testing.T) {
	prepareFFT()
	for _, n := range []int{2, 4, 8, 512, 1 << 17} {
		x := make([]complex128, n)
		for k := range x {
			x[k] = complex(uniform(stream(1).at(k)), uniform(stream(2).at(k)))
		}
		want := fourier.NewCmplxFFT(n).Coefficients(nil, x)
		z := append([]complex128(nil), x...)
		forwardFFT(z, 0)
		for p := range z {
			if k := bits.Reverse(uint(p)) >> (bits.UintSize - LevelsFor(n)); cmplx.Abs(z[p]-want[k]) > 1e-7 {
				t.Fatalf("n = %d: coefficient %d is %v, want %v", n, k, z[p], want[k])
			}
		}
		inverseFFT(z, 0)
		for k := range z {
			if cmplx.Abs(z[k]/complex(float64(n), 0)-x[k]) > 1e-12 {
				t.Fatalf("n = %d: the inverse is wrong at %d", n, k)
			}
		}
	}
}

func TestFGNHasItsCovarianceAtEveryLag(t *testing.T) {
	const slots, runs, h = 8, 60000, 0.8
	p := mustParse(t, "fgn:H=0.8,sd=1,mean=1").Build(slots)
	var sums [slots][slots]float64
	x := make([]float64, slots)
	for seed := range uint64(runs) {
		if err := p.Fill(context.Background(), x, seed); err != nil {
			t.Fatal(err)
		}
		for i := range x {
			for j := range i + 1 {
				sums[i][j] += (x[i] - 1) * (x[j] - 1) / runs
			}
		}
	}
	for i := range x {
		for j := range i + 1 {
			if want := fgnCovariance(h, i-j); math.Abs(sums[i][j]-want) > 0.02 {
				t.Errorf("Cov(x%d, x%d) = %.3f, want %.3f", i, j, sums[i][j], want)
			}
		}
	}
	// Python's decimal module at 50 digits.
	if got := fgnCovariance(h, 64); math.Abs(got/0.09094403019380845-1) > 1e-12 {
		t.Errorf("covariance at lag 64 = %.15g", got)
	}
}

func BenchmarkFFT(b *testing.B) {
	prepareFFT()
	z := make([]complex128, 1<<20)
	b.Run("own", func(b *testing.B) {
		for b.Loop() {
			inverseFFT(z, 0)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		plan := fourier.NewCmplxFFT(len(z))
		for b.Loop() {
			plan.Sequence(z, z)
		}
	})
}

func BenchmarkBetaDraw(b *testing.B) {
	var sum float64
	b.Run("table", func(b *testing.B) {
		table := betaTable(15, 15)
		for i := 0; b.Loop(); i++ {
			sum += table.lower(stream(1).at(i))
		}
	})
	b.Run("gonum", func(b *testing.B) {
		law := distuv.Beta{Alpha: 15, Beta: 15, Src: rand.NewPCG(1, 1)}
		for b.Loop() {
			sum += law.Rand()
		}
	})
}

func BenchmarkBetaTable(b *testing.B) {
	b.Run("own", func(b *testing.B) {
		for b.Loop() {
			betaTable(15, 15)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			tabulate(distuv.Beta{Alpha: 15, Beta: 15}.Quantile)
		}
	})
}
