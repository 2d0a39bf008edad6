package study

import "mfq/internal/textbook"

// A Course is a textbook queue, solved and simulated.
type Course struct {
	Queue      textbook.Queue
	Solution   textbook.Solution
	Simulation Outcome[textbook.Simulation]
	// Late is the share of those let in who wait longer than Delay. It is nil unless a delay was given.
	Delay float64
	Late  *Outcome[float64]
	// Servers is the fewest that meet the target. It is nil unless a share was given.
	Servers *Outcome[int]
	// Waits has the mean wait at rising rates of arrival. It needs Wants.Waits.
	Waits []WaitAtRate
}

// A WaitAtRate is the mean wait, by formula, at one rate of arrivals.
type WaitAtRate struct{ Lambda, Wait float64 }
