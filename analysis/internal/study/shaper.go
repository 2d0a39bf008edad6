package study

import (
	"errors"
	"math"

	"mfq/analysis/internal/units"
)

// A Shaper is an answer in the terms of Linux's token bucket filter: whole bytes, and bytes a second.
type Shaper struct{ Rate, Burst, Limit uint64 }

const (
	ethernetFrame = 1514
	// tc keeps a burst as the time it takes to send: whole microseconds, in 32 bits of 64 ns.
	burstStep, longestBurst = 1e-6, 64e-9 * math.MaxUint32
)

// Shaper holds the bucket's depth and the leading buffer. It is nil unless the work is data with a clock.
func (r *Result) Shaper() (*Shaper, error) {
	bytes := units.BitsEach(r.Units.Work) / 8
	if bytes == 0 || r.Units.Slot == 0 || !r.Bucket.OK() || !r.Lead().OK() {
		return nil, nil
	}
	whole := func(v float64) float64 { return math.Ceil(v * (1 - 1e-12)) }
	rate, packet := whole(r.Service*bytes/r.Units.Slot.Seconds()), max(ethernetFrame, r.Bucket.Value.Largest*bytes)
	burst := whole(max(packet, r.Bucket.Value.Depth*bytes) + rate*burstStep)
	limit := r.Lead().Value.Buffer * bytes
	if !r.Target.Loss {
		limit += packet // an arrival that finds just the buffer ahead of it needs room too
	}
	limit = whole(max(packet, limit))
	switch {
	case max(burst, limit) > math.MaxUint32 || rate > math.MaxInt64/8:
		return nil, errors.New("tc cannot hold this answer, as its burst and limit stop at 4.29 GB")
	case burst/rate > longestBurst:
		return nil, errors.New("tc cannot hold this answer, as its burst must take under 275 s to send; try a higher rate")
	}
	return &Shaper{uint64(rate), uint64(burst), uint64(limit)}, nil
}
