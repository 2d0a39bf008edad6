package study

// A Ceiling is a rate that held the trace down before it was recorded, so that it shows only what got through.
type Ceiling struct {
	// Rate is in work a slot, and Share is of the trace's time.
	Rate, Share float64
	// Hides says that the waits and drops of a replay at the result's rate would look better than they were.
	Hides bool
}
