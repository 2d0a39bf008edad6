package traffic

import (
	"errors"
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/sizing"
	"mfq/internal/arrivals"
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

// Meet meets a target by one of the sizer's own methods or, if given, by another formula.
func (s scaledSizer) Meet(j *stage.Job, method string, target sizing.Target, ranged bool, other func() (sizing.Answer, error)) (a sizing.Answer, err error) {
	own := s.inOwnSlots(target)
	switch method {
	case "", "auto":
		a, err = s.Auto(j.Ctx, own)
	case study.Replay, study.Simulated:
		a, err = s.Replay(j.Ctx, own)
	case "multiscale":
		a, err = s.Multiscale(j.Ctx, own)
	default:
		a, err = other()
		a = rescaled(a, target, s.scale)
	}
	if err == nil && ranged {
		a, err = s.WithRange(j.Ctx, own, a)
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
	if limit := settings.Limit; limit != nil {
		settings.Limit = &station.Limit{Buffer: limit.Buffer, Delay: limit.Delay / scale}
	}
	sizer := sizing.New(x, nil).WithArrivals(trace, time.Duration(width)).WithQueue(settings)
	if settings.IsPlain() {
		sizer = sizer.WithOwnFormula()
	}
	return scaledSizer{sizer, scale}
}

func (p *Packets) getSizer(j *stage.Job) (scaledSizer, error) {
	s := p.sizer.Get(j, study.Glance, j.Queue, func() (scaledSizer, error) {
		trace := p.Trace(j)
		if !trace.OK() {
			return scaledSizer{}, trace.Err
		}
		settings, err := p.Settings(j)
		return newPacketSizer(trace.Value, p.Slot, len(p.Slots), settings), err
	})
	return s.Value, s.Err
}

var ErrNothingToSize = errors.New("there is no traffic to size for")

// Sizer is the one that suits a target: that of the single arrivals if it counts them and they are known.
func (t *Source) Sizer(j *stage.Job, target sizing.Target) (scaledSizer, error) {
	if target.PerArrival && t.Packets != nil {
		return t.Packets.getSizer(j)
	}
	s := t.sizer.Get(j, study.Glance, question.Queue{Finite: j.Queue.Finite, Limit: j.Queue.Limit}, func() (*sizing.Sizer, error) {
		if t.Expected <= 0 {
			return nil, ErrNothingToSize
		}
		if limit := j.Queue.Holds(); limit != nil {
			return sizing.New(t.Series.Values, nil).WithQueue(station.Settings{Limit: limit}), nil
		}
		m := t.Multiscale(j)
		if errors.Is(m.Err, study.ErrPending) {
			return nil, m.Err
		}
		return sizing.New(t.Series.Values, m.Value), nil
	})
	return scaledSizer{s.Value, 1}, s.Err
}
