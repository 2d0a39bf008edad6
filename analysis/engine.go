package analysis

import (
	"cmp"
	"context"
	"math"
	"sync"
	"time"

	"mfq/analysis/fitting"
	"mfq/analysis/sizing"
	"mfq/model"
	"mfq/sample"
)

// A Request is a scenario, the trace that it names, and how much to work out.
type Request struct {
	Scenario Scenario
	Trace    *sample.Series // nil to run the model alone
	Effort   Effort
	Wants    Wants
}

// Wants names the parts of a Result that are worked out only on request.
type Wants struct {
	Table     bool // every method at each of Result.Buffers
	Cursor    bool // the exact replay and the work lost at the target
	Spectrum  bool
	Timeline  bool
	Backlog   bool // with Timeline: the queue over time, and its busy periods
	Histogram bool
	Size      bool
	Fit       bool
}

// And is everything that either wants.
func (w Wants) And(v Wants) Wants {
	return Wants{w.Table || v.Table, w.Cursor || v.Cursor, w.Spectrum || v.Spectrum, w.Timeline || v.Timeline, w.Backlog || v.Backlog,
		w.Histogram || v.Histogram, w.Size || v.Size, w.Fit || v.Fit}
}

// An Engine remembers each stage of the last analysis, so that the next reruns only
// what has changed. The zero value is ready, and calls take turns.
type Engine struct {
	mu    sync.Mutex
	trace *sample.Series
	stages
}

// stages are forgotten together when the trace changes.
type stages struct {
	changed    stage[whatIf, *traffic]
	target     stage[once, *fitting.Target]
	spec       stage[string, model.Spec]
	simulation stage[plan, *traffic]
	need       stage[sizeKey, sizing.Answer]
	room       stage[sizeKey, sizing.Answer]
	advice     stage[sizeKey, []Advice]
	capacities stage[capacityKey, []CapacityCurve]
	timeline   stage[timelineKey, *Timeline]
	histogram  stage[[2]*traffic, *Histogram]
	survey
}

// units are the trace's, or for a model alone what the flags say.
func (s Scenario) units(trace *sample.Series) Units {
	if trace != nil {
		return Units{trace.Unit, trace.Slot}
	}
	return Units{sample.Printable(cmp.Or(s.Input.Unit, "units")), s.Input.Slot}
}

// Analyse works out as much of the request as its effort allows. It fails only if
// the scenario cannot be applied at all, or if ctx ends.
func (e *Engine) Analyse(ctx context.Context, req Request) (*Result, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if req.Trace != e.trace {
		e.trace, e.stages = req.Trace, stages{}
	}
	j := &job{ctx: ctx, Request: req}
	r, err := e.analyse(j)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return r, err
}

func (e *Engine) analyse(j *job) (*Result, error) {
	sc := j.Scenario
	r := &Result{Scenario: sc, Units: sc.units(j.Trace)}
	trace, err := e.getTrace(j)
	if err != nil {
		return nil, err
	}
	var simulated *traffic
	if r.Spec, r.ModelErr = e.completeSpec(j); r.ModelErr == nil {
		simulated, r.ModelErr = e.simulate(j, r.Spec, r.Units)
	}
	subject := cmp.Or(trace, simulated)
	if subject == nil {
		return nil, r.ModelErr
	}
	if err := r.setQueue(subject.expected); err != nil {
		return nil, err
	}

	key := subject.fitKey(j)
	if j.Wants.Table {
		r.Buffers = r.tableBuffers(j, subject)
	}
	if trace != nil {
		r.Trace = trace.describe(j, key)
	}
	var wg sync.WaitGroup
	modelJob := *j // the two sources share no stage, so their queues can run side by side
	if simulated != nil {
		r.Model = simulated.describe(&modelJob, key)
		r.Facts = modelFacts(r.Spec.Build(len(simulated.series.Values)), simulated.expected, r.Service)
		wg.Go(func() { r.Model.Queue = simulated.queue(&modelJob, r, key) })
	}
	if trace != nil {
		r.Trace.Queue = trace.queue(j, r, key)
	}
	wg.Wait()
	j.provisional = j.provisional || modelJob.provisional

	in := inputs{subject, j, key}
	sized := in
	if sc.sizesTheModel() && simulated != nil {
		sized.traffic = simulated
	}
	r.Need = e.answer(j, &e.need, sized, r.capacityTarget())
	r.Histogram.Err, r.Size.Err = ErrPending, ErrPending
	if j.Wants.Timeline {
		r.Timeline = e.getTimeline(j, subject, r.Service)
	}
	if j.Wants.Histogram {
		r.Histogram = e.histogram.get(j, Glance, [2]*traffic{trace, simulated}, func() (*Histogram, error) { return newHistogram(subject, trace, simulated) })
	} else {
		e.histogram = stage[[2]*traffic, *Histogram]{} // it would keep old runs alive
	}
	if j.Wants.Size {
		r.Size = e.studySize(j, r, in, sized)
	}
	if j.Wants.Fit {
		r.Fit = e.studyFit(j, r, trace, simulated)
	}
	r.Warnings = r.warnings(subject)
	r.Provisional = j.provisional
	return r, nil
}

