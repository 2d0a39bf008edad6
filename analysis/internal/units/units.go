// Package units reads and prints rates, sizes and times in the units of one trace.
package units

import (
	"cmp"
	"strings"
	"time"

	"mfq/internal/notation"
)

// Units turn work per slot into what people read: kB, ms and Mbit/s.
type Units struct {
	Work string        // "bytes", "bits" or another plural word
	Slot time.Duration // 0 without a clock
	Noun string        // what arrivals are called, if Work only counts them as "events"
}

// Word is the unit of work as sentences give it.
func (u Units) Word() string { return cmp.Or(u.Noun, u.Work) }

// WorkSymbol is "B" or "bit", and empty if work is not data.
func (u Units) WorkSymbol() string { return map[string]string{"bytes": "B", "bits": "bit"}[u.Work] }

// RateScale is the factor from work per slot to the unit in which rates are shown.
func (u Units) RateScale() (factor float64, unit string) {
	switch {
	case u.Slot == 0:
		return 1, u.WorkSymbol() + "/slot"
	case BitsEach(u.Work) > 0:
		return BitsEach(u.Work) / u.Slot.Seconds(), "bit/s"
	}
	return 1 / u.Slot.Seconds(), "/s"
}

// Amount writes an amount of work.
func (u Units) Amount(work float64) string {
	if symbol := u.WorkSymbol(); symbol != "" {
		return notation.SI(work, symbol)
	}
	return notation.SI(work, "") + " " + u.Word()
}

// Rate writes a rate given per slot.
func (u Units) Rate(perSlot float64) string {
	factor, unit := u.RateScale()
	return notation.SI(perSlot*factor, unit)
}

// NamedRate is Rate, with the unit of work even where that is a whole word.
func (u Units) NamedRate(perSlot float64) string {
	if u.WorkSymbol() != "" {
		return u.Rate(perSlot)
	}
	return strings.Replace(u.Rate(perSlot), "/", " "+u.Word()+"/", 1)
}

// Time writes a number of slots as a time.
func (u Units) Time(slots float64) string {
	if u.Slot > 0 {
		return notation.Seconds(slots * u.Slot.Seconds())
	}
	if slots == 1 {
		return "1 slot"
	}
	return notation.SI(slots, "") + " slots"
}
