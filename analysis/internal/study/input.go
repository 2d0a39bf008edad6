package study

import (
	"cmp"
	"context"
	"errors"

	"mfq/analysis/internal/units"
	"mfq/sample"
)

// ReadOptions are Input with the scenario's Direction, and with its growth if a pace depends on that.
func (s Scenario) ReadOptions() sample.Options {
	s.Input.Direction = cmp.Or(s.Direction, s.Input.Direction)
	if len(s.Input.Pace) > 0 && s.Grow != 1 {
		s.Input.Growth = s.Grow
	}
	if s.Input.Direction == BothDirections {
		s.Input.Direction = ""
	}
	s.Input.Segments = s.ModelsSenders()
	return s.Input
}

// BothDirections asks for the two added up, where a verdict would take the busier.
const BothDirections = "both"

// Watch starts sampling the scenario's interface, for its duration if it has one.
func (s Scenario) Watch(ctx context.Context) (*sample.Live, error) {
	if s.Direction == BothDirections {
		return nil, errors.New("--iface samples one direction; use --direction rx or tx")
	}
	options := s.ReadOptions()
	if s.Duration > 0 {
		options.To = options.From + s.Duration
	}
	return sample.Watch(ctx, s.Iface, cmp.Or(options.Direction, "rx"), options)
}

// Read loads the scenario's trace, or samples its interface to the end. It returns
// nil if the scenario has neither. Progress, unless nil, gets the share done, where that is known.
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
	return sample.Load(ctx, s.Traces, s.ReadOptions(), func(done, total int64) {
		if total > 0 && progress != nil {
			progress(float64(done) / float64(total))
		}
	})
}

// Check says whether the rate and the buffers make sense in these units.
func (s Scenario) Check(u units.Units) error {
	if s.IsKendall() {
		_, err := KendallQueue(s)
		return err
	}
	return Given(s).CheckUnits(u)
}
