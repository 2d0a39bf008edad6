package engine

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
	"mfq/analysis/queue"
	"mfq/internal/notation"
)

// A predictor is a method made ready for one source. Only tail is required.
type predictor struct {
	tail  queue.Tail
	scale func(service, buffer float64) float64 // the critical time scale, in slots
	// extrapolates is the probability below which the method has no evidence.
	extrapolates float64
	multifractal momentBounds
	variant      *study.Variant
	// check says why the method fails at a service rate, and describes it otherwise.
	check func(service float64) (note string, err error)
}

// A formula makes a method ready for some traffic.
type formula func(t *traffic, j *job) (predictor, error)

// formulas holds each of study.Methods, by name.
var formulas = map[string]formula{
	"multiscale":   multiscaleMethod,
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

func multiscaleMethod(t *traffic, j *job) (predictor, error) {
	m := t.getMultiscale(j)
	if !m.OK() {
		return predictor{}, m.Err
	}
	return predictor{tail: m.Value.Tail, extrapolates: m.Value.Evidence(),
		scale: func(service, buffer float64) float64 { return float64(m.Value.CriticalScale(service, buffer)) }}, nil
}

// dyadicVariances is Var K_t for t = 1, 2, 4, …: a model's own, or else measured.
func (t *traffic) dyadicVariances(j *job) ([]float64, error) {
	if t.Variance == 0 {
		return nil, errors.New("the traffic does not vary")
	}
	if t.forms != nil && t.forms.Variances != nil {
		return t.forms.Variances, nil
	}
	v := t.getVariances(j)
	if !v.OK() {
		return nil, v.Err
	}
	top := 0
	for top < min(len(v.Value.Scales), fitting.TreeLevels(len(t.series.Values))+1) && v.Value.Scales[top] == 1<<top {
		top++
	}
	if top < 2 {
		return nil, errors.New("the traffic varies on too few time scales")
	}
	return v.Value.Var[:top], nil
}

// fbm takes σ² and H from the variance-time plot over the fit range.
func (t *traffic) fbm(j *job) (queue.FBM, error) {
	variances, err := t.dyadicVariances(j)
	if err != nil {
		return queue.FBM{}, err
	}
	if t.forms != nil && t.forms.Hurst > 0 {
		return queue.FBM{Mean: t.expected, Variance: variances[0], H: t.forms.Hurst}, nil
	}
	for len(variances) > 2 && variances[len(variances)-1] == 0 {
		variances = variances[:len(variances)-1]
	}
	logT, first := logScales(j.fit.lo, j.fit.hi, len(variances))
	logVar := make([]float64, len(logT))
	for i := range logVar {
		logVar[i] = math.Log(variances[first+i])
	}
	intercept, slope := stat.LinearRegression(logT, logVar, nil, false)
	if !(slope > 0 && slope < 2) {
		return queue.FBM{}, errors.New("needs 0 < H < 1 over the fit range")
	}
	return queue.FBM{Mean: t.expected, Variance: math.Exp(intercept), H: slope / 2}, nil
}

func constantNote(text string) func(float64) (string, error) {
	return func(float64) (string, error) { return text, nil }
}

func fbmMethod(tail func(queue.FBM, float64, float64) float64) formula {
	return func(t *traffic, j *job) (predictor, error) {
		f, err := t.fbm(j)
		note := fmt.Sprintf("H = %.2f", f.H)
		if t.forms == nil || t.forms.Hurst == 0 {
			note += " by variance-time"
		}
		return predictor{tail: func(service, buffer float64) float64 { return tail(f, service, buffer) },
			scale: f.CriticalScale, check: constantNote(note)}, err
	}
}

func treeMethod(positive bool, tail, scale func(queue.Tree, float64, float64) float64) formula {
	return func(t *traffic, j *job) (predictor, error) {
		if positive && t.Least < 0 {
			return predictor{}, errors.New("needs traffic that is never negative")
		}
		variances, err := t.dyadicVariances(j)
		tree := queue.Tree{Mean: t.expected, Variances: variances, Positive: positive}
		return predictor{tail: func(service, buffer float64) float64 { return tail(tree, service, buffer) },
			scale: func(service, buffer float64) float64 { return scale(tree, service, buffer) }}, err
	}
}

func hooMethod(t *traffic, j *job) (predictor, error) {
	if t.forms == nil || t.forms.Flows == nil {
		return predictor{}, errors.New("needs the connections of a hoo or mginf model")
	}
	flows := t.forms.Flows
	return predictor{
		tail: func(service, buffer float64) float64 { return queue.HOO(flows, service).At(buffer) },
		check: func(service float64) (string, error) {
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

func amsMethod(t *traffic, _ *job) (predictor, error) {
	if t.forms == nil || t.forms.OnOff == nil {
		return predictor{}, errors.New("needs the sources of an onoff model")
	}
	return predictor{tail: queue.AMS(t.forms.OnOff)}, nil
}

func describeLaw(law queue.PowerLaw) string {
	if law.LogBeta > 200 {
		return fmt.Sprintf("α = %.2f", law.Alpha)
	}
	return fmt.Sprintf("α = %.2f, β = %s", law.Alpha, notation.Number(math.Exp(law.LogBeta)))
}

// powerLawMethod infers the law at the current rate from the replay at hand, and
// replays again only when sizing asks about another rate. A model of connections knows α.
func powerLawMethod(t *traffic, j *job) (predictor, error) {
	var known float64
	var law queue.PowerLaw
	var failure error
	fromRun, note := queue.InferPowerLaw, ""
	if t.forms != nil && t.forms.Flows != nil {
		fromRun = func(d *queue.Distribution) (queue.PowerLaw, error) {
			return measure.PowerLawWith(t.forms.Flows.Alpha, d.Above)
		}
		note = ", with α known"
	}
	if last := t.replays.last; last != nil && last.OK() {
		known = t.replays.key.service
		if note == "" {
			law, failure = fromRun(last.Value.typical())
		} else {
			law, failure = measure.PowerLawWith(t.forms.Flows.Alpha, t.longestTail(j, last.Value, known))
		}
	}
	x := t.series.Values
	infer := func(service float64) (queue.PowerLaw, error) {
		if service == known {
			return law, failure
		}
		return fromRun(queue.Replay(x, service))
	}
	return predictor{
		tail: func(service, buffer float64) float64 {
			if law, err := infer(service); err == nil {
				return law.At(buffer)
			}
			share, _ := queue.Overflow(x, service, buffer)
			return share
		},
		check: func(service float64) (string, error) {
			law, err := infer(service)
			return describeLaw(law) + note, err
		},
	}, nil
}

// longestTail is the steady state of a model alone where that is at hand, and else the mean of the runs.
func (t *traffic) longestTail(j *job, runs *replays, service float64) func(buffer float64) float64 {
	if j.Trace == nil && t.starts == nil && service > t.expected {
		if tail, err := t.steady.getTail(j, service, false); err == nil {
			return tail.At
		}
	}
	return runs.above
}
