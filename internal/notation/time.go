package notation

import (
	"math"
	"strconv"
	"strings"
	"time"

	"mfq/model"
)

// timeUnits are in seconds. Running text takes up a unit only at from: 90 s, not 1.5 min.
var timeUnits = []struct {
	from, size float64
	name       string
}{{3 * 86400, 86400, "d"}, {7200, 3600, "h"}, {300, 60, "min"}, {1, 1, "s"}, {1e-3, 1e-3, "ms"}, {1e-6, 1e-6, "µs"}}

// Seconds writes a time in the unit that suits it.
func Seconds(s float64) string {
	for _, u := range timeUnits {
		if model.Round(s, 3) >= u.from {
			return Number(s/u.size) + " " + u.name
		}
	}
	if s == 0 {
		return "0 s"
	}
	return Number(s*1e9) + " ns"
}

// Duration is Seconds for a time.Duration.
func Duration(d time.Duration) string { return Seconds(d.Seconds()) }

// Flag writes a time exactly and as one word, as a flag takes it: 4ms, 90s, 5min.
func Flag(d time.Duration) string {
	for _, u := range []struct {
		size time.Duration
		name string
	}{{time.Hour, "h"}, {time.Minute, "min"}, {time.Second, "s"}, {time.Millisecond, "ms"}, {time.Microsecond, "us"}} {
		if d%u.size == 0 && d != 0 {
			return strconv.FormatInt(int64(d/u.size), 10) + u.name
		}
	}
	return strconv.FormatInt(int64(d), 10) + "ns"
}

// Instant writes an offset in seconds, with the decimals that tell it from one this much later: 200.0012 s.
func Instant(s, resolution float64) string {
	decimals := int(max(0, min(9, math.Ceil(-math.Log10(resolution)-1e-9))))
	text := strconv.FormatFloat(s, 'f', decimals, 64)
	if decimals > 0 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text + " s"
}

// Offset writes a moment in seconds, with the decimals that place an event of this length: 3.204 s.
func Offset(seconds, length float64) string {
	decimals := 3
	if length < 1e-3 {
		decimals = 6
	} else if seconds == float64(int64(seconds)) && length >= 1 {
		decimals = 0
	}
	return strconv.FormatFloat(seconds, 'f', decimals, 64) + " s"
}

// SecondsUp is Seconds, rounded up.
func SecondsUp(s float64) string {
	for _, u := range timeUnits {
		if s >= u.from {
			return Seconds(Up(s/u.size) * u.size)
		}
	}
	return Seconds(Up(s))
}
