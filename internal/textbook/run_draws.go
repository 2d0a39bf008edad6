package textbook

import (
	"math"
	"math/rand/v2"
)

// draws has a stream for each purpose, so that turning one knob leaves the other numbers as they were.
type draws struct{ gaps, sizes, classes, balks stream }

type stream struct {
	*rand.Rand
	// Each gamma variate has a source of its own, so that one rejection more does not shift all later ones.
	source *rand.PCG
	one    *rand.Rand
}

func newDraws(seed uint64) draws {
	var key [32]byte
	for i := range 8 {
		key[i] = byte(seed >> (8 * i))
	}
	seeds := rand.NewChaCha8(key)
	next := func() stream {
		source := new(rand.PCG)
		return stream{rand.New(rand.NewPCG(seeds.Uint64(), seeds.Uint64())), source, rand.New(source)}
	}
	return draws{next(), next(), next(), next()}
}

// gamma has mean 1 and a coefficient of variation. The method is Marsaglia and Tsang's.
func (s *stream) gamma(cv float64) float64 {
	switch {
	case cv == 1:
		return s.ExpFloat64()
	case cv < 1e-9:
		return 1
	}
	s.source.Seed(s.Uint64(), s.Uint64())
	scale := cv * cv
	shape := 1 / scale
	boost := s.one.ExpFloat64()
	if shape < 1 {
		scale *= math.Exp(-boost / shape)
		shape++
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		x := s.one.NormFloat64()
		u := s.one.Float64()
		v := 1 + c*x
		v *= v * v
		if v > 0 && (u < 1-0.0331*x*x*x*x || math.Log(u) < x*x/2+d*(1-v+math.Log(v))) {
			return d * v * scale
		}
	}
}
