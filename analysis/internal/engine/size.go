package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/internal/station"
)

// A sizeKey names the traffic by its source, not its address, so that a remembered
// answer does not keep old runs in memory.
type sizeKey struct {
	subjectKey
	fit    fitKey
	target sizing.Target
	method string
}

type subjectKey struct {
	whatIf whatif.Change
	plan   plan
	queue  queueKey
}

type capacityKey struct {
	subjectKey
	prob       float64
	perArrival bool
}

func (e *Engine) subjectKey(j *job) subjectKey {
	if j.Trace != nil {
		return subjectKey{whatIf: whatif.Of(j.Scenario), queue: j.queue}
	}
	return subjectKey{plan: e.simulation.key, queue: j.queue}
}

func (e *Engine) sizeKey(j *job, t *traffic, target sizing.Target) sizeKey {
	key := sizeKey{e.subjectKey(j), j.fit, target, j.Scenario.Method}
	if t.simulated {
		key.plan = e.simulation.key
	}
	return key
}

// answer meets a target by the scenario's method, with its range.
func (e *Engine) answer(j *job, remembered *stage[sizeKey, sizing.Answer], t *traffic, target sizing.Target) study.Outcome[sizing.Answer] {
	return remembered.get(j, study.Complete, e.sizeKey(j, t, target), func() (sizing.Answer, error) { return t.solve(j, j.Scenario.Method, target, true) })
}

// addNeeds answers a target for each kind of share.
func (e *Engine) addNeeds(j *job, r *study.Result, t *traffic, target sizing.Target) {
	e.addReaction(j, r, t)
	if r.Target.Slowdown > 0 {
		r.Needs.PerSlot.Err = errors.New("slots have no transfers")
		r.Need, r.Needs.PerArrival, r.Needs.Asked = r.Reaction.Need, r.Reaction.Need, r.Reaction.Need
		r.NeedDoubts = needDoubts(r, t)
		return
	}
	perSlot, perArrival := target, target
	perSlot.PerArrival, perArrival.PerArrival = false, true
	r.Needs.PerSlot.Err = errors.New("slots cannot size this queue")
	if !r.Station.ByArrival {
		r.Needs.PerSlot = e.answer(j, &e.needs[0], t, perSlot)
	}
	r.Needs.PerArrival = e.answer(j, &e.needs[1], t, perArrival)
	r.Need = r.Needs.PerSlot
	if j.Scenario.Per == study.PerArrival || r.Station.ByArrival {
		r.Need = r.Needs.PerArrival
	}
	r.Needs.Asked = r.Needs.PerSlot
	if target.PerArrival {
		r.Needs.Asked = r.Needs.PerArrival
	}
	e.addMeasured(j, r, t, target)
	e.addErlang(j, r, t, target)
	r.NeedDoubts = needDoubts(r, t)
	if j.Wants.Verdict && (r.Needs.Measured != nil || !target.PerArrival) { // the text then has no answer for the other kind of share
		own := leadDoubts(r, t)
		r.NeedDoubts = slices.DeleteFunc(r.NeedDoubts, func(doubt string) bool {
			return !slices.Contains(own, doubt) && !strings.HasPrefix(doubt, "the trace drifts")
		})
	}
}

// addMeasured gives what a trace itself needed, where it is too short to show the target.
func (e *Engine) addMeasured(j *job, r *study.Result, t *traffic, target sizing.Target) {
	if !r.Needs.Asked.OK() || !t.extrapolates(j, target) {
		return
	}
	measured := e.measured.get(j, study.Complete, e.sizeKey(j, t, target), func() (sizing.Answer, error) { return t.solve(j, study.Replay, target, true) })
	if !measured.OK() {
		return
	}
	if measured.Value.Low == measured.Value.High && target.Service == 0 { // too few parts for a range
		measured.Value.Low = 0
	}
	r.Needs.Measured = &measured.Value
	r.Target.LeadsMeasured = j.Scenario.Prob == 0 && j.Scenario.Loss == 0
	asked := &r.Needs.Asked.Value
	if i := slices.IndexFunc(asked.Warnings, isOnRarity); i >= 0 && asked.Method == study.Replay {
		asked.AtLeast = cmp.Or(asked.AtLeast, asked.Warnings[i]) // replay cannot vouch for the target
	}
}

