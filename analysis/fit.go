package analysis

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"mfq/analysis/fitting"
	"mfq/analysis/queue"
	"mfq/model"
	"mfq/sample"
)

// A Fit is a model fitted to a trace.
type Fit struct {
	Spec model.Spec
	// Factor is how far its buffer quantiles lie from the trace's, on average; 1 is perfect.
	Factor float64
}

// Strength is (1 − p)d², the one thing about cascade-pd that a queue pins down.
func (f Fit) Strength() float64 { return (1 - f.Spec.Get("p")) * f.Spec.Get("d") * f.Spec.Get("d") }

// A FitStudy is what the Fit view shows.
type FitStudy struct {
	Contours Outcome[[]fitting.Contour]
	Ranking  []Fit // the best first; it grows as the survey goes on
	Waiting  int   // models not yet ranked
	Current  Outcome[float64]

	// The knee of the tail at each of KneeLoads; nil where there is no such source.
	TraceKnees, ModelKnees, PoissonKnees []float64
}

// KneeLoads are the loads at which knees are found.
var KneeLoads = []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9}

// survey holds the Fit view's stages.
type survey struct {
	contours                 stage[once, []fitting.Contour]
	fits                     []Fit
	surveyed                 int
	score                    stage[string, float64]
	traceKnees, poissonKnees stage[subjectKey, []float64]
	modelKnees               stage[plan, []float64]
}

func newFitTarget(trace *sample.Series) (*fitting.Target, error) {
	return fitting.NewTarget(trace.Values, newTraffic(trace).getItemSize(&job{ctx: context.Background()}))
}

func fitTo(ctx context.Context, target *fitting.Target, spec model.Spec, progress func(float64)) (fit Fit, err error) {
	if fit.Spec, err = target.Fit(ctx, spec, progress); err == nil {
		fit.Factor, err = target.Score(ctx, fit.Spec)
	}
	return fit, err
}

// FitModel fits the parameters that spec leaves out, and reports the share done.
func FitModel(ctx context.Context, spec model.Spec, trace *sample.Series, progress func(float64)) (Fit, error) {
	target, err := newFitTarget(trace)
	if err != nil {
		return Fit{}, err
	}
	return fitTo(ctx, target, spec, progress)
}

// RankModels fits every model, and returns the best first.
func RankModels(ctx context.Context, trace *sample.Series, progress func(float64)) ([]Fit, error) {
	target, err := newFitTarget(trace)
	if err != nil {
		return nil, err
	}
	var fits []Fit
	for i, m := range model.All {
		fit, err := fitTo(ctx, target, model.Spec{Model: m}, func(done float64) { progress((float64(i) + done) / float64(len(model.All))) })
		if err != nil {
			return nil, err
		}
		fits = append(fits, fit)
	}
	return ranked(fits), nil
}

func ranked(fits []Fit) []Fit {
	return slices.SortedStableFunc(slices.Values(fits), func(a, b Fit) int { return cmp.Compare(a.Factor, b.Factor) })
}

// Tuned is a complete spec without what must go on following the trace or the load:
// the mean, λ and a cascade's depth, unless given sets them. An edit starts from it,
// so that moving one parameter does not refit the others.
func Tuned(complete, given model.Spec) model.Spec {
	for _, name := range []string{"mean", "lambda", "levels", "size"} {
		if !given.Has(name) {
			complete = complete.Without(name)
		}
	}
	return complete
}

func (e *Engine) studyFit(j *job, r *Result, trace, simulated *traffic) *FitStudy {
	study := &FitStudy{}
	subject := cmp.Or(trace, simulated)
	if subject.expected > 0 {
		study.PoissonKnees = e.poissonKnees.get(j, Complete, e.subjectKey(j), func() ([]float64, error) {
			spec, _ := model.Parse("poisson")
			x, err := spec.With("mean", subject.expected).With("size", subject.getItemSize(j)).
				Generate(j.ctx, min(len(subject.series.Values), fitting.MaxSlots), 1)
			return knees([][]float64{x}, subject.expected), err
		}).Value
	}
	if simulated != nil {
		study.ModelKnees = e.modelKnees.get(j, Complete, e.simulation.key, func() ([]float64, error) {
			return knees(simulated.runs, simulated.expected), nil
		}).Value
	}
	target := Outcome[*fitting.Target]{Err: errors.New("open a trace with o to fit models to")}
	if trace != nil {
		target = e.fitTarget(j)
	}
	if study.Contours.Err, study.Current.Err = target.Err, target.Err; !target.OK() {
		return study
	}
	study.TraceKnees = e.traceKnees.get(j, Complete, e.subjectKey(j), func() ([]float64, error) { return knees(trace.runs, trace.Mean), nil }).Value
	study.Current = e.score.get(j, Complete, r.Spec.String(), func() (float64, error) { return target.Value.Score(j.ctx, r.Spec) })

	stepped := !e.contours.has(once{})
	study.Contours = e.contours.get(j, Survey, once{}, func() ([]fitting.Contour, error) { return target.Value.EquiBurstiness(j.ctx) })
	for e.surveyed < len(model.All) && (j.Effort == Final || j.Effort == Survey && !stepped) {
		fit, err := fitTo(j.ctx, target.Value, model.Spec{Model: model.All[e.surveyed]}, func(float64) {})
		if j.ctx.Err() != nil {
			break
		}
		if e.surveyed, stepped = e.surveyed+1, true; err == nil {
			e.fits = append(e.fits, fit)
		}
	}
	study.Ranking, study.Waiting = ranked(e.fits), len(model.All)-e.surveyed
	j.provisional = j.provisional || study.Waiting > 0
	return study
}

// knees is the median over the runs of the knee at each of KneeLoads.
func knees(runs [][]float64, mean float64) []float64 {
	var medians []float64
	for _, load := range KneeLoads {
		var values []float64
		for _, x := range runs[:min(len(runs), 1+1<<20/max(1, len(runs[0])))] {
			values = append(values, queue.Replay(x, mean/load).Knee())
		}
		slices.Sort(values)
		medians = append(medians, values[len(values)/2])
	}
	return medians
}
