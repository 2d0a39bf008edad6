// Package quantity reads amounts of work and rates, for the readers and the analysis alike.
package quantity

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var numberAndRest = regexp.MustCompile(`^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*?)\s*$`)

// SplitNumber reads the number at the front of text, which must not be negative.
func SplitNumber(text string) (v float64, rest string, ok bool) {
	parts := numberAndRest.FindStringSubmatch(text)
	if parts == nil {
		return 0, "", false
	}
	v, err := strconv.ParseFloat(parts[1], 64)
	return math.Abs(v), parts[2], err == nil && v >= 0 && v < 1e30
}

var (
	// SecondsIn is the length of each unit of time.
	SecondsIn = map[string]float64{"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ms": 1e-3,
		"s": 1, "sec": 1, "min": 60, "h": 3600, "d": 86400}
	prefixes = map[string]float64{"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15,
		"Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30}
	workUnits = map[string]string{"": "", "B": "bytes", "byte": "bytes", "bytes": "bytes",
		"b": "bits", "bit": "bits", "bits": "bits", "p": "packets", "pkt": "packets", "packets": "packets",
		"packet": "packets", "request": "requests", "requests": "requests", "arrival": "arrivals", "arrivals": "arrivals"}
)

// A Work is a number of bytes, bits or packets, or of the trace's own unit if unit is empty.
type Work struct {
	Value float64
	Unit  string
}

// ParseWork reads the prefix and the unit that follow a number.
func ParseWork(v float64, suffix string) (Work, bool) {
	// As in tc, 10mbit and 1gbps mean mega and giga.
	if len(suffix) > 1 && strings.Contains("mgt", suffix[:1]) {
		suffix = strings.ToUpper(suffix[:1]) + suffix[1:]
	}
	for cut := range min(2, len(suffix)) + 1 {
		factor, isPrefix := prefixes[suffix[:cut]]
		if unit, isUnit := workUnits[strings.TrimSpace(suffix[cut:])]; isPrefix && isUnit {
			return Work{v * factor, unit}, true
		}
	}
	return Work{}, false
}

// In converts w to a trace's unit.
func (w Work) In(unit string) (float64, error) {
	switch {
	case w.Unit == "" || w.Unit == unit:
		return w.Value, nil
	case BitsEach(w.Unit) > 0 && BitsEach(unit) > 0:
		return w.Value * BitsEach(w.Unit) / BitsEach(unit), nil
	}
	return 0, fmt.Errorf("it is in %s but the traffic is in %s; leave the unit out, or pass --unit %s", w.Unit, unit, w.Unit)
}

// NoClock says why a time cannot be turned into slots.
const NoClock = "the traffic has no clock; pass --slot with the length of one slot"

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
