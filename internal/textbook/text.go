package textbook

import "strings"

// Write gives a figure in the queue's own unit of time, to the digits that its working has.
func (q Queue) Write(kind Kind, v float64) string {
	if q.Unit == "slot" && kind == Time {
		q.Unit = "slots"
	}
	return q.written(v, kind)
}

// Read takes a time or a rate as a student types it. A bare number is in the queue's own unit.
func (q Queue) Read(kind Kind, text string) (float64, error) {
	own := q.Unit
	if own == "slot" { // it has no length in seconds
		text = strings.TrimSuffix(strings.TrimSuffix(text, "slots"), "slot")
		own = ""
	}
	text = strings.TrimSpace(text)
	if kind == Time {
		return parseTime(text, own)
	}
	rate, _, err := parseRates(text, own)
	return rate, err
}
