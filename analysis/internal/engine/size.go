package engine

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/solve"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/verdict"
	"mfq/analysis/sizing"
)

type capacityKey struct {
	traffic    traffic.InQueue
	prob       float64
	perArrival bool
}

func (e *Engine) addSize(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.Size.Err = study.ErrPending
	if !j.Wants.Size {
		return
	}
	if j.Question.Given.TimesTransfers() {
		r.Size.Err = errors.New("senders that react fill any buffer; see the slowdown and bloat plots")
		return
	}
	t, target := all.Subject, j.Question.ForRate(j.Question.Target)
	curves := e.capacities.Get(j, study.Complete, capacityKey{t.KeyIn(j), r.Target.Prob, target.PerArrival}, func() ([]study.CapacityCurve, error) {
		return capacityCurves(j, t, target)
	})
	advice := e.advice.Get(j, study.Complete, verdict.NewSearchKey(j, t, target, ""), func() (advice []study.Advice, err error) {
		for _, method := range study.SizingMethods()[1:] {
			if r.Station.ByArrival || j.Queue.For(target).Finite {
				break
			}
			if method == study.Replay && t.Simulated || (method == study.Simulated || method == study.Steady) && !t.Simulated {
				continue
			}
			answer, err := solve.Meet(j, t, method, target, false)
			advice = append(advice, study.Advice{Method: method, Outcome: study.Outcome[float64]{Value: answer.Service, Err: err}})
		}
		return advice, j.Ctx.Err()
	})
	r.Bucket = t.Bucket(j, r.Service)
	buffer := e.judge.ForBuffer(j, r, all.Sized)
	r.Size.Value, r.Size.Err = &study.SizeStudy{Curves: curves.Value, Buffer: buffer.Outcome, BufferGoal: buffer.Goal, Advice: advice.Value}, cmp.Or(curves.Err, advice.Err)
}

// capacityCurves cover buffers from a fraction of one mean slot to some thousands of them.
func capacityCurves(j *stage.Job, t *traffic.Source, target sizing.Target) ([]study.CapacityCurve, error) {
	j = j.In(j.Queue.For(sizing.Target{Loss: true})) // the curves try buffers of their own
	if _, err := t.Sizer(j, target); err != nil {
		return nil, err
	}
	from := math.Pow(10, math.Floor(math.Log10(t.Expected/2)))
	to := math.Pow(10, math.Round(math.Log10(t.Expected*max(10, min(2000, float64(len(t.Series.Values))/30)))))
	if j.Queue.Each > 0 {
		return serverCurve(j, t, target)
	}
	if target.PerArrival && t.Packets != nil {
		from = math.Pow(10, math.Floor(math.Log10(t.Packets.Trace(j).Value.Largest)))
		// Under a coarse clock, only a buffer near a whole slot's work is enough.
		to = max(to, 100*from, math.Pow(10, math.Ceil(math.Log10(t.Peak))))
	}
	buffers := floats.LogSpan(make([]float64, 21), from, to)
	probs := []float64{1e-2, 1e-3, 1e-5}
	if !slices.Contains(probs, target.Prob) {
		probs = append(probs, target.Prob)
	}
	if !j.Queue.IsPlain() { // each trial runs all of the traffic
		buffers, probs = floats.LogSpan(make([]float64, 9), from, to), []float64{target.Prob}
	}
	curves := make([]study.CapacityCurve, len(probs))
	var wg sync.WaitGroup
	for i, prob := range probs {
		wg.Go(func() {
			curves[i].Prob = prob
			for _, buffer := range buffers {
				// No rate may be enough for a small buffer, if arrivals share a timestamp.
				if a, err := solve.Meet(j, t, "auto", sizing.Target{Prob: prob, PerArrival: target.PerArrival, Buffer: buffer}, false); err == nil {
					curves[i].Buffers, curves[i].Capacities = append(curves[i].Buffers, buffer), append(curves[i].Capacities, a.Service)
				}
			}
		})
	}
	wg.Wait()
	return curves, j.Ctx.Err()
}

// serverCurve covers waits from a thousandth of the mean service time to ten times it.
func serverCurve(j *stage.Job, t *traffic.Source, target sizing.Target) ([]study.CapacityCurve, error) {
	trace, curve := t.Packets.Trace(j).Value, study.CapacityCurve{Prob: target.Prob}
	service := math.Pow(10, math.Round(math.Log10(trace.Work/float64(trace.Len())/j.Queue.Each)))
	for _, delay := range floats.LogSpan(make([]float64, 13), service/1000, 10*service) {
		if a, err := solve.Meet(j, t, "auto", sizing.Target{Prob: target.Prob, PerArrival: true, Delay: delay}, false); err == nil {
			curve.Buffers, curve.Capacities = append(curve.Buffers, a.Buffer), append(curve.Capacities, a.Service)
		}
	}
	return []study.CapacityCurve{curve}, j.Ctx.Err()
}
