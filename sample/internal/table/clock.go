package table

import (
	"time"

	"mfq/sample/internal/slots"
)

const day = 24 * time.Hour

// A clock turns cells that depend on earlier rows into timestamps.
type clock struct {
	elapsed int64 // the sum of the gaps so far

	days     time.Duration // midnights passed, for times of day
	previous time.Duration
	started  bool

	dateOrder
}

// A dateOrder reads a date like 01/02/2026 month first, until another date settles it.
type dateOrder struct {
	firstDate        *stamp
	settled, swapped bool
	correction       int64 // seconds, keeping rows from before that in place
}

func (c *clock) timestamp(s stamp) (int64, bool) {
	if !s.hasDate {
		return c.timeOfDay(s.sinceMidnight)
	}
	if s.unordered && !c.settled {
		c.settleOrder(s)
	}
	seconds, ok := s.midnight(c.swapped)
	seconds += c.correction
	const most = (slots.MostTime - int64(7*day)) / 1e9
	// A placeholder date such as year 1 or 9999 is pulled in, to be found as a stray.
	return max(-most, min(seconds, most))*1e9 + int64(s.sinceMidnight), ok
}

func (c *clock) timeOfDay(t time.Duration) (int64, bool) {
	switch {
	case !c.started:
	case c.previous-t > day/2:
		c.days += day
	case t-c.previous > day-time.Hour && t < day: // a late row from before midnight
		c.days -= day
	}
	c.previous, c.started = t, true
	return int64(c.days + t), (c.days + t).Abs() < slots.MostTime
}

// addDays does timeOfDay for each record. If it fails, it leaves the clock as it was.
func (c *clock) addDays(records []slots.Record) (ok bool) {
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
func (c *clock) settleOrder(s stamp) {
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

// learnOrder settles the order from any of cells that allows only one.
func (c *clock) learnOrder(cells []string) {
	for _, cell := range cells {
		s, ok := parseStamp(cell)
		if !ok || !s.unordered || c.settled {
			return
		}
		if s.month > 12 || s.day > 12 {
			c.settleOrder(s)
		}
	}
}

// afterGap returns when a row arrived. Its gap comes before it, or leads to the next.
func (c *clock) afterGap(gap int64, leadsToNext bool) (int64, bool) {
	before := c.elapsed
	if c.elapsed += gap; leadsToNext {
		return before, c.elapsed <= slots.MostTime
	}
	return c.elapsed, c.elapsed <= slots.MostTime
}
