package quantity

import "strings"

var (
	timeSymbols = map[string]float64{"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ms": 1e-3,
		"s": 1, "sec": 1, "min": 60, "h": 3600, "d": 86400}
	// timeWords may take an s.
	timeWords = map[string]float64{"nsec": 1e-9, "nanosecond": 1e-9, "usec": 1e-6, "microsecond": 1e-6, "msec": 1e-3, "millisecond": 1e-3,
		"sec": 1, "second": 1, "min": 60, "minute": 60, "hr": 3600, "hour": 3600, "day": 86400, "week": 7 * 86400}
)

// SecondsIn is the length of a unit of time, short or spelt out.
func SecondsIn(unit string) (seconds float64, ok bool) {
	if IsTimeSymbol(unit) {
		return timeSymbols[unit], true
	}
	seconds, ok = timeWords[strings.TrimSuffix(unit, "s")]
	return seconds, ok
}

// IsTimeSymbol says whether a unit is always a time. One that is spelt out may be a trace's unit of work.
func IsTimeSymbol(unit string) bool { return timeSymbols[unit] > 0 }

// NoClock says why a time cannot be turned into slots.
const NoClock = "the traffic has no clock; pass --slot with the length of one slot"
