package findings

import (
	"errors"
	"math"
	"slices"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/steady"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/internal/station"
)

// steadyCurve is the model's steady state. Beside a trace, long runs are made only on request.
func steadyCurve(j *stage.Job, t *traffic.Source, r *study.Result) *study.Curve {
	c, m := &study.Curve{Key: study.Steady, Method: study.Steady, OfModel: true}, t.Steady
	var tail *steady.Tail
	switch asked := slices.Contains(r.ShownCurves(), study.Steady); {
	case r.Service <= t.Expected:
		c.Err = errOverload
	case r.Station.Finite:
		c.Err = question.ErrUnlimited
	case t.Starts != nil:
		c.Err = errors.New("is a share of all slots, not of the starts of activity")
	case j.Trace != nil && !asked && (m.FGN == nil || !j.Wants.Table), j.Wants.Spare && !asked && !j.Wants.Steady:
		c.Err = errors.New("is worked out once chosen as a curve")
	default:
		tail, c.Err = m.Tail(j, r.Service, false)
	}
	if c.Err != nil {
		return c
	}
	c.At, c.Band, c.AtTarget, c.EvidenceBuffer, c.Note = tail.At, tail.Band, tail.At(r.Target.Work), tail.Reach, "by rare-event sampling"
	for _, b := range r.Buffers {
		c.Table = append(c.Table, c.At(b))
	}
	s := &study.SteadyState{Mean: tail.Mean, MeanAtLeast: tail.MeanAtLeast, Limit: tail.Limit, FarProb: sampledFloor}
	if tail.Slots > 0 {
		c.Note, s.FarProb = notation.SI(float64(tail.Slots), "")+" slots"+m.Note, 1/float64(tail.Slots)
	}
	for _, prob := range delayProbs {
		s.Percentiles = append(s.Percentiles, Level(c.At, r.Service, prob))
	}
	s.Wait = station.Waits{Mean: s.Mean, P99: s.Percentiles[0], P999: s.Percentiles[1]}.Per(r.Service)
	s.FarBuffer, c.Steady = Level(c.At, r.Service, s.FarProb), s
	return c
}

// Level is the least buffer at which a tail is at most prob; a vast one if there is none.
func Level(at func(buffer float64) float64, service, prob float64) float64 {
	if !(prob > 0) {
		return 0
	}
	a, err := sizing.Solve(func(_, b float64) float64 { return at(b) }, 0, sizing.Target{Prob: prob, Service: service})
	if err != nil {
		return 1e100 * service
	}
	return a.Buffer
}

// runReach is the buffer past which the simulation's runs are too short: it takes too long
// to fill, or half of the runs never get there.
func runReach(t *traffic.Source, runs *traffic.Replays, service float64) float64 {
	if service <= t.Expected {
		return math.MaxFloat64 // there is no steady state to fall short of
	}
	var longest []float64
	for _, d := range runs.Runs {
		longest = append(longest, d.Longest)
	}
	slices.Sort(longest)
	return min(longest[len(longest)/2], t.FilledInTime(service))
}

// sampledFloor is how far down a plot follows a tail that is sampled at any depth.
const sampledFloor = 1e-12

// delayProbs are the shares of slots that wait longer than Queue.Percentiles.
var delayProbs = []float64{1e-2, 1e-3}
