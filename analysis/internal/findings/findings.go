// Package findings describes what some traffic meets in the queue at one rate: its tails, waits and bursts.
package findings

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/queue"
	"mfq/internal/doubt"
	"mfq/model"
)

// modelFacts adds to the model's own facts those that depend on the service rate.
func modelFacts(process *model.Process, mean, service float64) []model.Fact {
	facts := slices.Clip(process.Facts)
	if f := process.Flows; f != nil && service > 0 {
		regime := "slow"
		if queue.Fast(f, service) {
			regime = "fast"
		}
		facts = append(facts, model.Fact{Name: "flows", Value: regime}, model.Fact{Name: "model's load", Value: fmt.Sprintf("%.3g", mean/service)})
	}
	return facts
}

// Add works on the trace's slots, its arrivals and the model side by side, since they share no stage.
func Add(j *stage.Job, r *study.Result, all traffic.Sources) {
	var wg sync.WaitGroup
	var found study.Findings
	var curves []*study.Curve
	if p := all.Subject.Packets; p != nil && r.Service > 0 {
		wg.Go(func() { found.Arrivals, curves = describeArrivals(j, r, p) })
		if j.Wants.Peaks && all.Trace != nil {
			wg.Go(func() { found.Peaks = all.Trace.Peaks(j) })
		}
	}
	if all.Trace != nil {
		r.Trace = all.Trace.Describe(j)
	}
	if t := all.Simulated; t != nil {
		r.Model = t.Describe(j)
		r.Facts = modelFacts(r.Spec.Build(len(t.Series.Values)), t.Expected, r.Service)
		wg.Go(func() { r.Model.Queue = describeQueue(j, t, r) })
	}
	if all.Trace != nil {
		r.Trace.Queue = describeQueue(j, all.Trace, r)
	}
	wg.Wait()
	if all.Simulated != nil {
		addTextbook(j, all.Simulated, r)
	}
	if subject := r.Subject(); curves != nil && subject.Queue.OK() {
		subject.Arrivals = found.Arrivals
		if j.Wants.Peaks && all.Trace != nil {
			r.Trace.Peaks = found.Peaks
		}
		for _, c := range curves {
			c.OfModel = subject.IsModel
		}
		q := subject.Queue.Value
		q.Curves = slices.Insert(q.Curves, 1, curves...)
	}
	for _, src := range r.Sources() {
		src.Delays = delaysOf(r, src)
	}
}

// SetTableBuffers takes the user's, or else round sizes that span the replay's tail.
func SetTableBuffers(j *stage.Job, r *study.Result, subject *traffic.Source) {
	for _, b := range r.Scenario.Buffers {
		places := -1.0
		if buffer := j.Question.At(b, r.Service); buffer.Counted {
			places = buffer.Size
		}
		r.Buffers, r.Places = append(r.Buffers, j.Question.Work(b)), append(r.Places, places)
	}
	if r.Buffers == nil && (r.Station.Finite || r.Scenario.Delay.String() != "") {
		r.Buffers, r.Places = []float64{r.Target.Work}, []float64{-1}
	}
	if r.Buffers != nil {
		return
	}
	var longest float64
	if r.Station.NoWait != nil {
		if outcome := subject.Outcome(j, r.Service); outcome.OK() {
			longest = outcome.Value.Levels(0)[0]
		}
	} else if replayed := subject.Replays(j, r.Service); replayed.OK() {
		longest = replayed.Value.Longest()
	} else {
		return
	}
	top := math.Ceil(math.Log10(max(longest, subject.Expected)) * 2)
	for half := top - 5; half <= top; half++ {
		r.Buffers, r.Places = append(r.Buffers, model.Round(math.Pow(10, half/2), 1)), append(r.Places, -1)
	}
}

// Doubts bear on the queue's figures, on H and on the model, but not on the answer.
func Doubts(r *study.Result, subject *traffic.Source) (doubts doubt.List) {
	s := r.Subject()
	hidesQueues := r.Trace != nil && subject.Packets == nil && s.Queue.OK() && s.Queue.Value.Mean < r.Service && subject.Variance > 0
	if hidesQueues && !r.Verdict.Doubts.Has(doubt.CoarseSlots) {
		doubts = append(doubts, doubt.New(doubt.CoarseSlots, "the slot is longer than the mean delay, which hides short queues"+subject.FinerSlot()))
	}
	if s.Diagnosis.OK() {
		for _, text := range s.Diagnosis.Value.Warnings {
			doubts = append(doubts, doubt.New(doubt.Scaling, text))
		}
	}
	if err := s.Measured.Err; err != nil && !errors.Is(err, study.ErrPending) && r.Scenario.ScaleHi > 0 {
		doubts = append(doubts, doubt.New(doubt.Incomplete, err.Error()))
	}
	if r.ModelErr != nil && !errors.Is(r.ModelErr, study.ErrPending) && subject.Mean > 0 {
		doubts = append(doubts, doubt.New(doubt.Incomplete, "no model: "+r.ModelErr.Error()))
	}
	return doubts
}
