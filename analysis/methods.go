package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"mfq/analysis/fitting"
	"mfq/analysis/queue"
)

// A Method is a formula for the queue's tail.
type Method struct {
	Name, Summary string
	// A variant is a thought experiment on eq. 4, worked out only when its curve is asked for.
	Variant bool
	prepare func(in inputs) (predictor, error)
}

// inputs are what a method may draw on.
type inputs struct {
	*traffic
	job *job
	key fitKey
}

// A predictor is a method made ready for one source. Only tail is required.
type predictor struct {
	tail  queue.Tail
	scale func(service, buffer float64) float64 // the critical time scale, in slots
	// extrapolates is the probability below which the method has no evidence.
	extrapolates float64
	eq4          *queue.Multifractal
	// check says why the method fails at a service rate, and describes it otherwise.
	check func(service float64) (note string, err error)
}

// Methods lists the tail formulas, the most trusted first.
var Methods = []*Method{
	{Name: "multiscale", Summary: "measured marginals at every scale, extended past the evidence", prepare: multiscaleMethod},
	{Name: "multifractal", Summary: "eq. 4 of Dang, Molnár and Maricza, from τ₀(q) and c(q)", prepare: multifractalMethod},
	{Name: "norros", Summary: "the Weibull tail of fractional Brownian motion", prepare: fbmMethod(queue.FBM.Norros)},
	{Name: "fbm", Summary: "eq. 4 in closed form for fractional Brownian motion", prepare: fbmMethod(queue.FBM.Digamma)},
	{Name: "msq-mwm", Summary: "multiscale queue with the MWM's beta marginals", prepare: treeMethod(true, queue.Tree.MSQ, queue.Tree.DyadicScale)},
	{Name: "cdtsq-mwm", Summary: "the worst dyadic scale alone, beta marginals", prepare: treeMethod(true, queue.Tree.CDTSQ, queue.Tree.DyadicScale)},
	{Name: "msq-wig", Summary: "multiscale queue with Gaussian marginals", prepare: treeMethod(false, queue.Tree.MSQ, queue.Tree.DyadicScale)},
	{Name: "cdtsq-wig", Summary: "the worst dyadic scale alone, Gaussian marginals", prepare: treeMethod(false, queue.Tree.CDTSQ, queue.Tree.DyadicScale)},
	{Name: "ctsq", Summary: "the worst of all time scales alone, Gaussian marginals", prepare: treeMethod(false, queue.Tree.CTSQ, queue.Tree.CriticalScale)},
	{Name: "hoo", Summary: "the power law of Liu and Baras, from the connections", prepare: hooMethod},
	{Name: "power-law", Summary: "a power law inferred from the queue's own tail", prepare: powerLawMethod},
	{Name: "poisson", Summary: "Poisson arrivals of the same mean rate and size", prepare: poissonMethod},
	{Name: "mono-0.8", Summary: "eq. 4 with the same c(q), but τ₀ = 0.8q", Variant: true, prepare: monofractalVariant(0.8)},
	{Name: "mono-0.9", Summary: "eq. 4 with the same c(q), but τ₀ = 0.9q", Variant: true, prepare: monofractalVariant(0.9)},
	{Name: "up-mod", Summary: "eq. 4 for fBm with its moments above q = 2 raised", Variant: true, prepare: momentVariant(0.037)},
	{Name: "down-mod", Summary: "eq. 4 for fBm with its moments above q = 2 lowered", Variant: true, prepare: momentVariant(0.031)},
}

// The curves that are not formulas, and the alias for the model's own formula.
const (
	Replay    = "replay"
	Simulated = "simulated"
	predicted = "predicted"
	// modelPrefix marks a formula applied to the model where there is also a trace.
	modelPrefix = "model."
)

func findMethod(name string) *Method {
	if at := slices.IndexFunc(Methods, func(m *Method) bool { return m.Name == name }); at >= 0 {
		return Methods[at]
	}
	return nil
}

// sizingMethods lists the ways to size; the first is the default.
func sizingMethods() []string {
	names := []string{"auto", Replay, Simulated}
	for _, m := range Methods {
		if !m.Variant {
			names = append(names, m.Name)
		}
	}
	return names
}

func parseCurveKey(key string) (string, error) {
	if key == Replay || key == Simulated || key == predicted || findMethod(strings.TrimPrefix(key, modelPrefix)) != nil {
		return key, nil
	}
	return "", fmt.Errorf("there is no curve %q; choose from %s or %s, the model's own formula; %s in front applies one to the model",
		key, strings.Join(sizingMethods()[1:], ", "), predicted, modelPrefix)
}

func multiscaleMethod(in inputs) (predictor, error) {
	m := in.getMultiscale(in.job)
	if !m.OK() {
		return predictor{}, m.Err
	}
	return predictor{tail: m.Value.Tail, extrapolates: m.Value.Evidence(),
		scale: func(service, buffer float64) float64 { return float64(m.Value.CriticalScale(service, buffer)) }}, nil
}

