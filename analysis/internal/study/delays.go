package study

import "mfq/internal/station"

// Delays are how long one source waits at the current rate, by the best account that there is:
// its single arrivals, or else a model's steady state, or else its slots.
type Delays struct {
	// Of is what the shares are of: "packets", "requests", "the time".
	Of string
	// How says where the waits come from: "replayed", "modelled", "simulated", "in the steady state".
	How                string
	OfArrivals, Steady bool
	Wait               station.Waits // in slots
	// Late is the share that waits longer than the target.
	Late float64
	// Lost is the share that a finite queue drops: of the arrivals or, with slots only, of the work.
	Lost float64
	// A wait longer than Reach, and a share late beyond it, is only a lower bound. So may the mean be.
	Reach       float64
	MeanAtLeast bool
}
