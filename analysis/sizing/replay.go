package sizing

import (
	"context"
	"math"
)

// A stretch is a trace or a part of one, with the totals that bound an answer.
type stretch struct {
	x                 []float64
	total, mean, peak float64
}

func newStretch(x []float64) stretch {
	s := stretch{x: x}
	if len(x) == 0 {
		return s
	}
	low := x[0]
	s.peak = x[0]
	for _, work := range x {
		s.total += work
		if work > s.peak {
			s.peak = work
		}
		if work < low {
			low = work
		}
	}
	s.mean = s.total / float64(len(x))
	if !math.IsInf(s.mean, 0) {
		s.mean = min(max(s.mean, low), s.peak) // rounding must not lift it above a constant
	}
	return s
}

// A replayable is traffic on which a target can be solved by replay: slots, or single arrivals.
type replayable interface {
	need(ctx context.Context, t Target, g grid, guess float64) (need, error)
	episodes(t Target, value float64) int
}

// A need is the least value at which a replay meets a target.
type need struct {
	value    float64
	episodes int
}

// need solves t on the stretch by replay, to the precision of g.
func (s stretch) need(ctx context.Context, t Target, g grid, guess float64) (need, error) {
	r := s.replayer(t)
	low := t.least(s.mean)
	high := max(low, s.peak)
	if t.asksForBuffer() {
		high = min(max(0, s.peak-t.Service)*float64(2*len(s.x)), math.MaxFloat64/2)
	}
	value, err := search{r.share, t.Prob, g}.least(ctx, low, high, max(guess, low))
	if err != nil {
		return need{}, err
	}
	return need{value, r.episodes(value)}, nil
}

// episodes counts the busy periods that overflow when what t solves for has this value.
func (s stretch) episodes(t Target, value float64) int {
	return s.replayer(t).episodes(value)
}

func (s stretch) replayer(t Target) *replayer {
	return &replayer{stretch: s, target: t, busy: []span{{0, len(s.x)}}}
}

// A span is the slots [start, end), entered with an empty queue.
type span struct{ start, end int }

// A replayer runs the queue again and again while a search closes in. Once a value has
// failed, only larger ones are tried, and those can overflow only where it did. So each
// failure narrows the slots to run, and the results stay exactly those of a full replay.
type replayer struct {
	stretch
	target      Target
	busy, spare []span
}

// share is P[Q > b], or the share of work lost, when what is solved for has this value.
func (r *replayer) share(value float64) float64 {
	service, buffer := r.target.point(value)
	var share float64
	switch {
	case !r.target.Loss && !r.target.PerArrival:
		share = float64(r.overflow(service, buffer)) / float64(len(r.x))
	case r.total <= 0:
	case r.target.Loss:
		share = r.lost(service, buffer) / r.total
	default:
		share = r.late(service, buffer) / r.total
	}
	if share > r.target.Prob {
		if r.target.Loss && (r.target.asksForBuffer() || r.target.Delay > 0) {
			// A larger buffer lengthens busy periods, up to those of an endless one.
			r.overflow(service, buffer)
		}
		r.busy, r.spare = r.spare, r.busy
	}
	return share
}

func (r *replayer) episodes(value float64) int {
	if service, buffer := r.target.point(value); r.target.Loss {
		r.lost(service, buffer)
	} else {
		r.overflow(service, buffer)
	}
	return len(r.spare)
}

// overflow counts the slots that end above buffer. It leaves in r.spare the busy periods
// that have one, each cut at its last.
func (r *replayer) overflow(service, buffer float64) (slots int) {
	r.spare = r.spare[:0]
	for _, s := range r.busy {
		x := r.x[:s.end]
		for k := s.start; k < len(x); k++ {
			if x[k] <= service {
				continue
			}
			period := span{start: k}
			for q := 0.0; k < len(x); k++ {
				if q += x[k] - service; q > buffer {
					slots++
					period.end = k + 1
				} else if q <= 0 {
					break
				}
			}
			if period.end > 0 {
				r.spare = append(r.spare, period)
			}
		}
	}
	return slots
}

// late totals the work that arrives above buffer. It leaves r.spare as overflow does.
func (r *replayer) late(service, buffer float64) (work float64) {
	r.overflow(service, buffer)
	for _, s := range r.spare {
		q := 0.0
		for _, x := range r.x[s.start:s.end] {
			if q += x - service; q > buffer && x > 0 {
				work += min(x, q-buffer)
			}
		}
	}
	return work
}

// lost totals the work that a finite buffer turns away. It leaves r.spare as overflow does.
func (r *replayer) lost(service, buffer float64) (work float64) {
	r.spare = r.spare[:0]
	for _, s := range r.busy {
		x := r.x[:s.end]
		for k := s.start; k < len(x); k++ {
			if x[k] <= service {
				continue
			}
			period := span{start: k}
			for q := 0.0; k < len(x); k++ {
				if q += x[k] - service; q > buffer {
					work += q - buffer
					q, period.end = buffer, k+1
				} else if q <= 0 {
					break
				}
			}
			if period.end > 0 {
				r.spare = append(r.spare, period)
			}
		}
	}
	return work
}
