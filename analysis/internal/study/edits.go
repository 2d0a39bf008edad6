package study

import (
	"time"

	"mfq/analysis/internal/units"
	"mfq/model"
)

// Cut narrows the trace to the slots from and to of what is now loaded.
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
	return s
}

// Reslotted follows a change of slot from r's. The link keeps its speed, and what was
// counted in slots is let go: the zoom, the fit range and a model set per slot.
func (s Scenario) Reslotted(r *Result) Scenario {
	s.ZoomFrom, s.ZoomTo, s.ScaleLo, s.ScaleHi = 0, 0, 0, 0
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
	b := units.OrDefault(TargetBuffer(s, r), r.Units)
	return With(s, "buffer", units.Moved(b, work/max(Work(r, b), 1e-300), 0))
}

// TargetBuffer is the buffer that s sizes for.
func TargetBuffer(s Scenario, r *Result) units.Buffer {
	if len(s.Buffers) > 0 {
		return s.Buffers[0]
	}
	if r.Station.ByArrival {
		return r.Target.Buffer
	}
	return units.DefaultBuffer(r.Units)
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
