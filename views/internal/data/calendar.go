package data

import (
	"math"
	"time"

	"mfq/analysis"
	"mfq/internal/calendar"
	"mfq/views/internal/wording"
)

type calendarJSON struct {
	// Seconds are null for traffic with no clock.
	Seconds []number `json:"cycles_seconds"`
	Slots   []number `json:"cycles_slots"`
	*outlookJSON
}

type outlookJSON struct {
	Start    *string     `json:"start"`
	BusyHour *int        `json:"busy_hour"`
	BusyRate number      `json:"busy_hour_per_slot"`
	Growth   number      `json:"growth_per_week"`
	Low      number      `json:"growth_low"`
	High     number      `json:"growth_high"`
	RunsOut  *runOutJSON `json:"runs_out"`
}

type runOutJSON struct {
	Date  *string `json:"date"`
	Early *string `json:"early"`
	Late  *string `json:"late"`
}

// dateAt is null for traffic with no dates.
func dateAt(r *analysis.Result, slots float64) *string {
	if wording.Start(r).IsZero() {
		return nil
	}
	return new(wording.DateAt(r, slots).Format(time.RFC3339Nano))
}

func newOutlookJSON(r *analysis.Result) *outlookJSON {
	c, o := &outlookJSON{Start: dateAt(r, 0), BusyRate: null, Growth: null, Low: null, High: null}, r.Outlook
	if o == nil {
		return c
	}
	if o.BusyHour != nil {
		c.BusyHour, c.BusyRate = &o.BusyHour.Hour, number(o.BusyHour.Mean)
	}
	if o.Trend != nil {
		growth, low, high := o.Trend.Growth()
		c.Low, c.High = number(low), number(high)
		if o.Grows() {
			c.Growth = number(growth)
		}
	}
	if out := wording.RunsOut(r); out != nil {
		date := func(week float64) *string { return unlessZero(calendar.Date(wording.Start(r), week)) }
		c.RunsOut = &runOutJSON{date(out.Week), date(out.Early), date(out.Late)}
	}
	return c
}

func newCalendarJSON(r *analysis.Result, src *analysis.Source) *calendarJSON {
	c := &calendarJSON{[]number{}, []number{}, newOutlookJSON(r)}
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
