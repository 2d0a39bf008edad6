package engine

import (
	"errors"
	"math"
	"slices"

	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
	"mfq/analysis/scaling"
)

// scalingFunction is a model's closed form, in the convention that suits the model,
// or else the measured function. centre is the mean if the moments are centred.
func (t *traffic) scalingFunction(j *job) (f scaling.Function, centre float64, err error) {
	centred := j.fit.centred
	if p := t.forms; p != nil && p.LogMoments != nil && (j.Scenario.Moments == "" || p.Centred == centred) {
		f, centred = closedScaling(p, searchedOrders, j.fit.lo, j.fit.hi), p.Centred
	} else {
		measured := t.getMeasured(j, j.fit)
		f, err = measured.Value, measured.Err
	}
	if centred {
		centre = t.expected
	}
	return f, centre, err
}

func multifractalPredictor(m *queue.Multifractal, err error) (predictor, error) {
	if err != nil {
		return predictor{}, err
	}
	return predictor{tail: m.Tail, scale: m.CriticalScale, multifractal: m}, nil
}

func multifractalMethod(t *traffic, j *job) (predictor, error) {
	m := t.multifractal.get(j, study.Glance, multifractalKey{j.fit, j.Scenario.Moments}, func() (*queue.Multifractal, error) {
		f, centre, err := t.scalingFunction(j)
		if err != nil {
			return nil, err
		}
		return queue.NewMultifractal(f.Q, f.Tau0, f.LogC, centre)
	})
	return multifractalPredictor(m.Value, m.Err)
}

type multifractalKey struct {
	fitKey
	asked string
}

// monofractalVariant straightens τ₀ and keeps c(q) (Dang, Molnár and Maricza, Figs. 3 and 4).
func monofractalVariant(h float64) formula {
	return func(t *traffic, j *job) (predictor, error) {
		f, centre, err := t.scalingFunction(j)
		if err != nil {
			return predictor{}, err
		}
		tau0 := make([]float64, len(f.Q))
		for i, q := range f.Q {
			tau0[i] = h * q
		}
		return multifractalPredictor(queue.NewMultifractal(f.Q, tau0, f.LogC, centre))
	}
}

// momentVariant replaces unit fBm's ln c(q) above q = 2 by a(q − 2)(q + 15.51)
// (the same paper, Figs. 5 and 6, where it is printed as c(q)).
func momentVariant(a float64) formula {
	return func(t *traffic, j *job) (predictor, error) {
		if t.forms == nil || !t.forms.Centred {
			return predictor{}, errors.New("needs the fgn or wig model")
		}
		f := closedScaling(t.forms, searchedOrders, j.fit.lo, j.fit.hi)
		logC := slices.Clone(f.LogC)
		for i, q := range f.Q {
			if q > 2 {
				logC[i] = a*(q-2)*(q+15.51) + q/2*math.Log(t.forms.Variances[0])
			}
		}
		return multifractalPredictor(queue.NewMultifractal(f.Q, f.Tau0, logC, t.expected))
	}
}
