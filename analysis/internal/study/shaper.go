package study

import (
	"errors"
	"fmt"
	"math"
	"time"

	"mfq/analysis/internal/units"
	"mfq/internal/notation"
)

// A Shaper is an answer in the terms of Linux's token bucket filter: whole bytes, and bytes a second.
type Shaper struct {
	Rate, Burst, Limit uint64
	// BurstRaised and LimitRaised say that TCP needs more than the trace does.
	BurstRaised, LimitRaised bool
	BothWays                 bool // the traffic is what was sent and what was received, added up
}

const (
	ethernetFrame = 1514
	// offloadedPacket is what tbf counts for 64 KiB of TCP: the data, and headers for each segment, at an MTU of 576 or more.
	offloadedPacket = 75_000
	// timerSlack is how late tbf's timer may be without costing rate: one tick of a kernel at 250 Hz.
	timerSlack = 4e-3
	// coarsestStep is the longest slot or tick that says enough about bursts to set a shaper by.
	coarsestStep = 10 * time.Millisecond
	// tc keeps a burst as the time it takes to send: whole microseconds, in 32 bits of 64 ns.
	burstStep, longestBurst = 1e-6, 64e-9 * math.MaxUint32
)

// Shaper holds the bucket's depth and the leading buffer, or what TCP needs if that is more.
// It is nil unless the work is data with a clock.
func (r *Result) Shaper() (*Shaper, error) {
	bytes := units.BitsEach(r.Units.Work) / 8
	if bytes == 0 || r.Units.Slot == 0 || !r.Bucket.OK() || !r.Lead().OK() || r.Station.ByArrival {
		return nil, nil
	}
	bucket := r.Bucket.Value
	if bucket.Step > coarsestStep {
		return nil, fmt.Errorf("no tc line: this traffic is known only in steps of %s, which hide the bursts that a shaper meets; "+
			"use a capture, or steps of %s or less", notation.Duration(bucket.Step), notation.Duration(coarsestStep))
	}
	whole := func(v float64) float64 { return math.Ceil(v * (1 - 1e-12)) }
	rate := whole(r.Service * bytes / r.Units.Slot.Seconds())
	packet := max(ethernetFrame, bucket.Largest*bytes)
	burst := max(packet, bucket.Depth*bytes) + rate*burstStep
	if bucket.Largest == 0 {
		burst += r.Service * bytes // a slot's work may have come at once
	}
	limit := max(packet, r.Lead().Value.Buffer*bytes)
	if !r.Target.Loss {
		limit = r.Lead().Value.Buffer*bytes + packet // an arrival that finds just the buffer ahead of it needs room too
	}
	// tbf drops an offloaded packet that is over its limit, and again each time that TCP tries. One that is over
	// its burst is cut up, and the pieces that do not fit are lost without the sender being told.
	least := offloadedPacket + rate*timerSlack
	s := &Shaper{BurstRaised: burst < least, LimitRaised: limit < least, BothWays: bucket.BothWays}
	burst, limit = whole(max(burst, least)), whole(max(limit, least))
	switch {
	case max(burst, limit) > math.MaxUint32:
		return nil, errors.New("tc cannot hold this answer, as its burst and limit stop at 4.29 GB")
	case burst/rate > longestBurst:
		return nil, errors.New("tc cannot hold this answer, as its burst must take under 275 s to send; try a higher rate")
	}
	s.Rate, s.Burst, s.Limit = uint64(rate), uint64(burst), uint64(limit)
	return s, nil
}
