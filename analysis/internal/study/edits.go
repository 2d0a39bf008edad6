package study

import (
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/units"
	"mfq/model"
)

// Cut narrows the trace to the slots from and to of what is now loaded. A window by the clock must first be put in offsets.
func (s Scenario) Cut(from, to int, u units.Units) Scenario {
	in := &s.Input
	if u.Slot > 0 {
		start := in.From + time.Duration(in.FromSlot)*u.Slot
		in.Slot, in.From, in.To = u.Slot, start+time.Duration(from)*u.Slot, start+time.Duration(to)*u.Slot
		in.FromSlot, in.ToSlot = 0, 0
	} else {
		in.FromSlot, in.ToSlot = in.FromSlot+from, in.FromSlot+to
	}
	s.ScaleLo, s.ScaleHi = 0, 0
	return unzoomed(s)
}

// Uncut takes in the whole trace again.
func (s Scenario) Uncut() Scenario {
	s.Input.From, s.Input.To, s.Input.FromSlot, s.Input.ToSlot = 0, 0, 0, 0
	s.Input.FromClock, s.Input.ToClock = "", ""
	return s
}

// Reslotted follows a change of slot from r's. The link keeps its speed, and what was
// counted in slots is let go: the zoom, the fit range and a model set per slot.
func (s Scenario) Reslotted(r *Result) Scenario {
	s.ZoomFrom, s.ZoomTo, s.ScaleLo, s.ScaleHi, s.Cycle.Slots = 0, 0, 0, 0, 0
	factor, unit := r.Units.RateScale()
	if units.IsPerSlot(s.Rate) && r.Units.Slot > 0 {
		s = With(s, "rate", units.Exact(r.Service*factor)+unit)
	}
	for _, p := range s.Spec().Model.Params {
		if p.Unit != "" && s.Model.Has(p.Name) {
			s.Model = s.Model.Unset()
		}
	}
	return s
}

// WithBufferAt moves the target to this much work, keeping it a delay if it is one.
func (s Scenario) WithBufferAt(work float64, r *Result) Scenario {
	b := units.OrDefault(MarkOf(s, r).Buffer, r.Units)
	moved, _ := WithMark(s, r, units.Moved(b, work/max(r.question.Work(b), 1e-300), 0)) // it is one that was printed
	return moved
}

// MarkOf is the delay or buffer at which s has its cursor, on r's traffic.
func MarkOf(s Scenario, r *Result) question.Mark {
	if q, err := Rephrased(s, r); err == nil {
		return q.Mark
	}
	return r.question.Mark
}

// WithMark moves that, by the flag that says what it is.
func WithMark(s Scenario, r *Result, text string) (Scenario, error) {
	mark := MarkOf(s, r)
	b, err := units.ParseBuffer(text)
	switch {
	case mark.IsLimit:
	case err == nil && units.IsDelay(b, r.Units):
		mark.Flag = "delay"
	default:
		mark.Flag = "buffer"
	}
	err = s.Set(mark.Flag, text)
	return s, err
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
