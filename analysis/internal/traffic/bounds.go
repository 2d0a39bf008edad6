package traffic

import (
	"errors"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
	"mfq/analysis/scaling"
)

// ScalingFunction is a model's closed form, in the convention that suits the model,
// or else the measured function. centre is the mean if the moments are centred.
func (t *Source) ScalingFunction(j *stage.Job, key stage.FitKey) (f scaling.Function, centre float64, err error) {
	if p := t.Forms; p != nil && p.LogMoments != nil && (key.Either || p.Centred == key.Centred) {
		f, key.Centred = ClosedScaling(p, SearchedOrders, key.Lo, key.Hi), p.Centred
	} else {
		measured := t.getMeasured(j, key)
		f, err = measured.Value, measured.Err
	}
	if key.Centred {
		centre = t.Expected
	}
	return f, centre, err
}

// A momentBound is eq. 4 from raw or from centred moments.
type momentBound struct {
	*queue.Multifractal
	centred bool
}

func (b momentBound) Moments() string {
	if b.centred {
		return "centred"
	}
	return "raw"
}

// MomentBounds holds one bound or both. Raw moments give a loose bound on smooth
// traffic, and centred ones on sparse traffic.
type MomentBounds []momentBound

// Lesser returns the lower bound, or the first if they are equal.
func (bounds MomentBounds) Lesser(service, buffer float64) momentBound {
	best := bounds[0]
	for _, b := range bounds[1:] {
		if b.Optimum(service, buffer).LogP < best.Optimum(service, buffer).LogP {
			best = b
		}
	}
	return best
}

func NewMomentBounds(q, tau0, logC []float64, centre float64) (MomentBounds, error) {
	m, err := queue.NewMultifractal(q, tau0, logC, centre)
	if err != nil {
		return nil, err
	}
	return MomentBounds{{m, centre != 0}}, nil
}

func (t *Source) Bounds(j *stage.Job, key stage.FitKey) study.Outcome[MomentBounds] {
	key.Centred = key.Centred && !key.Either
	return t.multifractal.Get(j, study.Glance, key, func() (MomentBounds, error) {
		bounds, err := t.bound(j, key)
		if !key.Either || t.hasTheory(false) || t.hasTheory(true) {
			return bounds, err
		}
		key.Centred = true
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

func (t *Source) bound(j *stage.Job, key stage.FitKey) (MomentBounds, error) {
	f, centre, err := t.ScalingFunction(j, key)
	if err != nil {
		return nil, err
	}
	return NewMomentBounds(f.Q, f.Tau0, f.LogC, centre)
}

// suitsCentred reports whether centred moments give the lesser bound for one fixed
// queue, so that the plots do not change with the rate or the buffer.
func (t *Source) suitsCentred(j *stage.Job, key stage.FitKey) bool {
	const load, meanSlots = 0.5, 10
	bounds := t.Bounds(j, key)
	return bounds.OK() && bounds.Value.Lesser(t.Expected/load, meanSlots*t.Expected).centred
}