// dyadicVariances is Var K_t for t = 1, 2, 4, …: a model's own, or else measured.
func (in inputs) dyadicVariances() ([]float64, error) {
	if in.Variance == 0 {
		return nil, errors.New("the traffic does not vary")
	}
	if in.forms != nil && in.forms.Variances != nil {
		return in.forms.Variances, nil
	}
	v := in.getVariances(in.job)
	if !v.OK() {
		return nil, v.Err
	}
	top := 0
	for top < min(len(v.Value.Scales), fitting.TreeLevels(len(in.series.Values))+1) && v.Value.Scales[top] == 1<<top {
		top++
	}
	if top < 2 {
		return nil, errors.New("the traffic varies on too few time scales")
	}
	return v.Value.Var[:top], nil
}

// fbm takes σ² and H from the variance-time plot over the fit range.
func (in inputs) fbm() (queue.FBM, error) {
	variances, err := in.dyadicVariances()
	if err != nil {
		return queue.FBM{}, err
	}
	if in.forms != nil && in.forms.Hurst > 0 {
		return queue.FBM{Mean: in.expected, Variance: variances[0], H: in.forms.Hurst}, nil
	}
	for len(variances) > 2 && variances[len(variances)-1] == 0 {
		variances = variances[:len(variances)-1]
	}
	logT, first := logScales(in.key.lo, in.key.hi, len(variances))
	logVar := make([]float64, len(logT))
	for i := range logVar {
		logVar[i] = math.Log(variances[first+i])
	}
	intercept, slope := stat.LinearRegression(logT, logVar, nil, false)
	if !(slope > 0 && slope < 2) {
		return queue.FBM{}, errors.New("needs 0 < H < 1 over the fit range")
	}
	return queue.FBM{Mean: in.expected, Variance: math.Exp(intercept), H: slope / 2}, nil
}

func constantNote(text string) func(float64) (string, error) {
	return func(float64) (string, error) { return text, nil }
}

func fbmMethod(formula func(queue.FBM, float64, float64) float64) func(inputs) (predictor, error) {
	return func(in inputs) (predictor, error) {
		f, err := in.fbm()
		note := fmt.Sprintf("H = %.2f", f.H)
		if in.forms == nil || in.forms.Hurst == 0 {
			note += " by variance-time"
		}
		return predictor{tail: func(service, buffer float64) float64 { return formula(f, service, buffer) },
			scale: f.CriticalScale, check: constantNote(note)}, err
	}
}

func treeMethod(positive bool, formula, scale func(queue.Tree, float64, float64) float64) func(inputs) (predictor, error) {
	return func(in inputs) (predictor, error) {
		if positive && in.Least < 0 {
			return predictor{}, errors.New("needs traffic that is never negative")
		}
		variances, err := in.dyadicVariances()
		tree := queue.Tree{Mean: in.expected, Variances: variances, Positive: positive}
		return predictor{tail: func(service, buffer float64) float64 { return formula(tree, service, buffer) },
			scale: func(service, buffer float64) float64 { return scale(tree, service, buffer) }}, err
	}
}

func hooMethod(in inputs) (predictor, error) {
	if in.forms == nil || in.forms.Flows == nil {
		return predictor{}, errors.New("needs the connections of a hoo or mginf model")
	}
	flows := in.forms.Flows
	return predictor{
		tail:  func(service, buffer float64) float64 { return queue.HOO(flows, service).At(buffer) },
		check: func(service float64) (string, error) { return describeLaw(queue.HOO(flows, service)), nil },
	}, nil
}

func describeLaw(law queue.PowerLaw) string {
	if law.LogBeta > 200 {
		return fmt.Sprintf("α = %.2f", law.Alpha)
	}
	return fmt.Sprintf("α = %.2f, β = %s", law.Alpha, Number(math.Exp(law.LogBeta)))
}

// powerLawMethod infers the law at the current rate from the replay at hand, and
// replays again only when sizing asks about another rate.
func powerLawMethod(in inputs) (predictor, error) {
	var known float64
	var law queue.PowerLaw
	var failure error
	if last := in.replays.last; last != nil && last.OK() {
		known = in.replays.key.service
		law, failure = queue.InferPowerLaw(last.Value.typical())
	}
	x := in.series.Values
	infer := func(service float64) (queue.PowerLaw, error) {
		if service == known {
			return law, failure
		}
		return queue.InferPowerLaw(queue.Replay(x, service))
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
			return describeLaw(law), err
		},
	}, nil
}

func poissonMethod(in inputs) (predictor, error) {
	size, note := in.getItemSize(in.job), "arrivals of "
	if in.series.ItemSize == 0 {
		note = "assumes arrivals of "
	}
	if size <= 0 {
		return predictor{}, ErrPending
	}
	return predictor{tail: queue.Poisson(in.expected, size), check: constantNote(note + Units{Work: in.series.Unit}.Amount(size))}, nil
}
