package analysis

import (
	"cmp"
	"context"
	"errors"
	"time"

	"mfq/sample"
)

// Watch starts sampling the scenario's interface, for its duration if it has one.
func (s Scenario) Watch(ctx context.Context) (*sample.Live, error) {
	options := s.Input
	if s.Duration > 0 {
		options.To = options.From + s.Duration
	}
	return sample.Watch(ctx, s.Iface, cmp.Or(s.Direction, "rx"), options)
}

// Read loads the scenario's trace, or samples its interface to the end. It returns
// nil if the scenario has neither. Progress gets the share done, where that is known.
func (s Scenario) Read(ctx context.Context, progress func(float64)) (*sample.Series, error) {
	if s.Iface != "" {
		live, err := s.Watch(ctx)
		if err != nil {
			return nil, err
		}
		<-live.Done()
		series, err := live.Snapshot()
		if series == nil && err == nil {
			err = errors.New("the sampling ended before one slot had passed; give a longer --duration")
		}
		return series, cmp.Or(ctx.Err(), err)
	}
	if len(s.Traces) == 0 {
		return nil, nil
	}
	return sample.Load(ctx, s.Traces, s.Input, func(done, total int64) {
		if total > 0 {
			progress(float64(done) / float64(total))
		}
	})
}

// Check says whether the rate and the buffers make sense in these units.
func (s Scenario) Check(u Units) error {
	if s.Rate.IsSet() {
		if _, err := s.Rate.inSlots(u); err != nil {
			return err
		}
	}
	for _, b := range s.Buffers {
		if _, _, err := b.resolve(u); err != nil {
			return err
		}
	}
	return nil
}

// Cut narrows the trace to the slots from and to of what is now loaded.
func (s Scenario) Cut(from, to int, u Units) Scenario {
	in := &s.Input
	if u.Slot > 0 {
		start := in.From + time.Duration(in.FromSlot)*u.Slot
		in.Slot, in.From, in.To = u.Slot, start+time.Duration(from)*u.Slot, start+time.Duration(to)*u.Slot
		in.FromSlot, in.ToSlot = 0, 0
	} else {
		in.FromSlot, in.ToSlot = in.FromSlot+from, in.FromSlot+to
	}
	s.ZoomFrom, s.ZoomTo, s.ScaleLo, s.ScaleHi = 0, 0, 0, 0
	return s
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
	if factor, unit := r.Units.RateScale(); s.Rate.IsSet() && s.Rate.seconds == 0 && !s.Rate.bare && r.Units.Slot > 0 {
		s = s.with("rate", exact(r.Service*factor)+unit)
	}
	for _, p := range s.Spec().Model.Params {
		if p.Unit != "" && s.Model.Has(p.Name) {
			s.Model = s.Model.Unset()
		}
	}
	return s
}
