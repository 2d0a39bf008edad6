// Package sizing finds the least capacity or buffer that meets a target on a trace: by
// replay where the trace has the evidence, and by the multiscale formula beyond it.
// Time is in slots, and work in the trace's own unit.
package sizing

import (
	"errors"
	"fmt"
	"math"

	"mfq/internal/doubt"
)

// A Target says how rarely the queue may overflow, and what is to be solved for.
type Target struct {
	// Prob bounds P[Q > buffer] or, with Loss, the share of work that a finite buffer loses.
	Prob float64
	Loss bool
	// PerArrival makes Prob the share of arrivals that are late, or dropped. Without
	// Sizer.WithArrivals it is the share of work.
	PerArrival bool
	// Buffer is in work. If Delay, in slots, is above 0, the buffer is Delay × capacity instead.
	Buffer, Delay float64
	// Counted makes Buffer a number of places to wait. It needs Sizer.WithArrivals.
	Counted bool
	// Service, if above 0, asks for the least buffer at this service per slot.
	// Otherwise the target asks for the least capacity.
	Service float64
}

// An Answer is a service rate and a buffer that together meet a Target.
type Answer struct {
	Service, Buffer float64
	// Low and High are the 90% range of what was solved for, on another stretch of such
	// traffic. Until WithRange sets them, both equal the answer.
	Low, High float64
	// Method is "replay" or "multiscale". Solve leaves it for its caller to name.
	Method string
	// Episodes is the number of busy periods in which the trace overflows at this answer.
	Episodes int
	// AtLeast, unless empty, says why the traffic may need far more in the long run than the
	// answer and its range, and what to do about that.
	AtLeast string
	// Settle, if above 0, says that extrapolation was held at its bound, and how many times as long a trace would replace it.
	Settle float64
	// Doubts are the reasons to distrust the answer, and Warnings are their texts.
	Doubts   doubt.List
	Warnings []string
}

// Check says why no answer can meet t on traffic of this mean work per slot, if none can.
func (t Target) Check(mean float64) error {
	switch {
	case t.Prob == 0:
		return errors.New("a probability of 0 is unreachable, as no trace can show that a queue never overflows: give a small one, such as 1e-6")
	case !(t.Prob > 0 && t.Prob < 1):
		return fmt.Errorf("the probability must be above 0 and below 1, not %g: for 0.1%% give 1e-3", t.Prob)
	case !isAmount(t.Buffer):
		return fmt.Errorf("the buffer must be finite and 0 or more, not %g", t.Buffer)
	case !isAmount(t.Delay):
		return fmt.Errorf("the delay must be finite and 0 or more, not %g slots", t.Delay)
	case !isAmount(t.Service):
		return fmt.Errorf("the service rate must be finite and above 0, not %g a slot", t.Service)
	case !isAmount(math.Abs(mean)):
		return errors.New("the trace holds a value that is infinite or not a number: remove it, or use a larger unit")
	case t.asksForBuffer() && t.Service <= mean:
		return fmt.Errorf("the service rate is not above the mean rate (load %.3g), so the queue grows without end and no buffer is enough: raise the rate, or lower the load below 1",
			mean/t.Service)
	}
	return nil
}

func isAmount(value float64) bool { return value >= 0 && value <= math.MaxFloat64 }

func (t Target) asksForBuffer() bool { return t.Service > 0 }

// point is the service rate and buffer when what is solved for has this value.
func (t Target) point(value float64) (service, buffer float64) {
	switch {
	case t.asksForBuffer():
		return t.Service, value
	case t.Delay > 0:
		return value, min(t.Delay*value, math.MaxFloat64)
	}
	return value, t.Buffer
}

// least is the smallest value that an answer may have.
func (t Target) least(mean float64) float64 {
	if t.asksForBuffer() {
		return 0
	}
	return max(0, mean)
}

func (t Target) answer(value float64, method string) Answer {
	service, buffer := t.point(value)
	return Answer{Service: service, Buffer: buffer, Low: value, High: value, Method: method}
}

// solvedFor is the value in a that t asked for.
func (t Target) solvedFor(a Answer) float64 {
	if t.asksForBuffer() {
		return a.Buffer
	}
	return a.Service
}

// asShare turns a formula for P[Q > b] into one for the share that t bounds.
func (t Target) asShare(tail func(service, buffer float64) float64, mean float64) func(service, buffer float64) float64 {
	if t.PerArrival {
		return lateWork(tail, mean)
	}
	return tail
}
