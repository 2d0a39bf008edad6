package plot

import (
	"math"
	"time"

	"mfq/internal/notation"
)

// dateAt is the moment that a value on a dated axis stands for.
func (a Axis) dateAt(seconds float64) time.Time {
	whole, part := math.Modf(seconds)
	return time.Unix(a.Zero.Unix()+int64(whole), int64(a.Zero.Nanosecond())+int64(math.Round(part*1e9))).In(a.Zero.Location())
}

// datedTitle gives the zone, and the day where the ticks may have only times.
func (a Axis) datedTitle() string {
	if a.Max-a.Min > 4*day {
		return a.Name + ", " + notation.Zone(a.Zero)
	}
	return a.Name + " from " + a.dateAt(a.Min).Format(time.DateOnly) + ", " + notation.Zone(a.Zero)
}

// dateTicks fall on round times of day, on midnights, or on Mondays.
func (a Axis) dateTicks(most int) (ticks []tick) {
	least := (a.Max - a.Min) / float64(most)
	step := a.linearStep(least)
	if least > 2*day {
		step = 7 * day * math.Ceil(least/(7*day))
	}
	left := a.dateAt(a.Min)
	year, month, date := left.Date()
	if step > 2*day {
		date -= int(left.Weekday()+6) % 7
	}
	midnight := time.Date(year, month, date, 0, 0, 0, 0, left.Location())
	past := left.Sub(midnight).Seconds()
	first := math.Ceil(past/step - 1e-6)
	for k := range most + 2 {
		since := (first + float64(k)) * step
		at := a.Position(a.Min + since - past)
		if at <= -1e-6 || at >= 1+1e-6 {
			continue
		}
		t := Axis{Zero: midnight}.dateAt(since)
		label := notation.TimeOfDay(t, step)
		if math.Mod(since, day) == 0 {
			label = t.Format(time.DateOnly)
		}
		ticks = append(ticks, tick{at, label})
	}
	return ticks
}
