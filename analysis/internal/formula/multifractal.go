package formula

import (
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/traffic"
)

func multifractalPredictor(bounds traffic.MomentBounds, err error) (predictor, error) {
	if err != nil {
		return predictor{}, err
	}
	return predictor{Multifractal: bounds,
		Tail: func(service, buffer float64) float64 { return bounds.Lesser(service, buffer).Tail(service, buffer) },
		Scale: func(service, buffer float64) float64 {
			return bounds.Lesser(service, buffer).CriticalScale(service, buffer)
		},
	}, nil
}

func multifractalMethod(t *traffic.Source, j *stage.Job) (predictor, error) {
	bounds := t.Bounds(j, j.Fit)
	return multifractalPredictor(bounds.Value, bounds.Err)
}
