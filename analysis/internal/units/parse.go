package units

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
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
	secondsIn = map[string]float64{"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ms": 1e-3,
		"s": 1, "sec": 1, "min": 60, "h": 3600, "d": 86400}
	prefixes = map[string]float64{"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15,
		"Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30}
	workUnits = map[string]string{"": "", "B": "bytes", "byte": "bytes", "bytes": "bytes",
		"b": "bits", "bit": "bits", "bits": "bits", "p": "packets", "pkt": "packets", "packets": "packets"}
)

// A work is a number of bytes, bits or packets, or of the trace's own unit if unit is empty.
type work struct {
	value float64
	unit  string
}

func parseWork(v float64, suffix string) (work, bool) {
	// As in tc, 10mbit and 1gbps mean mega and giga.
	if len(suffix) > 1 && strings.Contains("mgt", suffix[:1]) {
		suffix = strings.ToUpper(suffix[:1]) + suffix[1:]
	}
	for cut := range min(2, len(suffix)) + 1 {
		factor, isPrefix := prefixes[suffix[:cut]]
		if unit, isUnit := workUnits[strings.TrimSpace(suffix[cut:])]; isPrefix && isUnit {
			return work{v * factor, unit}, true
		}
	}
	return work{}, false
}

func (w work) in(u Units) (float64, error) {
	switch {
	case w.unit == "" || w.unit == u.Work:
		return w.value, nil
	case BitsEach(w.unit) > 0 && BitsEach(u.Work) > 0:
		return w.value * BitsEach(w.unit) / BitsEach(u.Work), nil
	}
	return 0, fmt.Errorf("it is in %s but the traffic is in %s; leave the unit out, or pass --unit %s", w.unit, u.Work, w.unit)
}

const noClock = "the traffic has no clock; pass --slot with the length of one slot"

// ParseDuration reads 4ms, 1.5min or 1h30m. A bare number is in seconds.
func ParseDuration(text string) (time.Duration, error) {
	if v, rest, ok := SplitNumber(text); ok {
		size, isTime := secondsIn[rest]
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
