package sizing

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"
)

const partCount = 8

func split(x []float64) []stretch {
	parts := make([]stretch, min(partCount, len(x)))
	for i := range parts {
		parts[i] = newStretch(x[i*len(x)/len(parts) : (i+1)*len(x)/len(parts)])
	}
	return parts
}

// WithRange adds to a, an answer to t by any method, its 90% range and warnings.
func (s *Sizer) WithRange(ctx context.Context, t Target, a Answer) (Answer, error) {
	whole, err := s.replayed(ctx, t)
	if err != nil {
		return Answer{}, err
	}
	parts := s.parts()
	logs := make([]float64, len(parts))
	offset := math.Abs(s.whole().mean) / 8
	err = inParallel(len(parts), func(i int) error {
		n, err := parts[i].need(ctx, t, coarseGrid, whole.value*0.8)
		logs[i] = math.Log(n.value + offset)
		return err
	})
	if err != nil {
		return Answer{}, err
	}
	value := t.solvedFor(a)
	a.Low, a.High = value, value
	if spread := stat.StdDev(logs, nil); spread > 0 {
		a.Low, a.High = value*math.Exp(-1.4*spread), value*math.Exp(1.4*spread)
	}
	return a, nil
}
