package engine

import (
	"math"
	"sync/atomic"

	"mfq/analysis/internal/measure"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/analysis/queue"
	"mfq/internal/arrivals"
	"mfq/internal/theory"
)

// poissonMethod keeps the traffic's mean and its sizes, and makes the times Poisson.
func poissonMethod(t *traffic, j *job) (predictor, error) {
	if t.packets != nil {
		mix := t.sizes.get(j, study.Glance, once{}, func() (theory.Mix, error) { return t.packets.mix(t.expected), nil })
		if !mix.OK() {
			return predictor{}, mix.Err
		}
		if len(mix.Value.Sizes) > 1 {
			return predictor{tail: mixTail(mix.Value, t.expected), check: constantNote("with the same sizes")}, nil
		}
	}
	size, note := t.getItemSize(j), "arrivals of "
	if t.series.ItemSize == 0 {
		note = "assumes arrivals of "
	}
	if size <= 0 {
		return predictor{}, study.ErrPending
	}
	return predictor{tail: queue.Poisson(t.expected, size), check: constantNote(note + units.Units{Work: t.series.Unit}.Amount(size))}, nil
}

// mix sorts the sizes into 16 bins to an octave, each at its own mean, with the given mean work in a slot.
func (p *packets) mix(mean float64) (mix theory.Mix) {
	const shift = 48 // leaves a float's exponent and four more bits
	bins, work := make([]struct{ count, work float64 }, 1<<(64-shift)), 0.0
	measure.Sample(p.read.Log, func(c arrivals.Chunk) {
		for _, size := range c.Size {
			bin := &bins[math.Float64bits(size)>>shift]
			bin.count++
			bin.work += size
			work += size
		}
	})
	for _, bin := range bins {
		if bin.work > 0 {
			mix.Sizes = append(mix.Sizes, bin.work/bin.count*p.whatIf.Grow)
			mix.Rates = append(mix.Rates, bin.count*mean/(work*p.whatIf.Grow))
		}
	}
	return mix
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
