package analysis

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var numberAndRest = regexp.MustCompile(`^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*?)\s*$`)

// splitNumber reads the number at the front of text, which must not be negative.
func splitNumber(text string) (v float64, rest string, ok bool) {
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
	case bitsEach(w.unit) > 0 && bitsEach(u.Work) > 0:
		return w.value * bitsEach(w.unit) / bitsEach(u.Work), nil
	}
	return 0, fmt.Errorf("it is in %s but the traffic is in %s; leave the unit out, or pass --unit %s", w.unit, u.Work, w.unit)
}

const noClock = "the traffic has no clock; pass --slot with the length of one slot"

// A Rate is a service rate as the user wrote it. The zero Rate is unset.
type Rate struct {
	text    string
	work    work
	seconds float64 // the time that work is per; 0 for one slot
	bare    bool    // no "per" was written
}

// parseRate reads 10Mbit/s, 100M (bits a second), 1.5MB/s, 800/s or 800/slot.
func parseRate(text string) (Rate, error) {
	v, rest, ok := splitNumber(text)
	if stem, found := strings.CutSuffix(rest, "ps"); found {
		rest = stem + "/s"
	}
	top, per, hasPer := strings.Cut(rest, "/")
	w, isWork := parseWork(v, strings.TrimSpace(top))
	seconds, isTime := secondsIn[per]
	if !ok || v == 0 || !isWork || hasPer && !isTime && per != "slot" {
		return Rate{}, fmt.Errorf("%q is not a rate above zero; write 10Mbit/s, 100M, 1.5MB/s, 800/s or 800/slot", text)
	}
	return Rate{text: strings.ReplaceAll(text, " ", ""), work: w, seconds: seconds, bare: !hasPer}, nil
}

func (r Rate) String() string { return r.text }

// IsSet says whether a rate was given.
func (r Rate) IsSet() bool { return r.text != "" }

// inSlots converts the rate to work per slot.
func (r Rate) inSlots(u Units) (float64, error) {
	if r.bare && (u.Slot > 0 || r.work.unit != "" || bitsEach(u.Work) > 0) {
		r.seconds = 1
		if r.work.unit == "" && bitsEach(u.Work) > 0 {
			r.work.unit = "bits"
		}
	}
	v, err := r.work.in(u)
	switch {
	case err != nil:
		return 0, fmt.Errorf("rate %s: %w", r, err)
	case r.seconds == 0:
		return v, nil
	case u.Slot == 0:
		return 0, fmt.Errorf("rate %s: %s, or give a rate such as 800/slot", r, noClock)
	}
	return v * u.Slot.Seconds() / r.seconds, nil
}

// A Buffer is a queue length as the user wrote it: an amount of work, or a delay at
// the service rate.
type Buffer struct {
	text           string
	work           work
	seconds, slots float64
}

// parseBuffer reads 64kB, 20ms, 10slots or a number in the trace's unit.
func parseBuffer(text string) (Buffer, error) {
	b := Buffer{text: strings.ReplaceAll(text, " ", "")}
	v, rest, ok := splitNumber(text)
	if seconds, isTime := secondsIn[rest]; isTime {
		b.seconds = v * seconds
	} else if rest == "slot" || rest == "slots" {
		b.slots = v
	} else if ok {
		b.work, ok = parseWork(v, rest)
	}
	if !ok {
		return b, fmt.Errorf("%q is not a buffer; write 64kB, a delay such as 20ms or 10slots, or a number that is not negative", text)
	}
	return b, nil
}

func (b Buffer) String() string { return b.text }

// resolve returns the buffer as work or as a delay in slots; the other is zero.
func (b Buffer) resolve(u Units) (work, delay float64, err error) {
	if b.seconds > 0 && u.Slot == 0 {
		return 0, 0, fmt.Errorf("buffer %s: %s, or give a delay such as 10slots", b, noClock)
	}
	if b.seconds > 0 {
		return 0, b.seconds / u.Slot.Seconds(), nil
	}
	if work, err = b.work.in(u); err != nil {
		return 0, 0, fmt.Errorf("buffer %s: %w", b, err)
	}
	return work, b.slots, nil
}

// parseDuration reads 4ms, 1.5min or 1h30m. A bare number is in seconds.
func parseDuration(text string) (time.Duration, error) {
	if v, rest, ok := splitNumber(text); ok {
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

// durationText writes d so that parseDuration reads it back exactly.
func durationText(d time.Duration) string {
	if d == 0 {
		return ""
	}
	for _, name := range []string{"h", "min", "s", "ms", "us"} {
		if size := time.Duration(math.Round(secondsIn[name] * 1e9)); d%size == 0 {
			return strconv.FormatInt(int64(d/size), 10) + name
		}
	}
	return strconv.FormatInt(int64(d), 10) + "ns"
}
