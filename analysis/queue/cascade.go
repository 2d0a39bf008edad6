package queue

import (
	"math"

	"mfq/model"
)

// A Cascade is traffic whose p_t = P[K_t > b + ct] follow from the law of its multiplier.
type Cascade struct {
	Mean float64
	Law  *model.Cascade
}

func (c Cascade) scales(service, buffer float64) dyadic {
	return combine(c.Law.Levels, func(j int) float64 { return c.Law.Exceeds(j, (service+math.Ldexp(buffer, -j))/c.Mean) })
}

// Tail is the geometric mean of MSQ, which is too high, and CDTSQ, which is about as much too low.
func (c Cascade) Tail(service, buffer float64) float64 {
	if service <= c.Mean {
		return 1
	}
	d := c.scales(service, buffer)
	return math.Sqrt(d.msq * d.cdtsq)
}

// DyadicScale is the dyadic t with the largest p_t, or 0 if all are zero.
func (c Cascade) DyadicScale(service, buffer float64) float64 { return c.scales(service, buffer).scale }

// Reach is the buffer up to which Tail can be trusted: the backlog that takes half a tree to
// drain. A longer one is apt to run on into the next tree, and the formula knows of only one.
func (c Cascade) Reach(service float64) float64 { return math.Ldexp(service-c.Mean, c.Law.Levels-1) }
