package formula

import (
	"errors"
	"fmt"
	"math"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/scaling"
	"mfq/internal/notation"
	"mfq/model"
)

// A variation makes the τ₀(q) and c(q) of a variant of eq. 4, from a source's own at the same orders.
type variation func(q, tau0, logC float64) (float64, float64)

func (vary variation) of(f scaling.Function) scaling.Function {
	varied := scaling.Function{Q: f.Q, Tau0: make([]float64, len(f.Q)), LogC: make([]float64, len(f.Q))}
	for i, q := range f.Q {
		varied.Tau0[i], varied.LogC[i] = vary(q, f.Tau0[i], f.LogC[i])
	}
	return varied
}

// variantPredictor is eq. 4 for f, which it also keeps at the orders that plots show.
func variantPredictor(f scaling.Function, centre float64, fitted string) (predictor, error) {
	p, err := multifractalPredictor(traffic.NewMomentBounds(f.Q, f.Tau0, f.LogC, centre))
	n := 0
	for n < len(f.Q) && f.Q[n] <= traffic.ShownOrders[len(traffic.ShownOrders)-1] {
		n++
	}
	p.Variant = &study.Variant{Function: scaling.Function{Q: f.Q[:n], Tau0: f.Tau0[:n], LogC: f.LogC[:n]}, Centred: centre != 0, Fitted: fitted}
	return p, err
}

// monofractalVariant straightens τ₀ and keeps c(q) (Dang, Molnár and Maricza, Figs. 3 and 4).
func monofractalVariant(h float64) formula {
	return func(t *traffic.Source, j *stage.Job) (predictor, error) {
		f, centre, err := t.ScalingFunction(j, j.Fit)
		if err != nil {
			return predictor{}, err
		}
		straighten := variation(func(q, _, logC float64) (float64, float64) { return h * q, logC })
		return variantPredictor(straighten.of(f), centre, "")
	}
}

// momentVariant replaces unit fBm's ln c(q) above q = 2 by a(q − 2)(q + 15.51)
// (the same paper, Figs. 5 and 6, where it is printed as c(q)).
func momentVariant(a float64) formula {
	return func(t *traffic.Source, j *stage.Job) (predictor, error) {
		if t.Forms == nil || !t.Forms.Centred {
			return predictor{}, errors.New("needs the fgn or wig model")
		}
		modify := variation(func(q, tau0, logC float64) (float64, float64) {
			if q > 2 {
				logC = a*(q-2)*(q+15.51) + q/2*math.Log(t.Forms.Variances[0])
			}
			return tau0, logC
		})
		return variantPredictor(modify.of(traffic.ClosedScaling(t.Forms, traffic.SearchedOrders, j.Fit.Lo, j.Fit.Hi)), t.Expected, "")
	}
}

// betaFitVariant is the second method of the same paper's §III-B: eq. 4 from a model's
// functions, fitted to the measured ones. The model is the cascade of §III-C.
func betaFitVariant(t *traffic.Source, j *stage.Job) (predictor, error) {
	if t.Least < 0 {
		return predictor{}, errors.New("needs traffic that is never negative")
	}
	if j.Scenario.Moments == "centred" {
		return predictor{}, errors.New("needs raw moments")
	}
	f, _, err := t.ScalingFunction(j, stage.FitKey{Lo: j.Fit.Lo, Hi: j.Fit.Hi})
	if err != nil {
		return predictor{}, err
	}
	cascade, err := measure.FitBetaCascade(f, t.Expected)
	if err != nil {
		return predictor{}, err
	}
	return variantPredictor(cascade.At(traffic.SearchedOrders), 0, fmt.Sprintf("α = %s, N = %.1f", notation.Number(model.Round(cascade.Alpha, 3)), cascade.Levels))
}
