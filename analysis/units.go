package analysis

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"mfq/model"
)

// Units turn work per slot into what people read: kB, ms and Mbit/s.
type Units struct {
	Work string        // "bytes", "bits" or another plural word
	Slot time.Duration // 0 without a clock
}

// bitsEach is the bits in one unit of work, or 0 if work is not data.
func bitsEach(unit string) float64 {
	switch unit {
	case "bytes":
		return 8
	case "bits":
		return 1
	}
	return 0
}

// WorkSymbol is "B" or "bit", and empty if work is not data.
func (u Units) WorkSymbol() string { return map[string]string{"bytes": "B", "bits": "bit"}[u.Work] }

// RateScale is the factor from work per slot to the unit in which rates are shown.
func (u Units) RateScale() (factor float64, unit string) {
	switch {
	case u.Slot == 0:
		return 1, u.WorkSymbol() + "/slot"
	case bitsEach(u.Work) > 0:
		return bitsEach(u.Work) / u.Slot.Seconds(), "bit/s"
	}
	return 1 / u.Slot.Seconds(), "/s"
}

// Amount writes an amount of work.
func (u Units) Amount(work float64) string {
	if symbol := u.WorkSymbol(); symbol != "" {
		return SI(work, symbol)
	}
	return SI(work, "") + " " + u.Work
}

// Rate writes a rate given per slot.
func (u Units) Rate(perSlot float64) string {
	factor, unit := u.RateScale()
	return SI(perSlot*factor, unit)
}

// NamedRate is Rate, with the unit of work even where that is a whole word.
func (u Units) NamedRate(perSlot float64) string {
	if u.WorkSymbol() != "" {
		return u.Rate(perSlot)
	}
	return strings.Replace(u.Rate(perSlot), "/", " "+u.Work+"/", 1)
}

// Time writes a number of slots as a time.
func (u Units) Time(slots float64) string {
	if u.Slot > 0 {
		return Seconds(slots * u.Slot.Seconds())
	}
	if slots == 1 {
		return "1 slot"
	}
	return SI(slots, "") + " slots"
}

// Number writes three significant digits.
func Number(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-3 || size >= 1e6) {
		return scientific(v, 3)
	}
	return strconv.FormatFloat(model.Round(v, 3)+0, 'f', -1, 64)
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
	v, prefix := model.Round(v, 3), ""
	for _, next := range []string{"k", "M", "G", "T", "P"} {
		if size := math.Abs(v); size >= 1000 && size < 1e18 {
			v, prefix = v/1000, next
		}
	}
	if unit == "" || unit[0] == '/' {
		return Number(v) + prefix + unit
	}
	return Number(v) + " " + prefix + unit
}

// Seconds writes a time in the unit that suits it.
func Seconds(s float64) string {
	for _, u := range []struct {
		from, size float64
		name       string
	}{{3 * 86400, 86400, "d"}, {7200, 3600, "h"}, {300, 60, "min"}, {1, 1, "s"}, {1e-3, 1e-3, "ms"}, {1e-6, 1e-6, "µs"}} {
		if model.Round(s, 3) >= u.from {
			return Number(s/u.size) + " " + u.name
		}
	}
	if s == 0 {
		return "0 s"
	}
	return Number(s*1e9) + " ns"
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
