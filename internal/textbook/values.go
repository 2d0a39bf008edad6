package textbook

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"mfq/internal/quantity"
)

var unitsBySeconds = map[float64]string{1e-9: "ns", 1e-6: "us", 1e-3: "ms", 1: "s", 60: "min", 3600: "h", 86400: "d", 7 * 86400: "week"}

// splitUnit takes a unit of time from the end of a value, and returns its short name.
func splitUnit(text string) (rest, unit string, err error) {
	rest = strings.TrimRightFunc(text, unicode.IsLetter)
	word := text[len(rest):]
	if word == "" || !strings.ContainsAny(rest, "0123456789") {
		return text, "", nil
	}
	seconds, ok := quantity.SecondsIn(strings.ToLower(word))
	if !ok {
		return "", "", fmt.Errorf("%q is not a unit of time: use ms, s, min, h or d", word)
	}
	return strings.TrimSpace(rest), unitsBySeconds[seconds], nil
}

// commonUnit is the unit of λ, or else of the first parameter that has one.
func commonUnit(given map[string]string) (common string, err error) {
	var bare, timed string
	for _, name := range []string{"lambda", "gap", "mu", "service", "sd", "patience"} {
		value := given[name]
		_, unit, err := splitUnit(value)
		switch {
		case err != nil:
			return "", fmt.Errorf("%s=%s: %w", name, value, err)
		case unit != "":
			common = cmp.Or(common, unit)
			timed = cmp.Or(timed, name+"="+value)
		case strings.ContainsAny(value, "123456789"):
			bare = cmp.Or(bare, name+"="+value)
		}
	}
	if bare != "" && timed != "" {
		return "", fmt.Errorf("%s has a unit of time and %s has none: give units to all or to none", timed, bare)
	}
	return common, nil
}

// unitLength is the length of one unit in the queue's own. A bare number is in the queue's already.
func unitLength(unit, own string) (float64, error) {
	if unit == "" {
		return 1, nil
	}
	if own == "" {
		return 0, errors.New("the queue's other rates have no unit of time, so give a bare number")
	}
	seconds, _ := quantity.SecondsIn(unit)
	ownSeconds, _ := quantity.SecondsIn(own)
	return seconds / ownSeconds, nil
}

// tidy takes the rounding out of a derived number, so that one in 5 min is 12/h and not 12.000000000000002/h.
func tidy(v float64) float64 {
	short, err := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 10, 64), 64)
	if err != nil || math.Abs(short-v) > 1e-15*v {
		return v
	}
	return short
}

// parseNumber reads 0.25 or 1/4.
func parseNumber(text string) (float64, error) {
	v, rest, ok := quantity.SplitNumber(text)
	if below, fraction := strings.CutPrefix(rest, "/"); ok && fraction {
		var divisor float64
		divisor, rest, ok = quantity.SplitNumber(below)
		ok = ok && divisor > 0
		v /= divisor
	}
	switch {
	case strings.HasPrefix(text, "-"):
		return 0, errors.New("it must not be negative")
	case !ok || rest != "":
		return 0, errors.New("it must be a finite number")
	}
	return v, nil
}

func isUnlimited(text string) bool {
	return slices.Contains([]string{"none", "inf", "infinite", "infinity", "∞"}, strings.ToLower(text))
}

func parseCount(text string, unlimited int) (int, error) {
	if isUnlimited(text) {
		return unlimited, nil
	}
	v, err := parseNumber(text)
	if err != nil || v < 1 || v != math.Trunc(v) {
		return 0, errors.New("it must be a whole number from 1, or inf")
	}
	if v > mostPlaces {
		return 0, errors.New("it must be at most a million, or inf")
	}
	return int(v), nil
}

func parseBatch(text string) (int, error) {
	if text == "none" || text == "1" {
		return 0, nil
	}
	size, err := parseCount(text, -1)
	if err != nil || size < 0 {
		return 0, fmt.Errorf("it must be a whole number from 1 to %d", largestBatch)
	}
	return size, nil
}

// parseShare reads 0.3 or 30%.
func parseShare(text string) (float64, error) {
	if text == "none" {
		return 0, nil
	}
	text, percent := strings.CutSuffix(text, "%")
	v, err := parseNumber(text)
	if percent {
		v = tidy(v / 100)
	}
	return v, err
}

var errZero = errors.New("it must be above 0")

func parseLoad(text string) (float64, error) {
	rho, err := parseShare(text)
	if err == nil && rho == 0 {
		return 0, errZero
	}
	return rho, err
}

func parseTime(text, own string) (float64, error) {
	text, unit, err := splitUnit(text)
	if err != nil {
		return 0, err
	}
	if strings.HasSuffix(text, "/") {
		return 0, errors.New("it must be a time, such as 5min, and not a rate")
	}
	length, err := unitLength(unit, own)
	if err != nil {
		return 0, err
	}
	v, err := parseNumber(text)
	if length != 1 {
		v = tidy(v * length)
	}
	return v, err
}

// parseMeanTime reads the mean time between events, and returns their rate.
func parseMeanTime(text, own string) (float64, error) {
	mean, err := parseTime(text, own)
	if err != nil {
		return 0, err
	}
	if mean == 0 {
		return 0, errZero
	}
	return tidy(1 / mean), nil
}

func parsePatience(text, own string) (float64, error) {
	if isUnlimited(text) {
		return 0, nil
	}
	mean, err := parseTime(text, own)
	if err == nil && mean == 0 {
		return 0, errors.New("it must be above 0, or none")
	}
	return mean, err
}

// parseRates reads 30/h, 1/5min or 3:2:1/h. Of a list it returns the first rate and the whole.
func parseRates(text, own string) (first float64, list []float64, err error) {
	text, unit, err := splitUnit(text)
	if err != nil {
		return 0, nil, err
	}
	if unit != "" && !strings.Contains(text, "/") {
		return 0, nil, errors.New("it must be a rate, such as 12/h; gap= and service= take a mean time")
	}
	length, err := unitLength(unit, own)
	if err != nil {
		return 0, nil, err
	}
	for part := range strings.SplitSeq(strings.TrimSuffix(text, "/"), ":") {
		rate, err := parseNumber(part)
		if err != nil {
			return 0, nil, err
		}
		if length != 1 {
			rate = tidy(rate / length)
		}
		list = append(list, rate)
	}
	if len(list) == 1 {
		return list[0], nil, nil
	}
	return list[0], list, nil
}
