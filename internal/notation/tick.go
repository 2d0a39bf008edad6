package notation

// tickDigits tell apart the ticks of an axis that is zoomed far in, and still drop the
// noise of binary fractions.
const tickDigits = 10

// Tick is Number for a tick on an axis.
func Tick(v float64) string { return decimal(v, tickDigits, 1e7) }

// TickPower writes a tick with an exponent: 1e-3, 2e5.
func TickPower(v float64) string { return scientific(v, tickDigits) }

// TickSI is SI for a tick.
func TickSI(v float64, unit string) string {
	v, suffix := prefixed(v, tickDigits, unit)
	return Tick(v) + suffix
}

// TickSeconds is Seconds for a tick. Where ticks are a fixed step apart, the step picks
// the unit, so that all are whole numbers of it; step is 0 on a log axis.
func TickSeconds(s, step float64) string {
	size := s
	if step > 0 {
		size = max(step, min(s, 1))
	}
	for _, u := range timeUnits {
		if size >= u.size*(1-1e-9) {
			return Tick(s/u.size) + " " + u.name
		}
	}
	return Tick(s*1e9) + " ns"
}
