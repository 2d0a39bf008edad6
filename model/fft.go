package model

import (
	"math"
	"math/bits"
	"sync"
)

// These transforms leave the spectrum in bit-reversed order, which costs random
// coefficients nothing and saves the reordering pass. With that, and both cores,
// they are several times quicker than gonum's (see BenchmarkFFT).

const (
	twiddleBits  = 12
	parallelSize = 1 << 17
)

// twiddles factor exp(iπ·φ(k)), where φ mirrors k's bits about the binary point.
var twiddles [2][1 << twiddleBits]complex128

// prepareFFT must come before any transform. It is not done at start-up, which it would slow.
var prepareFFT = sync.OnceFunc(func() {
	for k := range twiddles[0] {
		angle := math.Pi * float64(bits.Reverse32(uint32(k))) / (1 << 32)
		for part := range twiddles {
			sin, cos := math.Sincos(math.Ldexp(angle, -part*twiddleBits))
			twiddles[part][k] = complex(cos, sin)
		}
	}
})

func twiddle(k int) complex128 {
	const mask = 1<<twiddleBits - 1
	return twiddles[0][k&mask] * twiddles[1][k>>twiddleBits&mask]
}

// mirror is where frequency n − k lies if k lies at p > 0.
func mirror(p int) int { return p ^ (1<<(bits.Len(uint(p))-1) - 1) }

func conjugate(z complex128) complex128 { return complex(real(z), -imag(z)) }
func timesI(z complex128) complex128    { return complex(-imag(z), real(z)) }

// forwardFFT transforms block number node of its level; the whole array is node 0.
func forwardFFT(z []complex128, node int) {
	a, b := z[:len(z)/2], z[len(z)/2:]
	w := conjugate(twiddle(node))
	for k := range a {
		turned := b[k] * w
		a[k], b[k] = a[k]+turned, a[k]-turned
	}
	if len(z) >= parallelSize {
		both(func() { forwardFFT(a, 2*node) }, func() { forwardFFT(b, 2*node+1) })
	} else if len(z) > 2 {
		forwardFFT(a, 2*node)
		forwardFFT(b, 2*node+1)
	}
}

// inverseFFT undoes forwardFFT, two levels at a time, without dividing by the length.
func inverseFFT(z []complex128, node int) {
	if len(z) == 2 {
		z[0], z[1] = z[0]+z[1], (z[0]-z[1])*twiddle(node)
		return
	}
	n := len(z) / 4
	if len(z) >= parallelSize {
		pair := func(i int) {
			inverseFFT(z[i*n:(i+1)*n], 4*node+i)
			inverseFFT(z[(i+1)*n:(i+2)*n], 4*node+i+1)
		}
		both(func() { pair(0) }, func() { pair(2) })
		both(func() { joinQuarters(z, node, 0, n/2) }, func() { joinQuarters(z, node, n/2, n) })
		return
	}
	for i := 0; n > 1 && i < 4; i++ {
		inverseFFT(z[i*n:(i+1)*n], 4*node+i)
	}
	joinQuarters(z, node, 0, n)
}

func joinQuarters(z []complex128, node, lo, hi int) {
	n := len(z) / 4
	a := z[lo:hi]
	b, c, d := z[n+lo:][:len(a)], z[2*n+lo:][:len(a)], z[3*n+lo:][:len(a)]
	w1 := twiddle(2 * node)
	w2 := w1 * w1
	w3 := w1 * w2
	for k := range a {
		sumAB, diffAB := a[k]+b[k], a[k]-b[k]
		sumCD, diffCD := c[k]+d[k], timesI(c[k]-d[k])
		a[k], b[k], c[k], d[k] = sumAB+sumCD, (diffAB+diffCD)*w1, (sumAB-sumCD)*w2, (diffAB-diffCD)*w3
	}
}

func both(first, second func()) {
	var wg sync.WaitGroup
	wg.Go(first)
	second()
	wg.Wait()
}
