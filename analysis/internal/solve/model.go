package solve

import (
	"cmp"
	"errors"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/steady"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/sizing"
	"mfq/internal/doubt"
	"mfq/internal/station"
)

var errSteadyLoss = errors.New("steady gives P[Q > b], not the share of work lost: size for loss with --method simulated or the default method")

// solveSteady meets a target in the steady state.
func solveSteady(j *stage.Job, t *traffic.Source, target sizing.Target) (a sizing.Answer, err error) {
	m, limit := t.Steady, ""
	if m == nil {
		return a, errors.New("steady needs a model that can be run")
	}
	if err := cmp.Or(m.Err, target.Check(t.Expected)); err != nil {
		return a, err
	}
	switch {
	case target.Loss:
		return a, errSteadyLoss
	case m.FGN != nil:
		a, err = m.FGN.Solve(j.Ctx, target)
	case target.Service > 0:
		var tail *steady.Tail
		if tail, err = m.Tail(j, target.Service, true); err == nil {
			a, limit, err = tail.Buffer(t.Expected, target)
		}
	default:
		ladder := m.Ladder(j, t.Peak)
		err = ladder.Err
		if err == nil {
			a, limit, err = ladder.Value.Capacity(target)
		}
	}
	a.Method = study.Steady
	if limit != "" {
		a = asLowerBound(a, "long runs do not reach the steady state here, as "+limit+"; the need may be far higher")
	}
	return a, err
}

// solveAlone is the default for a model without a trace: the steady state. Where that is
// only a lower bound, or is not to be had, one run and its multiscale formula may say more.
func solveAlone(j *stage.Job, t *traffic.Source, target sizing.Target, byRun func() (sizing.Answer, error)) (sizing.Answer, error) {
	if target.Loss || j.Queue.Finite || t.Steady.Err != nil {
		a, err := byRun()
		if err == nil && a.AtLeast == "" && a.Buffer > t.FilledInTime(a.Service) {
			a = asLowerBound(a, "the answer is from one run, which is too short for this buffer; raise --slots")
		}
		return a, err
	}
	a, err := solveSteady(j, t, target)
	if err != nil || a.AtLeast == "" {
		return a, err
	}
	other, err := byRun()
	if err != nil || other.Method == study.Simulated || other.Service <= a.Service && other.Buffer <= a.Buffer {
		return a, j.Ctx.Err()
	}
	if t.Steady.Stream.Alpha > 0 { // no formula of one run knows of the longer connections
		other.AtLeast, other.Doubts, other.Warnings = a.AtLeast, a.Doubts, a.Warnings
	}
	return other, nil
}

// solveExactly meets a target for a share of arrivals by the exact tail; false where there is none.
func solveExactly(j *stage.Job, t *traffic.Source, target sizing.Target) (sizing.Answer, bool) {
	servers := j.Queue.Servers
	if t.Renewal == nil || j.Queue != (question.Queue{Servers: servers}) || target.Loss || target.Counted || t.TextbookQueue(servers, 2*t.Expected).Tail() == nil {
		return sizing.Answer{}, false
	}
	target.PerArrival = false // the tail already counts them
	a, err := sizing.Solve(func(service, buffer float64) float64 {
		late, known := t.TextbookQueue(servers, service).Late(station.Delay(buffer, service))
		if !known {
			return 1
		}
		return late
	}, t.Expected, target)
	a.Method = study.TheoryCurve
	a.Low = a.Service
	if target.Service > 0 {
		a.Low = a.Buffer
	}
	a.High = a.Low
	return a, cmp.Or(err, j.Ctx.Err()) == nil
}

// asLowerBound says why the need may be far higher than an answer.
func asLowerBound(a sizing.Answer, reason string) sizing.Answer {
	a.AtLeast, a.Doubts = reason, doubt.List{doubt.New(doubt.LowerBound, reason)}.With(a.Doubts...)
	a.Warnings = a.Doubts.Texts()
	return a
}
