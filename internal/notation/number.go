// Package notation writes numbers, sizes, rates and times for people. Every message,
// table and label takes them from here, so that one quantity reads the same everywhere.
package notation

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"mfq/model"
)

// Number writes three significant digits.
func Number(v float64) string { return decimal(v, 3, 1e6) }

// decimal writes v plainly from 0.001 up to a limit, and with an exponent outside.
func decimal(v float64, digits int, limit float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-3 || size >= limit) {
		return scientific(v, digits)
	}
	return strconv.FormatFloat(model.Round(v, digits)+0, 'f', -1, 64)
}

// scientific writes 1.5e-7, with no padding.
func scientific(v float64, digits int) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(model.Round(v, digits), 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return fmt.Sprintf("%se%d", mantissa, power)
}

// Probability writes a probability to two or three digits.
func Probability(p float64) string {
	switch {
	case p > 0 && p < 1e-99:
		return "<1e-99"
	case p > 0 && p < 0.01:
		return scientific(p, 2)
	}
	return Number(p)
}

// Percent writes a share, as a percentage unless it is tiny.
func Percent(share float64) string {
	if share > 0 && share < 1e-5 {
		return Probability(share)
	}
	return Number(100*share) + "%"
}

// SI writes v with a prefix from k to P: 1.47 Mbit/s, 12k, 800/s.
func SI(v float64, unit string) string {
	v, suffix := prefixed(v, 3, unit)
	return Number(v) + suffix
}

// Span writes a range, with the unit once if both ends share it: 2 to 3.5 Mbit/s.
func Span(low, high float64, unit string) string {
	from, suffix := prefixed(low, 3, unit)
	if _, highSuffix := prefixed(high, 3, unit); suffix == highSuffix && standsApart(unit) {
		suffix = ""
	}
	return Number(from) + suffix + " to " + SI(high, unit)
}

func standsApart(unit string) bool { return unit != "" && unit[0] != '/' }

// prefixed rounds v and scales it to a prefix. The suffix is what follows the number.
func prefixed(v float64, digits int, unit string) (scaled float64, suffix string) {
	v, prefix := model.Round(v, digits), ""
	for _, next := range []string{"k", "M", "G", "T", "P"} {
		if size := math.Abs(v); size >= 1000 && size < 1e18 {
			v, prefix = v/1000, next
		}
	}
	if standsApart(unit) {
		return v, " " + prefix + unit
	}
	return v, prefix + unit
}

// Count writes a whole number with thousands separated.
func Count(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Counted writes a number of things, given their plural.
func Counted(n int64, plural string) string {
	if n == 1 {
		plural = strings.TrimSuffix(plural, "s")
	}
	return Count(n) + " " + plural
}

// Up is the least number of three significant digits that is not below v, so that a need as it is
// written still meets its target. A search leaves v up to 2e-8 above a round answer, which is forgiven.
func Up(v float64) float64 {
	if !(v > 0) || math.IsInf(v, 1) {
		return v
	}
	rounded := model.Round(v, 3)
	if rounded >= v*(1-2e-8) {
		return rounded
	}
	return model.Round(rounded+math.Pow(10, math.Floor(math.Log10(v))-2), 3)
}
