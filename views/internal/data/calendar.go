package data

import (
	"math"

	"mfq/analysis"
)

type calendarJSON struct {
	// Seconds are null for traffic with no clock.
	Seconds []number `json:"cycles_seconds"`
	Slots   []number `json:"cycles_slots"`
}

func newCalendarJSON(r *analysis.Result, src *analysis.Source) *calendarJSON {
	c := &calendarJSON{Seconds: []number{}, Slots: []number{}}
	if src.Cycles.Value == nil {
		return c
	}
	for _, slots := range src.Cycles.Value.Periods {
		seconds := null
		if r.Units.Slot > 0 {
			seconds = number(math.Round(slots*float64(r.Units.Slot)) / 1e9)
		}
		c.Seconds = append(c.Seconds, seconds)
		c.Slots = append(c.Slots, number(slots))
	}
	return c
}
