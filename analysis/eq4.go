package analysis

import (
	"errors"
	"math"
	"slices"

	"mfq/analysis/queue"
	"mfq/analysis/scaling"
)

// scalingForEq4 is a model's closed form, in the convention that suits the model,
// or else the measured function. centre is the mean if the moments are centred.
func (in inputs) scalingForEq4() (f scaling.Function, centre float64, err error) {
	centred := in.key.centred
	if p := in.forms; p != nil && p.LogMoments != nil && (in.job.Scenario.Moments == "" || p.Centred == centred) {
		f, centred = closedScaling(p, searchedOrders, in.key.lo, in.key.hi), p.Centred
	} else {
		measured := in.getMeasured(in.job, in.key)
		f, err = measured.Value, measured.Err
	}
	if centred {
		centre = in.expected
	}
	return f, centre, err
}

func eq4Predictor(m *queue.Multifractal, err error) (predictor, error) {
	if err != nil {
		return predictor{}, err
	}
	return predictor{tail: m.Tail, scale: m.CriticalScale, eq4: m}, nil
}

func multifractalMethod(in inputs) (predictor, error) {
	m := in.eq4.get(in.job, Glance, eq4Key{in.key, in.job.Scenario.Moments}, func() (*queue.Multifractal, error) {
		f, centre, err := in.scalingForEq4()
		if err != nil {
			return nil, err
		}
		return queue.NewMultifractal(f.Q, f.Tau0, f.LogC, centre)
	})
	return eq4Predictor(m.Value, m.Err)
}

type eq4Key struct {
	fitKey
	asked string
}

// monofractalVariant straightens τ₀ and keeps c(q) (Dang, Molnár and Maricza, Figs. 3 and 4).
func monofractalVariant(h float64) func(inputs) (predictor, error) {
	return func(in inputs) (predictor, error) {
		f, centre, err := in.scalingForEq4()
		if err != nil {
			return predictor{}, err
		}
		tau0 := make([]float64, len(f.Q))
		for i, q := range f.Q {
			tau0[i] = h * q
		}
		return eq4Predictor(queue.NewMultifractal(f.Q, tau0, f.LogC, centre))
	}
}

// momentVariant replaces unit fBm's ln c(q) above q = 2 by a(q − 2)(q + 15.51)
// (the same paper, Figs. 5 and 6, where it is printed as c(q)).
func momentVariant(a float64) func(inputs) (predictor, error) {
	return func(in inputs) (predictor, error) {
		if in.forms == nil || !in.forms.Centred {
			return predictor{}, errors.New("needs the fgn or wig model")
		}
		f := closedScaling(in.forms, searchedOrders, in.key.lo, in.key.hi)
		logC := slices.Clone(f.LogC)
		for i, q := range f.Q {
			if q > 2 {
				logC[i] = a*(q-2)*(q+15.51) + q/2*math.Log(in.forms.Variances[0])
			}
		}
		return eq4Predictor(queue.NewMultifractal(f.Q, f.Tau0, logC, in.expected))
	}
}
