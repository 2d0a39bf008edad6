package table

import (
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

// A wallClock moves the hour that the end of summer time repeats, and all later rows, to follow the first.
type wallClock struct {
	previous  int64 // as written
	steady    int   // steps of exactly an hour, running
	repeated  int64 // the last hour that came twice, counted from 1970
	streak    int   // rows since the last leap against the file's order
	direction int64 // 1, or -1 if the newest row comes first
	shift     int64
}

// hasLocalTimes reports whether rows are dated by a clock whose zone they do not give.
func (p *plan) hasLocalTimes() bool {
	if p.time == nil || p.timeUnit != 0 || p.rowDuration != nil || p.form.Kind == slots.Gaps || p.date == nil && p.time.Shape != cell.StampShape || len(p.time.Cells) == 0 {
		return false
	}
	s, _ := cell.ParseStamp(p.time.Cells[0])
	return !s.HasZone
}

// unfold shifts records in place, and reports whether an hour came twice among them.
func (w *wallClock) unfold(records []slots.Record) (found bool) {
	const hour, fewestInOrder = int64(time.Hour), 2
	for i := range records {
		at := records[i].At
		step := at - w.previous
		if w.direction == 0 && w.streak > 0 {
			w.direction = max(-1, min(step, 1))
		}
		switch back := -step * w.direction; {
		case back < hour/2 && (step != 0 || w.steady < fewestInOrder): // hourly rows give one time twice
		case w.streak >= fewestInOrder && back <= hour && endsSummer(max(at, w.previous)) && max(at, w.previous)/hour != w.repeated:
			w.shift += hour * w.direction
			w.repeated, found = max(at, w.previous)/hour, true
		case back > 0:
			w.streak, w.direction, w.shift = 0, 0, 0
		}
		w.previous, w.streak, w.steady = at, w.streak+1, w.steady+1
		if step*w.direction != hour {
			w.steady = 0
		}
		records[i].At += w.shift
	}
	return found
}

// endsSummer reports whether a time lies in an hour that Europe, North America or Australasia repeats.
func endsSummer(at int64) bool {
	t := time.Unix(0, at).UTC()
	isWeek := t.Month() == time.October && t.Day() >= 25 || (t.Month() == time.April || t.Month() == time.November) && t.Day() <= 7
	return isWeek && t.Weekday() == time.Sunday && t.Hour() >= 1 && t.Hour() <= 3
}
