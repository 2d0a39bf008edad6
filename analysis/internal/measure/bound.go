package measure

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/analysis/scaling"
	"mfq/model"
)

// boundFamilies are the three laws of Gao and Rubin's Fig. 9, each from narrow to wide.
var boundFamilies = []struct {
	spec, param string
	values      []float64
}{
	{"cascade-exp", "alpha", []float64{30, 15, 11, 8, 6, 4, 2, 1}},
	{"cascade-gauss", "alpha", []float64{100, 50, 25, 15, 10, 6, 3, 1}},
	{"cascade-pd:p=0.2", "d", []float64{0.1, 0.2, 0.27, 0.32, 0.37, 0.42, 0.46, 0.5}},
}

// The runs have the paper's 18 levels. H is read where there are 64 blocks or more.
const boundSlots, boundScale = 1 << 18, 1 << 12

// HurstBound measures the H of cascades beside the bound on it. Seed gives each run its own.
func HurstBound(ctx context.Context, seed func(run int) uint64) (*study.HurstBound, error) {
	b := &study.HurstBound{Bound: study.CascadeFamily{SecondMoment: floats.Span(make([]float64, 20), 1.0/4, 1.0/3)}}
	for _, square := range b.Bound.SecondMoment {
		b.Bound.H = append(b.Bound.H, -math.Log2(square)/2)
	}
	x, run := make([]float64, boundSlots), 0
	for _, law := range boundFamilies {
		spec, err := model.Parse(law.spec)
		if err != nil {
			return nil, err
		}
		family := study.CascadeFamily{Model: spec.Model.Name}
		for _, value := range law.values {
			process := spec.With(law.param, value).Build(boundSlots)
			if err := process.Fill(ctx, x, seed(run)); err != nil {
				return nil, err
			}
			run++
			variances, err := scaling.VarianceTime(x)
			if err != nil {
				return nil, err
			}
			h, err := variances.Hurst(1, boundScale)
			if err != nil {
				return nil, err
			}
			squares := process.LogMoments(2) // each split multiplies E K² by E r²
			family.SecondMoment, family.H = append(family.SecondMoment, math.Exp(squares[0]-squares[1])), append(family.H, h)
		}
		b.Families = append(b.Families, family)
	}
	return b, nil
}
