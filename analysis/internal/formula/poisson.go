package formula

import (
	"sync/atomic"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/units"
	"mfq/analysis/queue"
	"mfq/internal/theory"
)

// poissonMethod keeps the traffic's mean and its sizes, and makes the times Poisson.
func poissonMethod(t *traffic.Source, j *stage.Job) (predictor, error) {
	if t.Packets != nil {
		mix := t.Mix(j)
		if !mix.OK() {
			return predictor{}, mix.Err
		}
		if len(mix.Value.Sizes) > 1 {
			return predictor{Tail: mixTail(mix.Value, t.Expected), Check: constantNote("with the same sizes")}, nil
		}
	}
	size, note := t.ItemSize(j), "arrivals of "
	if t.Series.ItemSize == 0 {
		note = "assumes arrivals of "
	}
	if size <= 0 {
		return predictor{}, study.ErrPending
	}
	return predictor{Tail: queue.Poisson(t.Expected, size), Check: constantNote(note + units.Units{Work: t.Series.Unit}.Amount(size))}, nil
}

// mixTail remembers the last service rate, at which a curve asks for many buffers.
func mixTail(mix theory.Mix, mean float64) queue.Tail {
	type solved struct {
		service float64
		tail    func(buffer float64) float64
	}
	var last atomic.Pointer[solved]
	return func(service, buffer float64) float64 {
		if service <= mean {
			return 1
		}
		s := last.Load()
		if s == nil || s.service != service {
			s = &solved{service, mix.SlottedTail(service)}
			last.Store(s)
		}
		return s.tail(buffer)
	}
}