func (e *Engine) addSize(j *job, r *study.Result, all sources) {
	r.Size.Err = study.ErrPending
	if !j.Wants.Size {
		return
	}
	if r.Target.Slowdown > 0 || r.Station.Reacts {
		r.Size.Err = errors.New("senders that react fill any buffer; see the slowdown and bloat plots")
		return
	}
	t, target := all.subject, capacityTarget(r)
	curves := e.capacities.get(j, study.Complete, capacityKey{e.subjectKey(j), r.Target.Prob, target.PerArrival}, func() ([]study.CapacityCurve, error) {
		return t.capacityCurves(j, target)
	})
	advice := e.advice.get(j, study.Complete, sizeKey{e.subjectKey(j), j.fit, target, ""}, func() (advice []study.Advice, err error) {
		for _, method := range study.SizingMethods()[1:] {
			if r.Station.ByArrival {
				break
			}
			if method == study.Replay && t.simulated || (method == study.Simulated || method == study.Steady) && !t.simulated {
				continue
			}
			answer, err := t.solve(j, method, target, false)
			advice = append(advice, study.Advice{Method: method, Outcome: study.Outcome[float64]{Value: answer.Service, Err: err}})
		}
		return advice, j.ctx.Err()
	})
	r.Bucket = t.getBucket(j, r.Service)
	key := e.sizeKey(j, all.sized, bufferTarget(r))
	key.method = leadMethod(r)
	buffer := e.room.get(j, study.Complete, key, func() (sizing.Answer, error) {
		return all.sized.solve(j, leadMethod(r), bufferTarget(r), true)
	})
	r.Size.Value, r.Size.Err = &study.SizeStudy{Curves: curves.Value, Buffer: buffer, Advice: advice.Value}, cmp.Or(curves.Err, advice.Err)
}

// capacityCurves cover buffers from a fraction of one mean slot to some thousands of them.
func (t *traffic) capacityCurves(j *job, target sizing.Target) ([]study.CapacityCurve, error) {
	if _, err := t.getSizer(j, target); err != nil {
		return nil, err
	}
	from := math.Pow(10, math.Floor(math.Log10(t.expected/2)))
	to := math.Pow(10, math.Round(math.Log10(t.expected*max(10, min(2000, float64(len(t.series.Values))/30)))))
	if j.queue.each > 0 {
		return t.serverCurve(j, target)
	}
	if target.PerArrival && t.packets != nil {
		from = math.Pow(10, math.Floor(math.Log10(t.packets.getTrace(j).Value.Largest)))
		// Under a coarse clock, only a buffer near a whole slot's work is enough.
		to = max(to, 100*from, math.Pow(10, math.Ceil(math.Log10(t.Peak))))
	}
	buffers := floats.LogSpan(make([]float64, 21), from, to)
	probs := []float64{1e-2, 1e-3, 1e-5}
	if !slices.Contains(probs, target.Prob) {
		probs = append(probs, target.Prob)
	}
	if j.queue != (queueKey{}) { // each trial runs all of the traffic
		buffers, probs = floats.LogSpan(make([]float64, 9), from, to), []float64{target.Prob}
	}
	curves := make([]study.CapacityCurve, len(probs))
	var wg sync.WaitGroup
	for i, prob := range probs {
		wg.Go(func() {
			curves[i].Prob = prob
			for _, buffer := range buffers {
				// No rate may be enough for a small buffer, if arrivals share a timestamp.
				if a, err := t.solve(j, "auto", sizing.Target{Prob: prob, PerArrival: target.PerArrival, Buffer: buffer}, false); err == nil {
					curves[i].Buffers, curves[i].Capacities = append(curves[i].Buffers, buffer), append(curves[i].Capacities, a.Service)
				}
			}
		})
	}
	wg.Wait()
	return curves, j.ctx.Err()
}

