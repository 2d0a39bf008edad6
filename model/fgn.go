package model

import (
	"context"
	"math"
	"sync"
)

// fgn is exact fractional Gaussian noise, by circulant embedding.
var fgn = &Model{
	Name:    "fgn",
	Summary: "fractional Gaussian noise: the increments of fBm, monofractal",
	Formula: "norros",
	Params:  []Param{hurstParam, sdParam, meanParam(7)},
	build: func(s Spec, slots int) *Process {
		mean, sd, h := s.Get("mean"), s.Get("sd"), s.Get("H")
		process := gaussianProcess(mean, targetVariances(s, LevelsFor(slots)))
		process.Hurst, process.Cost = h, 50
		process.generate = func(ctx context.Context, out []float64, seed uint64) error {
			e, err := embeddingFor(ctx, h, 1<<LevelsFor(len(out)))
			if err != nil {
				return err
			}
			return e.sample(ctx, out, mean, sd, stream(seed))
		}
		return process
	},
}

// An embedding holds the standard deviations of the Fourier coefficients of a
// circulant process of 2n slots whose first n are unit fGn.
type embedding struct {
	h       float64
	gain    []float64 // frequencies 0 to n − 1, in bit-reversed order
	nyquist float64
}

// recent keeps the last two embeddings: a short preview and the full run.
var recent struct {
	sync.Mutex
	list [2]*embedding
}

func embeddingFor(ctx context.Context, h float64, n int) (*embedding, error) {
	recent.Lock()
	list := recent.list
	recent.Unlock()
	for _, e := range list {
		if e != nil && e.h == h && len(e.gain) == n {
			return e, nil
		}
	}
	e, err := embed(ctx, h, n)
	if err == nil {
		recent.Lock()
		recent.list = [2]*embedding{e, recent.list[0]}
		recent.Unlock()
	}
	return e, err
}

// fgnCovariance is ½(|k+1|^2H − 2k^2H + |k−1|^2H). At long lags that difference
// cancels to noise, so its series takes over.
func fgnCovariance(h float64, lag int) float64 {
	k, e := float64(lag), 2*h
	if lag < 64 {
		return (math.Pow(k+1, e) - 2*math.Pow(k, e) + math.Pow(math.Abs(k-1), e)) / 2
	}
	x := 1 / (k * k)
	series := 1 + (e-2)*(e-3)/12*x*(1+(e-4)*(e-5)/30*x)
	return h * (e - 1) * math.Exp((e-2)*math.Log(k)) * series
}

func embed(ctx context.Context, h float64, n int) (*embedding, error) {
	prepareFFT()
	e := &embedding{h: h, gain: make([]float64, n)}
	covariance := e.gain
	err := inChunks(ctx, n, 4096, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			covariance[k] = fgnCovariance(h, k)
		}
	})
	if err != nil {
		return nil, err
	}
	row := func(k int) float64 {
		if k == n {
			return fgnCovariance(h, n)
		}
		return covariance[min(k, 2*n-k)]
	}
	z := make([]complex128, n)
	for k := range z {
		z[k] = complex(row(2*k), row(2*k+1))
	}
	forwardFFT(z, 0)

	// Unpack the real transform. A complex coefficient has half its variance in each part.
	scale := 1 / float64(2*n)
	e.gain[0] = math.Sqrt(max(0, real(z[0])+imag(z[0])) * scale)
	e.nyquist = math.Sqrt(max(0, real(z[0])-imag(z[0])) * scale)
	for p := 1; p < n; p++ {
		a, b, w := z[p], z[mirror(p)], twiddle(p)
		eigenvalue := (real(a) + real(b) + real(w)*(imag(a)+imag(b)) - imag(w)*(real(a)-real(b))) / 2
		e.gain[p] = math.Sqrt(max(0, eigenvalue) * scale / 2)
	}
	return e, ctx.Err()
}

// sample draws a Hermitian spectrum and inverts it, with even and odd slots packed
// as the two parts of one complex transform of half the length.
func (e *embedding) sample(ctx context.Context, out []float64, mean, sd float64, random stream) error {
	normal := normalTable()
	coefficient := func(p int) complex128 {
		return complex(e.gain[p]*normal.signed(random.at(2*p)), e.gain[p]*normal.signed(random.at(2*p+1)))
	}
	z := make([]complex128, len(e.gain))
	level, flip := e.gain[0]*normal.signed(random.at(0)), e.nyquist*normal.signed(random.at(1))
	z[0] = complex(level+flip, level-flip)
	z[1] = 2 * conjugate(coefficient(1))
	err := inChunks(ctx, len(z)/2, 4096, func(lo, hi int) {
		for half := max(1, lo); half < hi; half++ {
			p := 2 * half // its mirror is odd, so each pair is met once
			q := mirror(p)
			a, b := coefficient(p), conjugate(coefficient(q))
			odd := timesI(twiddle(p) * (a - b))
			z[p], z[q] = a+b+odd, conjugate(a+b-odd)
		}
	})
	if err != nil {
		return err
	}
	inverseFFT(z, 0)
	for k := range out {
		if k%2 == 0 {
			out[k] = mean + sd*real(z[k/2])
		} else {
			out[k] = mean + sd*imag(z[k/2])
		}
	}
	return ctx.Err()
}
