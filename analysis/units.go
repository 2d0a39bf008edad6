package analysis

import (
	"mfq/analysis/internal/units"
	"mfq/internal/notation"
)

type (
	// Units turn work per slot into what people read: kB, ms and Mbit/s.
	Units = units.Units
	// A Rate is a service rate as the user wrote it. The zero Rate is unset.
	Rate = units.Rate
	// A Buffer is a queue length as the user wrote it: an amount of work, or a delay.
	Buffer = units.Buffer
)

// Number writes three significant digits.
func Number(v float64) string { return notation.Number(v) }

// Probability writes a probability to two or three digits.
func Probability(p float64) string { return notation.Probability(p) }

// Percent writes a share, as a percentage unless it is tiny.
func Percent(share float64) string { return notation.Percent(share) }

// SI writes v with a prefix from k to P: 1.47 Mbit/s, 12k, 800/s.
func SI(v float64, unit string) string { return notation.SI(v, unit) }

// Seconds writes a time in the unit that suits it.
func Seconds(s float64) string { return notation.Seconds(s) }

// Count writes a whole number with thousands separated.
func Count(n int64) string { return notation.Count(n) }

// Counted writes a number of things, given their plural.
func Counted(n int64, plural string) string { return notation.Counted(n, plural) }
