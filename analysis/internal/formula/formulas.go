// Package formula makes each tail formula ready for some traffic.
package formula

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/queue"
	"mfq/internal/notation"
)

// A predictor is a method made ready for one source. Only tail is required.
type predictor struct {
	Tail  queue.Tail
	Scale func(service, buffer float64) float64 // the critical time scale, in slots
	// Extrapolates is the probability below which the method has no evidence.
	Extrapolates float64
	// Reach is the buffer past which the method is known to fail.
	Reach        func(service float64) float64
	Multifractal traffic.MomentBounds
	Variant      *study.Variant
	// Check says why the method fails at a service rate, and describes it otherwise.
	Check func(service float64) (note string, err error)
}

// A formula makes a method ready for some traffic.
type formula func(t *traffic.Source, j *stage.Job) (predictor, error)

// formulas holds each of study.Methods, by name.
var formulas = map[string]formula{
	"multiscale":   multiscaleMethod,
	"cascade":      cascadeMethod,
	"multifractal": multifractalMethod,
	"norros":       fbmMethod(queue.FBM.Norros),
	"fbm":          fbmMethod(queue.FBM.Digamma),
	"msq-mwm":      treeMethod(true, queue.Tree.MSQ, queue.Tree.DyadicScale),
	"cdtsq-mwm":    treeMethod(true, queue.Tree.CDTSQ, queue.Tree.DyadicScale),
	"msq-wig":      treeMethod(false, queue.Tree.MSQ, queue.Tree.DyadicScale),
	"cdtsq-wig":    treeMethod(false, queue.Tree.CDTSQ, queue.Tree.DyadicScale),
	"ctsq":         treeMethod(false, queue.Tree.CTSQ, queue.Tree.CriticalScale),
	"hoo":          hooMethod,
	"power-law":    powerLawMethod,
	"ams":          amsMethod,
	"poisson":      poissonMethod,
	"mono-0.8":     monofractalVariant(0.8),
	"mono-0.9":     monofractalVariant(0.9),
	"up-mod":       momentVariant(0.037),
	"down-mod":     momentVariant(0.031),
	"beta-fit":     betaFitVariant,
}

func multiscaleMethod(t *traffic.Source, j *stage.Job) (predictor, error) {
	m := t.Multiscale(j)
	if !m.OK() {
		return predictor{}, m.Err
	}
	return predictor{Tail: m.Value.Tail, Extrapolates: m.Value.Evidence(),
		Scale: func(service, buffer float64) float64 { return float64(m.Value.CriticalScale(service, buffer)) }}, nil
}

// dyadicVariances is Var K_t for t = 1, 2, 4, …: a model's own, or else measured.
func dyadicVariances(j *stage.Job, t *traffic.Source) ([]float64, error) {
	if t.Variance == 0 {
		return nil, errors.New("the traffic does not vary")
	}
	if t.Forms != nil && t.Forms.Variances != nil {
		return t.Forms.Variances, nil
	}
	v := t.Variances(j)
	if !v.OK() {
		return nil, v.Err
	}
	top := 0
	for top < min(len(v.Value.Scales), fitting.TreeLevels(len(t.Series.Values))+1) && v.Value.Scales[top] == 1<<top {
		top++
	}
	if top < 2 {
		return nil, errors.New("the traffic varies on too few time scales")
	}
	return v.Value.Var[:top], nil
}

// fbm takes σ² and H from the variance-time plot over the fit range.
func fbm(j *stage.Job, t *traffic.Source) (queue.FBM, error) {
	variances, err := dyadicVariances(j, t)
	if err != nil {
		return queue.FBM{}, err
	}
	if t.Forms != nil && t.Forms.Hurst > 0 {
		return queue.FBM{Mean: t.Expected, Variance: variances[0], H: t.Forms.Hurst}, nil
	}
	for len(variances) > 2 && variances[len(variances)-1] == 0 {
		variances = variances[:len(variances)-1]
	}
	logT, first := traffic.LogScales(j.Fit.Lo, j.Fit.Hi, len(variances))
	logVar := make([]float64, len(logT))
	for i := range logVar {
		logVar[i] = math.Log(variances[first+i])
	}
	intercept, slope := stat.LinearRegression(logT, logVar, nil, false)
	if !(slope > 0 && slope < 2) {
		return queue.FBM{}, errors.New("needs 0 < H < 1 over the fit range")
	}
	return queue.FBM{Mean: t.Expected, Variance: math.Exp(intercept), H: slope / 2}, nil
}

func constantNote(text string) func(float64) (string, error) {
	return func(float64) (string, error) { return text, nil }
}