// serverCurve covers waits from a thousandth of the mean service time to ten times it.
func (t *traffic) serverCurve(j *job, target sizing.Target) ([]study.CapacityCurve, error) {
	trace, curve := t.packets.getTrace(j).Value, study.CapacityCurve{Prob: target.Prob}
	service := math.Pow(10, math.Round(math.Log10(trace.Work/float64(trace.Len())/j.queue.each)))
	for _, delay := range floats.LogSpan(make([]float64, 13), service/1000, 10*service) {
		if a, err := t.solve(j, "auto", sizing.Target{Prob: target.Prob, PerArrival: true, Delay: delay}, false); err == nil {
			curve.Buffers, curve.Capacities = append(curve.Buffers, a.Buffer), append(curve.Capacities, a.Service)
		}
	}
	return []study.CapacityCurve{curve}, j.ctx.Err()
}

// Size answers the one question of the size command: the buffer if the scenario
// gives a rate or a load, and otherwise the capacity. The Result holds the target,
// the units, the answer as Need, and the warnings that bear on it.
func Size(ctx context.Context, req study.Request) (*study.Result, error) {
	var e Engine
	j, r, all, err := e.begin(ctx, req)
	if err != nil {
		return nil, err
	}
	subject, sized := all.subject, all.sized
	j.fit = subject.fitKey(j)
	target := capacityTarget(r)
	if r.SolvesBuffer() {
		target, r.SizedBuffer = bufferTarget(r), true
	}
	var wg sync.WaitGroup
	wg.Go(func() { e.addDirections(j, r, sized, target) })
	e.addNeeds(j, r, sized, target)
	wg.Wait()
	if err := cmp.Or(ctx.Err(), r.Need.Err); err != nil {
		return r, err
	}
	r.Warnings = guessFirst(slices.Concat(subject.defects(), subject.series.Warnings, r.NeedDoubts, reactionDoubts(j, r, sized), r.Assumed, directionFault(r)), subject)
	if r.SolvesBuffer() {
		r.Bucket = sized.getBucket(j, r.Service)
		addSenders(j, r, sized)
	} else {
		e.addLinks(j, r, sources{sized: sized})
	}
	return r, ctx.Err()
}

// begin gets the traffic, the rate and the target for a command that asks one question.
func (e *Engine) begin(ctx context.Context, req study.Request) (j *job, r *study.Result, all sources, err error) {
	req.Effort = study.Final
	j = e.newJob(ctx, req)
	r = &study.Result{Scenario: j.Scenario, Input: j.Trace, Units: unitsOf(req.Scenario, req.Trace)}
	all.subject, err = e.getTrace(j)
	all.sized = all.subject
	if err == nil && (all.subject == nil || sizesTheModel(req.Scenario)) {
		j.Scenario.Runs = 1
		if r.Spec, err = e.completeSpec(j); err == nil {
			all.sized, err = e.simulate(j, r.Spec, r.Units)
		}
		all.subject = cmp.Or(all.subject, all.sized)
	}
	if err != nil {
		return j, r, all, err
	}
	return j, r, all, setQueue(j, r, all)
}

// leadMethod is the method of the answer that is given first.
func leadMethod(r *study.Result) string {
	if r.Target.LeadsMeasured {
		return study.Replay
	}
	return r.Scenario.Method
}

// extrapolates says whether the default method must look past the end of a trace to answer a target.
func (t *traffic) extrapolates(j *job, target sizing.Target) bool {
	return !t.simulated && cmp.Or(j.Scenario.Method, "auto") == "auto" && !t.shows(target)
}

// addSenders gives the size command the senders that need the deepest buckets, and what its answer would refuse.
func addSenders(j *job, r *study.Result, t *traffic) {
	if !r.Station.Separate() {
		return
	}
	if s, err := t.getStation(j, true); err == nil {
		r.Senders, _ = station.SendersAt(j.ctx, s, r.Service, station.Buffer{Size: notation.Up(r.Lead().Value.Buffer)}, listedSenders) // the sizing has read them all
		r.SenderNames = senderNames(r.Senders, t.packets.read)
	}
}
