package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"mfq/analysis/fitting"
	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/queue"
	"mfq/model"
	"mfq/sample"
)

// survey holds the Fit view's stages.
type survey struct {
	contours                             stage.Stage[stage.Once, []fitting.Contour]
	fits                                 []study.Fit
	surveyed                             int
	score                                stage.Stage[string, float64]
	multipliers                          stage.Stage[*model.Model, *fitting.Multipliers]
	traceKnees, modelKnees, poissonKnees stage.Stage[traffic.Identity, []float64]
}

func newFitTarget(trace *sample.Series) (*fitting.Target, error) {
	return fitting.NewTarget(trace.Values, traffic.New(trace).ItemSize(stage.NewJob(context.Background(), study.Request{})))
}

func fitTo(ctx context.Context, target *fitting.Target, spec model.Spec, progress func(float64)) (study.Fit, error) {
	r, err := target.Assess(ctx, spec, progress)
	fit := study.Fit{Spec: r.Spec, Factor: r.Factor, Chance: r.Chance, AtLimit: r.AtLimit, Undetermined: r.Undetermined}
	if err == nil && fitting.HasOneLaw(spec) {
		fit.Multipliers.Value, fit.Multipliers.Err = target.Multipliers(spec.Model)
	}
	return fit, err
}

// FitModel fits the parameters that spec leaves out, and reports the share done. A load other than 0 is matched too.
func FitModel(ctx context.Context, spec model.Spec, trace *sample.Series, load float64, progress func(float64)) (study.Fit, error) {
	target, err := newFitTarget(trace)
	if err != nil {
		return study.Fit{}, err
	}
	return fitTo(ctx, target.AlsoAt(load), measure.WithVariability(spec, trace), progress)
}

// RankModels fits every model, and returns the best first. Last, and unranked, comes model.Measured.
// Several are fitted at once, but progress and finished are called one at a time.
func RankModels(ctx context.Context, trace *sample.Series, progress func(float64), finished func(study.Fit)) ([]study.Fit, error) {
	target, err := newFitTarget(trace)
	if err != nil {
		return nil, err
	}
	fits, shares := make([]study.Fit, len(model.Named())), make([]float64, len(model.Named()))
	var mu sync.Mutex
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for i, m := range model.Named() {
		report := func(share float64) {
			mu.Lock()
			defer mu.Unlock()
			if shares[i] = share; share == 1 {
				finished(fits[i])
			}
			progress(stat.Mean(shares, nil))
		}
		group.Go(func() (err error) {
			if fits[i], err = fitTo(ctx, target, model.Spec{Model: m}, report); err == nil {
				report(1)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return ranked(fits), nil
}

// luckyLead is the lead that may be luck, as a share of the scatter of the best model's own
// runs: the trace is only one run.
const luckyLead = 0.75

// ranked sorts the fits and marks the leading group. A resampling stays last: its match is no evidence for a law.
func ranked(fits []study.Fit) []study.Fit {
	if last := len(fits) - 1; last >= 0 && fits[last].Resamples() {
		return append(ranked(fits[:last]), fits[last])
	}
	fits = slices.SortedStableFunc(slices.Values(fits), func(a, b study.Fit) int { return cmp.Compare(a.Factor, b.Factor) })
	for i := 1; i < len(fits) && fits[i].Factor <= fits[0].Factor*math.Pow(fits[0].Chance, luckyLead); i++ {
		fits[0].Tied, fits[i].Tied = true, true
	}
	return fits
}

func (e *Engine) addFit(j *stage.Job, r *study.Result, all traffic.Sources) {
	if !j.Wants.Fit {
		return
	}
	found := &study.FitStudy{}
	r.Fit = found
	subject, trace, simulated := all.Subject, all.Trace, all.Simulated
	if subject.Expected > 0 {
		found.ItemSize = subject.ItemSize(j)
		found.PoissonKnees = e.poissonKnees.Get(j, study.Complete, subject.ID, func() ([]float64, error) {
			spec, _ := model.Parse("poisson")
			x, err := spec.With("mean", subject.Expected).With("size", subject.ItemSize(j)).
				Generate(j.Ctx, min(len(subject.Series.Values), fitting.MaxSlots), 1)
			return knees([][]float64{x}, subject.Expected), err
		}).Value
	}
	if simulated != nil {
		found.ModelKnees = e.modelKnees.Get(j, study.Complete, simulated.ID, func() ([]float64, error) {
			return knees(simulated.Runs, simulated.Expected), nil
		}).Value
	}
	target := study.Outcome[*fitting.Target]{Err: errors.New("open a trace with o to fit models to")}
	if trace != nil {
		target = e.fitTarget(j)
	}
	found.Contours.Err = target.Err
	found.Current.Err = target.Err
	if !target.OK() {
		return
	}
	found.TraceKnees = e.traceKnees.Get(j, study.Complete, trace.ID, func() ([]float64, error) { return knees(trace.Runs, trace.Mean), nil }).Value
	found.Current = e.score.Get(j, study.Complete, r.Spec.String(), func() (float64, error) { return target.Value.Score(j.Ctx, r.Spec) })
	if m := r.Spec.Model; fitting.HasOneLaw(r.Spec) {
		// Once the splits are summed, another model costs nothing, and must not show this one's estimate.
		needs := study.Complete
		if _, summed := e.multipliers.Latest(); summed != nil {
			needs = study.Glance
		}
		found.Multipliers = e.multipliers.Get(j, needs, m, func() (*fitting.Multipliers, error) { return target.Value.Multipliers(m) })
	}

	stepped := !e.contours.Has(stage.Once{})
	found.Contours = e.contours.Get(j, study.Survey, stage.Once{}, func() ([]fitting.Contour, error) { return target.Value.EquiBurstiness(j.Ctx) })
	for e.surveyed < len(model.Named()) && (j.Effort == study.Final || j.Effort == study.Survey && !stepped) {
		fit, err := fitTo(j.Ctx, target.Value, model.Spec{Model: model.Named()[e.surveyed]}, func(float64) {})
		if j.Ctx.Err() != nil {
			break
		}
		e.surveyed++
		stepped = true
		if err == nil {
			e.fits = append(e.fits, fit)
		}
	}
	found.Ranking, found.Waiting = ranked(e.fits), len(model.Named())-e.surveyed
	if found.Waiting > 0 {
		j.MarkProvisional()
	}
}

// knees is the median over the runs of the knee at each of KneeLoads.
func knees(runs [][]float64, mean float64) []float64 {
	var medians []float64
	for _, load := range study.KneeLoads {
		var values []float64
		for _, x := range runs[:min(len(runs), 1+1<<20/max(1, len(runs[0])))] {
			values = append(values, queue.Replay(x, mean/load).Knee())
		}
		slices.Sort(values)
		medians = append(medians, values[len(values)/2])
	}
	return medians
}
