package quantity

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Work is a number of bytes, packets or other things, or of the trace's own unit if Unit is empty.
type Work struct {
	Value float64
	Unit  string // a word that is not known stays as it was written, with any prefix

	number float64
	suffix string
}

// ParseWork reads the prefix and the unit that follow a number. Any word passes, since it may be the trace's unit.
func ParseWork(v float64, suffix string) (Work, bool) {
	if factor, unit, ok := knownUnit(suffix); ok {
		return Work{v * factor, unit, v, suffix}, true
	}
	first, _ := utf8.DecodeRuneInString(suffix)
	return Work{v, suffix, v, suffix}, unicode.IsLetter(first) && len(suffix) > 1 && !strings.Contains(suffix, "/")
}

// IsKnown says whether w's unit means the same on any trace.
func (w Work) IsKnown() bool {
	_, _, ok := knownUnit(w.suffix)
	return ok
}

// On returns w in a trace's own unit if it names that, in the singular or the plural, and otherwise as it is.
func (w Work) On(unit string) Work {
	if w.Unit == "" || w.Unit == unit {
		return w
	}
	own := strings.ReplaceAll(unit, " ", "")
	for prefix, rest := range prefixCuts(w.suffix) {
		// In mseconds, m is not mega.
		isSI := prefix == "" || prefix == "k" || unicode.IsUpper(rune(prefix[0]))
		if isSI && (isFormOf(rest, own) || isFormOf(own, rest)) {
			w.Value, w.Unit = w.number*prefixes[prefix], unit
			return w
		}
	}
	if w.Unit == knownWord(own) && BitsEach(w.Unit) == 0 {
		w.Unit = unit
	}
	return w
}

// CountsArrivals says whether w is a number of things that arrive, given the trace's own unit.
func (w Work) CountsArrivals(own string) bool { return isThing(w.Unit, own) }

// ErrUnknownUnit is for a word that is neither a unit nor the name of things that arrive.
var ErrUnknownUnit = errors.New("its unit is not known")

// In converts w to a trace's unit. Any word for what arrives names that unit, if the trace only counts its rows.
func (w Work) In(unit string) (float64, error) {
	w = w.On(unit)
	arrives := w.CountsArrivals(unit) && w.Unit != "places"
	switch {
	case w.Unit == "" || w.Unit == unit,
		arrives && (unit == "events" || unit == "units"),
		w.Unit == "tokens" && unit == "units",
		slices.Contains(requests, w.Unit) && slices.Contains(requests, unit):
		return w.Value, nil
	case BitsEach(w.Unit) > 0 && BitsEach(unit) > 0:
		return w.Value * BitsEach(w.Unit) / BitsEach(unit), nil
	case !arrives && (!w.IsKnown() || w.Unit == "places" || w.Unit == "slots"):
		return 0, fmt.Errorf("%w; the traffic is in %s, so write that or leave the unit out", ErrUnknownUnit, unit)
	}
	return 0, fmt.Errorf("it is in %s but the traffic is in %s; %s", w.Unit, unit, remedy(w.Unit, unit))
}

// remedy says how to read a trace so that it is in the unit that is wanted.
func remedy(wanted, unit string) string {
	switch {
	case wanted == "packets" && BitsEach(unit) > 0:
		return "pass --unit packets to count them, or give it in " + unit
	case isThing(wanted, unit):
		return "pass --value-col none to count a table's rows, or give it in " + unit
	case BitsEach(wanted) == 0:
		return fmt.Sprintf("name the column of %[1]s with --value-col and pass --unit %[1]s, or give it in %[2]s", wanted, unit)
	}
	return "leave the unit out, or pass --unit " + wanted
}

// BitsEach is the bits in one unit of work, or 0 if work is not data.
func BitsEach(unit string) float64 {
	switch unit {
	case "bytes":
		return 8
	case "bits":
		return 1
	}
	return 0
}
