package units

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"mfq/internal/quantity"
)

// A Rate is a service rate as the user wrote it. The zero Rate is unset.
type Rate = quantity.Rate

// These are read as the read options read them.
var (
	SplitNumber = quantity.SplitNumber
	ParseRate   = quantity.ParseRate
	IsPerSlot   = quantity.IsPerSlot
	BitsEach    = quantity.BitsEach
)

// PerSlot converts the rate to work per slot.
func PerSlot(r Rate, u Units) (float64, error) { return quantity.PerSlot(r, u.Work, u.Slot) }

// ParseDuration reads 4ms, 1.5min or 1h30m. A bare number is in seconds.
func ParseDuration(text string) (time.Duration, error) {
	if v, rest, ok := SplitNumber(text); ok {
		size, isTime := quantity.SecondsIn(rest)
		if rest == "" {
			size, isTime = 1, true
		}
		if isTime && v*size < 9e9 {
			return time.Duration(math.Round(v * size * 1e9)), nil
		}
	}
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, fmt.Errorf("%q is not a length of time; write 4ms, 1s, 5min or 1h30m", text)
	}
	return d, nil
}

// Typed is a shown value as one would type it.
func Typed(text string) string { return strings.NewReplacer(" ", "", "µ", "u").Replace(text) }

func Exact(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