func fbmMethod(tail func(queue.FBM, float64, float64) float64) formula {
	return func(t *traffic.Source, j *stage.Job) (predictor, error) {
		f, err := fbm(j, t)
		note := fmt.Sprintf("H = %.2f", f.H)
		if t.Forms == nil || t.Forms.Hurst == 0 {
			note += " by variance-time"
		}
		return predictor{Tail: func(service, buffer float64) float64 { return tail(f, service, buffer) },
			Scale: f.CriticalScale, Check: constantNote(note)}, err
	}
}

func treeMethod(positive bool, tail, scale func(queue.Tree, float64, float64) float64) formula {
	return func(t *traffic.Source, j *stage.Job) (predictor, error) {
		if positive && t.Least < 0 {
			return predictor{}, errors.New("needs traffic that is never negative")
		}
		variances, err := dyadicVariances(j, t)
		tree := queue.Tree{Mean: t.Expected, Variances: variances, Positive: positive}
		return predictor{Tail: func(service, buffer float64) float64 { return tail(tree, service, buffer) },
			Scale: func(service, buffer float64) float64 { return scale(tree, service, buffer) }}, err
	}
}

func hooMethod(t *traffic.Source, j *stage.Job) (predictor, error) {
	if t.Forms == nil || t.Forms.Flows == nil {
		return predictor{}, errors.New("needs the connections of a hoo or mginf model")
	}
	flows := t.Forms.Flows
	return predictor{
		Tail: func(service, buffer float64) float64 { return queue.HOO(flows, service).At(buffer) },
		Check: func(service float64) (string, error) {
			mean, note := flows.Active()*flows.Rate, describeLaw(queue.HOO(flows, service))
			switch {
			case queue.Fast(flows, service):
			case mean >= queue.HeavyLoad*service:
				note += "; for slow flows in heavy traffic"
			case mean+flows.Rate <= service:
				return "", errors.New("needs heavy traffic, or one connection that overloads the link beside the mean")
			}
			return note, nil
		},
	}, nil
}

func amsMethod(t *traffic.Source, _ *stage.Job) (predictor, error) {
	if t.Forms == nil || t.Forms.OnOff == nil {
		return predictor{}, errors.New("needs the sources of an onoff model")
	}
	return predictor{Tail: queue.AMS(t.Forms.OnOff)}, nil
}

func describeLaw(law queue.PowerLaw) string {
	if law.LogBeta > 200 {
		return fmt.Sprintf("α = %.2f", law.Alpha)
	}
	return fmt.Sprintf("α = %.2f, β = %s", law.Alpha, notation.Number(math.Exp(law.LogBeta)))
}

// powerLawMethod infers the law at the current rate from the replay at hand, and
// replays again only when sizing asks about another rate. A model of connections knows α.
func powerLawMethod(t *traffic.Source, j *stage.Job) (predictor, error) {
	var known float64
	var law queue.PowerLaw
	var failure error
	fromRun, note := queue.InferPowerLaw, ""
	if t.Forms != nil && t.Forms.Flows != nil {
		fromRun = func(d *queue.Distribution) (queue.PowerLaw, error) {
			return measure.PowerLawWith(t.Forms.Flows.Alpha, d.Above)
		}
		note = ", with α known"
	}
	if last, service := t.LatestReplays(); last != nil {
		known = service
		if note == "" {
			law, failure = fromRun(last.Typical())
		} else {
			law, failure = measure.PowerLawWith(t.Forms.Flows.Alpha, longestTail(j, t, last, known))
		}
	}
	x := t.Series.Values
	infer := func(service float64) (queue.PowerLaw, error) {
		if service == known {
			return law, failure
		}
		return fromRun(queue.Replay(x, service))
	}
	return predictor{
		Tail: func(service, buffer float64) float64 {
			if law, err := infer(service); err == nil {
				return law.At(buffer)
			}
			share, _ := queue.Overflow(x, service, buffer)
			return share
		},
		Check: func(service float64) (string, error) {
			law, err := infer(service)
			return describeLaw(law) + note, err
		},
	}, nil
}

// longestTail is the steady state of a model alone where that is at hand, and else the mean of the runs.
func longestTail(j *stage.Job, t *traffic.Source, runs *traffic.Replays, service float64) func(buffer float64) float64 {
	if j.Trace == nil && t.Starts == nil && service > t.Expected {
		if tail, err := t.Steady.Tail(j, service, false); err == nil {
			return tail.At
		}
	}
	return runs.Above
}

// Ready makes one of study.Methods ready for some traffic.
func Ready(j *stage.Job, t *traffic.Source, method string) (predictor, error) {
	return formulas[method](t, j)
}
