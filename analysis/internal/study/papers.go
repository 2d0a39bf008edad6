package study

import "mfq/analysis/scaling"

// A Variant is the τ₀(q) and c(q) that a variant of eq. 4 works from.
type Variant struct {
	scaling.Function
	Centred bool
	Fitted  string // its parameters, if it has any that were fitted
}

// A HurstBound sets the H of simulated cascades beside its bound, −½ log₂ E r² (Gao and Rubin, eq. 6).
type HurstBound struct {
	Bound    CascadeFamily
	Families []CascadeFamily
}

// A CascadeFamily is one law of multipliers at several widths, in rising order of E r².
type CascadeFamily struct {
	Model           string
	SecondMoment, H []float64
}

// A Stretch is a typical piece of some traffic.
type Stretch struct {
	Name     string
	Values   []float64
	Negative float64 // the share of slots below zero, in the whole traffic
}

// Connections is the law of the lengths of a trace's connections, in seconds.
type Connections struct {
	// Count were seen to open, and Cut of them were still open at the end.
	Count, Cut int
	// Longer is the share of connections that last longer than each of Lengths.
	Lengths, Longer []float64
	// Alpha is the Pareto index above the length From, which a share Above of them pass.
	// Low and High are its 95% interval.
	Alpha, Low, High, From, Above float64
}