// getTrace is the trace after the scenario's what-ifs; nil if there is none.
func (e *Engine) getTrace(j *job) (*traffic, error) {
	if j.Trace == nil {
		return nil, nil
	}
	w := j.Scenario.whatIf()
	changed := e.changed.get(j, Glance, w, func() (*traffic, error) {
		series, err := w.applyTo(j.ctx, j.Trace)
		if err != nil {
			return nil, err
		}
		return newTraffic(series), nil
	})
	return changed.Value, changed.Err
}

func (e *Engine) fitTarget(j *job) Outcome[*fitting.Target] {
	return e.target.get(j, Glance, once{}, func() (*fitting.Target, error) { return newFitTarget(j.Trace) })
}

// completeSpec fills in what the scenario leaves out of the model.
func (e *Engine) completeSpec(j *job) (model.Spec, error) {
	given := j.Scenario.Spec()
	if j.Trace == nil {
		return j.Scenario.settle(given), nil
	}
	fitted := e.spec.get(j, Glance, given.String(), func() (model.Spec, error) {
		target := e.fitTarget(j)
		if !target.OK() {
			return given, target.Err
		}
		return target.Value.Quick(j.ctx, given)
	})
	if !fitted.OK() {
		return given, fitted.Err
	}
	return fitted.Value, nil
}

// setQueue settles the service rate and the target for traffic of this mean.
func (r *Result) setQueue(mean float64) error {
	sc := r.Scenario
	r.Load = cmp.Or(sc.Load, defaultLoad)
	r.Service = max(0, mean/r.Load)
	if err := sc.Check(r.Units); err != nil {
		return err
	}
	if sc.Rate.IsSet() {
		r.Service, _ = sc.Rate.inSlots(r.Units)
		r.Load = mean / r.Service
	}
	r.Target = Target{Buffer: defaultBuffer(r.Units), Prob: sc.targetProb(), Loss: sc.Loss > 0}
	if len(sc.Buffers) > 0 {
		r.Target.Buffer = sc.Buffers[0]
	}
	r.Target.Work = r.work(r.Target.Buffer)
	r.Target.IsDelay = r.Target.Buffer.seconds+r.Target.Buffer.slots > 0
	return nil
}

// work is a buffer that setQueue has checked, at the current service rate.
func (r *Result) work(b Buffer) float64 {
	work, delay, _ := b.resolve(r.Units)
	return work + delay*r.Service
}

// defaultBuffer is a delay of 20 ms, or of a few slots where slots are too long to show that.
func defaultBuffer(u Units) Buffer {
	text := "10slots"
	if u.Slot > 0 {
		text = "20ms"
	}
	if u.Slot > 20*time.Millisecond {
		text = typed(Seconds(5 * u.Slot.Seconds()))
	}
	b, _ := parseBuffer(text)
	return b
}

// tableBuffers are the user's, or else round sizes that span the replay's tail.
func (r *Result) tableBuffers(j *job, subject *traffic) []float64 {
	var buffers []float64
	for _, b := range r.Scenario.Buffers {
		buffers = append(buffers, r.work(b))
	}
	if replayed := subject.getReplays(j, r.Service); buffers == nil && replayed.OK() {
		top := math.Ceil(math.Log10(max(replayed.Value.longest(), subject.expected)) * 2)
		for half := top - 5; half <= top; half++ {
			buffers = append(buffers, model.Round(math.Pow(10, half/2), 1))
		}
	}
	return buffers
}
