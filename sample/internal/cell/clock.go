package cell

import (
	"time"

	"mfq/sample/internal/slots"
)

const Day = 24 * time.Hour

// A Clock turns cells that depend on earlier rows into timestamps.
type Clock struct {
	elapsed int64 // the sum of the gaps so far

	days     time.Duration // midnights passed, for times of day
	previous time.Duration
	started  bool

	DateOrder
}

// A DateOrder reads a date like 01/02/2026 month first, until another date settles it.
type DateOrder struct {
	firstDate        *Stamp
	settled, swapped bool
	correction       int64 // seconds, keeping rows from before that in place
}

func (c *Clock) Timestamp(s Stamp) (int64, bool) {
	if !s.HasDate {
		return c.timeOfDay(s.SinceMidnight)
	}
	if s.unordered && !c.settled {
		c.settleOrder(s)
	}
	seconds, ok := s.midnight(c.swapped)
	seconds += c.correction
	const most = (slots.MostTime - int64(7*Day)) / 1e9
	// A placeholder date such as year 1 or 9999 is pulled in, to be found as a stray.
	return max(-most, min(seconds, most))*1e9 + int64(s.SinceMidnight), ok
}

// BeginDay has the next time of day fall on a date.
func (c *Clock) BeginDay(date string) {
	if s, ok := ParseStamp(date); ok && s.HasDate {
		midnight, _ := c.Timestamp(s)
		c.days, c.started = time.Duration(midnight), false
	}
}

func (c *Clock) timeOfDay(t time.Duration) (int64, bool) {
	switch {
	case !c.started:
	case c.previous-t > Day/2:
		c.days += Day
	case t-c.previous > Day-time.Hour && t < Day: // a late row from before midnight
		c.days -= Day
	}
	c.previous, c.started = t, true
	return int64(c.days + t), (c.days + t).Abs() < slots.MostTime
}

// AddDays does timeOfDay for each record. If it fails, it leaves the clock as it was.
func (c *Clock) AddDays(records []slots.Record) (ok bool) {
	moved := *c
	for i := range records {
		if records[i].At, ok = moved.timeOfDay(time.Duration(records[i].At)); !ok {
			return false
		}
	}
	*c = moved
	return true
}

// settleOrder picks the order of day and month once s allows only one, or else the
// one that puts s nearer the first date.
func (c *Clock) settleOrder(s Stamp) {
	asWritten, writtenOK := s.midnight(false)
	swapped, swappedOK := s.midnight(true)
	if c.firstDate == nil {
		c.firstDate, c.settled, c.swapped = new(s), writtenOK != swappedOK, !writtenOK
		return
	}
	firstAsWritten, _ := c.firstDate.midnight(false)
	firstSwapped, _ := c.firstDate.midnight(true)
	if writtenOK && asWritten == firstAsWritten {
		return
	}
	distance := func(a, b int64) int64 { return max(a-b, b-a) }
	c.settled = true
	if c.swapped = !writtenOK || swappedOK && distance(swapped, firstSwapped) < distance(asWritten, firstAsWritten); c.swapped {
		c.correction = firstAsWritten - firstSwapped
	}
}

// Ahead is how much later the timestamps are than their dates, if the first rows were read in the wrong order.
func (o DateOrder) Ahead() time.Duration { return time.Duration(o.correction) * time.Second }

// LearnOrder settles the order from any of cells that allows only one.
func (c *Clock) LearnOrder(cells []string) {
	for _, cell := range cells {
		s, ok := ParseStamp(cell)
		if !ok || !s.unordered || c.settled {
			return
		}
		if s.month > 12 || s.day > 12 {
			c.settleOrder(s)
		}
	}
}

// DescribeDates says in which order cells give the day and the month, if they show it.
func DescribeDates(cells []string) string {
	var trial Clock
	trial.LearnOrder(cells)
	for _, cell := range cells {
		if s, ok := ParseStamp(cell); ok && s.unordered && !trial.settled {
			trial.settleOrder(s)
		}
	}
	switch {
	case !trial.settled:
		return "dates"
	case trial.swapped:
		return "dates, day first"
	}
	return "dates, month first"
}

// AfterGap returns when a row arrived. Its gap comes before it, or leads to the next.
func (c *Clock) AfterGap(gap int64, leadsToNext bool) (int64, bool) {
	before := c.elapsed
	c.elapsed += gap
	if leadsToNext {
		return before, c.elapsed <= slots.MostTime
	}
	return c.elapsed, c.elapsed <= slots.MostTime
}
