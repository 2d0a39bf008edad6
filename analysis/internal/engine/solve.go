package engine

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"mfq/analysis/internal/study"
	"mfq/analysis/sizing"
	"mfq/internal/arrivals"
	"mfq/internal/discipline"
	"mfq/internal/station"
)

// A scaledSizer sizes in slots of its own, each of which is scale of the scenario's.
type scaledSizer struct {
	*sizing.Sizer
	scale float64
}

func (s scaledSizer) inOwnSlots(t sizing.Target) sizing.Target {
	t.Service, t.Delay = t.Service*s.scale, t.Delay/s.scale
	return t
}

// solve meets a target by one of the sizer's own methods or, if given, by another formula.
func (s scaledSizer) solve(j *job, method string, target sizing.Target, ranged bool, other func() (sizing.Answer, error)) (a sizing.Answer, err error) {
	own := s.inOwnSlots(target)
	switch method {
	case "", "auto":
		a, err = s.Auto(j.ctx, own)
	case study.Replay, study.Simulated:
		a, err = s.Replay(j.ctx, own)
	case "multiscale":
		a, err = s.Multiscale(j.ctx, own)
	default:
		a, err = other()
		a = rescaled(a, target, s.scale)
	}
	if err == nil && ranged {
		a, err = s.WithRange(j.ctx, own, a)
	}
	a = rescaled(a, target, 1/s.scale)
	if target.Service > 0 {
		a.Service = target.Service
	}
	return a, err
}

func rescaled(a sizing.Answer, t sizing.Target, scale float64) sizing.Answer {
	a.Service *= scale
	if t.Service == 0 {
		a.Low, a.High = a.Low*scale, a.High*scale
	}
	return a
}

// newPacketSizer bins the arrivals afresh, so that no answer per arrival depends on --slot.
// The formula that looks past the replay needs those slots.
func newPacketSizer(trace *arrivals.Trace, slot time.Duration, slots int, settings station.Settings) scaledSizer {
	const mostSlots = 1 << 16
	span, tick := trace.Last-trace.Origin, max(1, int64(trace.Tick))
	if span < int64(slot)*int64(slots)/2 { // most of the trace is silence after its last arrival
		span = int64(slot)*int64(slots) - 1
	}
	width := (span/min(mostSlots, 2*int64(trace.Len()))/tick + 1) * tick
	x := trace.Bin(trace.Origin, width, int(span/width)+1)
	scale := float64(width) / float64(slot)
	settings.Each *= scale
	sizer := sizing.New(x, nil).WithArrivals(trace, time.Duration(width)).WithQueue(settings)
	if settings.IsPlain() {
		sizer = sizer.WithOwnFormula()
	}
	return scaledSizer{sizer, scale}
}

func (p *packets) getSizer(j *job) (scaledSizer, error) {
	s := p.sizer.get(j, study.Glance, j.queue, func() (scaledSizer, error) {
		trace := p.getTrace(j)
		if !trace.OK() {
			return scaledSizer{}, trace.Err
		}
		settings, err := p.getSettings(j)
		return newPacketSizer(trace.Value, p.slot, len(p.slots), settings), err
	})
	return s.Value, s.Err
}

var errNothingToSize = errors.New("there is no traffic to size for")

// getSizer is the one that suits a target: that of the single arrivals if it counts them and they are known.
func (t *traffic) getSizer(j *job, target sizing.Target) (scaledSizer, error) {
	if target.PerArrival && t.packets != nil {
		return t.packets.getSizer(j)
	}
	s := t.sizer.get(j, study.Glance, once{}, func() (*sizing.Sizer, error) {
		if t.expected <= 0 {
			return nil, errNothingToSize
		}
		m := t.getMultiscale(j)
		if errors.Is(m.Err, study.ErrPending) {
			return nil, m.Err
		}
		return sizing.New(t.series.Values, m.Value), nil
	})
	return scaledSizer{s.Value, 1}, s.Err
}

// solve meets a target by one method, with or without its range.
func (t *traffic) solve(j *job, method string, target sizing.Target, ranged bool) (sizing.Answer, error) {
	sizer, err := t.getSizer(j, target)
	if err != nil {
		return sizing.Answer{}, err
	}
	if target.Service > 0 && target.Service <= t.expected && !discipline.Named(j.queue.discipline).Separate {
		u := t.units()
		return sizing.Answer{}, fmt.Errorf("no buffer is enough: the rate, %s, is not above the mean, %s; raise the rate", u.Rate(target.Service), u.Rate(t.expected))
	}
	byRun := func() (sizing.Answer, error) {
		answer, err := sizer.solve(j, method, target, ranged, func() (sizing.Answer, error) { return t.solveByFormula(j, method, target) })
		if err != nil {
			return answer, err
		}
		if answer.Method == study.Replay && t.simulated {
			answer.Method = study.Simulated
		}
		return t.madeUsable(j, target, answer)
	}
	switch {
	case method == study.Steady:
		return t.solveSteady(j, target)
	case t.simulated && cmp.Or(method, "auto") == "auto" && target.PerArrival && t.packets != nil:
		if answer, ok := t.solveExactly(j, target); ok {
			return answer, nil
		}
	case t.simulated && cmp.Or(method, "auto") == "auto":
		return t.solveAlone(j, target, byRun)
	}
	return byRun()
}

func (t *traffic) solveByFormula(j *job, method string, target sizing.Target) (sizing.Answer, error) {
	p, err := formulas[method](t, j)
	if err == nil && p.check != nil && target.Service > 0 {
		_, err = p.check(target.Service)
	}
	if err != nil {
		return sizing.Answer{}, fmt.Errorf("%s: %w", method, err)
	}
	answer, err := sizing.Solve(p.tail, t.expected, target)
	if err == nil && p.check != nil && target.Service == 0 {
		if _, err := p.check(answer.Service); err != nil {
			return sizing.Answer{}, fmt.Errorf("%s does not hold at the rate that it gives, %s: it %w", method, t.units().Rate(answer.Service), err)
		}
	}
	answer.Method = method
	return answer, err
}

// sizesTheModel says whether the method is one that only a model can answer.
func sizesTheModel(s study.Scenario) bool {
	return s.Method == study.Simulated || s.Method == study.Steady || s.Method == "hoo"
}

// isReplay says whether a method rests on running the traffic itself.
func isReplay(method string) bool { return method == "" || method == "auto" || method == study.Replay }
