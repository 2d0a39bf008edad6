package engine

import (
	"errors"

	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
	"mfq/analysis/scaling"
)

// scalingFunction is a model's closed form, in the convention that suits the model,
// or else the measured function. centre is the mean if the moments are centred.
func (t *traffic) scalingFunction(j *job, key fitKey) (f scaling.Function, centre float64, err error) {
	if p := t.forms; p != nil && p.LogMoments != nil && (key.either || p.Centred == key.centred) {
		f, key.centred = closedScaling(p, searchedOrders, key.lo, key.hi), p.Centred
	} else {
		measured := t.getMeasured(j, key)
		f, err = measured.Value, measured.Err
	}
	if key.centred {
		centre = t.expected
	}
	return f, centre, err
}

// A momentBound is eq. 4 from raw or from centred moments.
type momentBound struct {
	*queue.Multifractal
	centred bool
}

func (b momentBound) moments() string {
	if b.centred {
		return "centred"
	}
	return "raw"
}

// momentBounds holds one bound or both. Raw moments give a loose bound on smooth
// traffic, and centred ones on sparse traffic.
type momentBounds []momentBound

// lesser returns the lower bound, or the first if they are equal.
func (bounds momentBounds) lesser(service, buffer float64) momentBound {
	best := bounds[0]
	for _, b := range bounds[1:] {
		if b.Optimum(service, buffer).LogP < best.Optimum(service, buffer).LogP {
			best = b
		}
	}
	return best
}

func newMomentBounds(q, tau0, logC []float64, centre float64) (momentBounds, error) {
	m, err := queue.NewMultifractal(q, tau0, logC, centre)
	if err != nil {
		return nil, err
	}
	return momentBounds{{m, centre != 0}}, nil
}

func multifractalPredictor(bounds momentBounds, err error) (predictor, error) {
	if err != nil {
		return predictor{}, err
	}
	return predictor{multifractal: bounds,
		tail: func(service, buffer float64) float64 { return bounds.lesser(service, buffer).Tail(service, buffer) },
		scale: func(service, buffer float64) float64 {
			return bounds.lesser(service, buffer).CriticalScale(service, buffer)
		},
	}, nil
}

func multifractalMethod(t *traffic, j *job) (predictor, error) {
	bounds := t.getBounds(j, j.fit)
	return multifractalPredictor(bounds.Value, bounds.Err)
}

func (t *traffic) getBounds(j *job, key fitKey) study.Outcome[momentBounds] {
	key.centred = key.centred && !key.either
	return t.multifractal.get(j, study.Glance, key, func() (momentBounds, error) {
		bounds, err := t.bound(j, key)
		if !key.either || t.hasTheory(false) || t.hasTheory(true) {
			return bounds, err
		}
		key.centred = true
		centred, centredErr := t.bound(j, key)
		if errors.Is(err, study.ErrPending) || errors.Is(centredErr, study.ErrPending) {
			return nil, study.ErrPending
		}
		if centredErr != nil {
			return bounds, err
		}
		return append(bounds, centred...), nil
	})
}

func (t *traffic) bound(j *job, key fitKey) (momentBounds, error) {
	f, centre, err := t.scalingFunction(j, key)
	if err != nil {
		return nil, err
	}
	return newMomentBounds(f.Q, f.Tau0, f.LogC, centre)
}

// suitsCentred reports whether centred moments give the lesser bound for one fixed
// queue, so that the plots do not change with the rate or the buffer.
func (t *traffic) suitsCentred(j *job, key fitKey) bool {
	const load, meanSlots = 0.5, 10
	bounds := t.getBounds(j, key)
	return bounds.OK() && bounds.Value.lesser(t.expected/load, meanSlots*t.expected).centred
}
