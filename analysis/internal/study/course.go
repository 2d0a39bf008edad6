package study

import "mfq/internal/textbook"

// A Course is a textbook queue, solved and simulated.
type Course struct {
	Queue      textbook.Queue
	Solution   textbook.Solution
	Simulation Outcome[textbook.Simulation]
}
