package slots

import (
	"cmp"
	"time"
)

// A WallClock moves the hour that the end of summer time repeats, and all later rows, to follow the first.
type WallClock struct {
	first, previous int64 // as written, since the last leap against the file's order
	rows            int   // since then
	hourly          int   // steps of exactly an hour, running
	Repeated        int64 // the last hour that came twice, counted from 1970
	shift           int64
}

// Unfold shifts records in place, and reports whether an hour came twice among them.
func (w *WallClock) Unfold(records []Record) (found bool) {
	const hour, fewestInOrder = int64(time.Hour), 2
	if n := len(records); n > 0 && w.rows > 0 && w.shift == 0 && records[n-1].At/hour == w.previous/hour && !endsSummer(w.previous) {
		w.previous, w.rows, w.hourly = records[n-1].At, w.rows+n, 0 // as in most of a busy log
		return false
	}
	for i := range records {
		at, direction := records[i].At, int64(cmp.Compare(w.previous, w.first)) // -1 if the newest row comes first
		back, later := (w.previous-at)*direction, max(at, w.previous)
		switch {
		case w.rows > 0 && back < hour/2 && (at != w.previous || w.hourly < fewestInOrder): // hourly rows give one time twice
		case w.rows >= fewestInOrder && back <= hour && endsSummer(later) && later/hour != w.Repeated:
			w.shift += hour * direction
			w.Repeated, found = later/hour, true
		case w.rows == 0 || back > 0:
			*w = WallClock{first: at}
		}
		w.hourly++
		if later-min(at, w.previous) != hour {
			w.hourly = 0
		}
		w.previous, w.rows = at, w.rows+1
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
