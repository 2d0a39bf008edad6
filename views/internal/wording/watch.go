package wording

import "mfq/internal/textbook"

// CourseSpan writes a length of time for a sentence: with a noun even if the queue has no unit, and in a smaller unit too if it is short.
func CourseSpan(q textbook.Queue, t float64) string {
	switch {
	case q.Unit == "" && t == 1:
		return "1 time unit"
	case q.Unit == "":
		return CourseNumber(t) + " time units"
	}
	return spoken(q, t)
}
