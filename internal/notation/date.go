package notation

import (
	"strings"
	"time"
)

// Zone names t's zone by its offset: UTC, UTC+02:00.
func Zone(t time.Time) string {
	if _, offset := t.Zone(); offset == 0 {
		return "UTC"
	}
	return t.Format("UTC-07:00")
}

// TimeOfDay writes t finely enough to tell it from a time so many seconds later: 09:30, 09:30:05.2.
func TimeOfDay(t time.Time, resolution float64) string {
	if resolution >= 60 && t.Second() == 0 {
		return t.Format("15:04")
	}
	decimals := 0
	for digit := 1.0; digit > resolution*(1+1e-9) && decimals < 9; digit /= 10 {
		decimals++
	}
	return t.Format(strings.TrimSuffix("15:04:05."+strings.Repeat("0", decimals), "."))
}

// Moment writes t as --from takes it: 2026-11-01 09:30 UTC.
func Moment(t time.Time, resolution float64) string {
	return t.Format(time.DateOnly) + " " + TimeOfDay(t, resolution) + " " + Zone(t)
}
