package table

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"
)

// A unit is what a column of work is measured in.
type unit struct {
	word  string        // "bytes", "bits", another plural, or "" if unknown
	scale float64       // words in one of the column's numbers
	per   time.Duration // not 0 for a rate
}

// ParseTimeUnit reads a unit of time, short or spelt out.
func ParseTimeUnit(text string) (time.Duration, bool) {
	switch strings.ToLower(plain(text)) {
	case "ns", "nsec", "nanos", "nano", "nanosecond", "nanoseconds":
		return time.Nanosecond, true
	case "us", "usec", "usecs", "micros", "microsecond", "microseconds":
		return time.Microsecond, true
	case "ms", "msec", "msecs", "millis", "millisecond", "milliseconds":
		return time.Millisecond, true
	case "s", "sec", "secs", "second", "seconds":
		return time.Second, true
	case "min", "mins", "minute", "minutes":
		return time.Minute, true
	case "h", "hr", "hour", "hours":
		return time.Hour, true
	case "d", "day", "days":
		return day, true
	}
	return 0, false
}

func timeUnitName(unit time.Duration) string {
	return map[time.Duration]string{
		time.Nanosecond: "ns", time.Microsecond: "us", time.Millisecond: "ms", time.Second: "s",
		time.Minute: "min", time.Hour: "h", day: "days",
	}[unit]
}

func isTimeUnit(text string) bool {
	_, ok := ParseTimeUnit(text)
	return ok
}

func isWorkUnit(text string) bool {
	_, ok := parseUnit(text)
	return ok
}

var countedThings = map[string]string{
	"packet": "packets", "pkt": "packets", "pck": "packets", "request": "requests", "req": "requests",
	"token": "tokens", "event": "events", "message": "messages", "msg": "messages", "hit": "hits",
	"op": "operations", "operation": "operations", "cell": "cells", "call": "calls", "job": "jobs",
}

var rateAbbreviations = map[string]string{"pps": "packets", "rps": "requests", "qps": "queries", "iops": "operations"}

// parseUnit reads the likes of kB, KiB, Mbit/s, Mbps, bytes/sec and packets.
func parseUnit(text string) (unit, bool) {
	u := unit{scale: 1}
	text, per, isRate := strings.Cut(text, "/")
	lower := strings.ToLower(text)
	switch {
	case isRate:
		var ok bool
		if u.per, ok = ParseTimeUnit(strings.TrimSpace(per)); !ok {
			return u, false
		}
	case rateAbbreviations[lower] != "":
		return unit{rateAbbreviations[lower], 1, time.Second}, true
	case strings.HasSuffix(lower, "bps") && len(lower) == len(text):
		if u.per = time.Second; strings.HasSuffix(text, "BPS") {
			text = lower
		}
		text, lower = text[:len(text)-2], lower[:len(lower)-2]
	}
	lower = strings.TrimSuffix(strings.TrimSpace(lower), "s")
	if u.word = countedThings[lower]; u.word != "" {
		return u, true
	}
	for _, base := range [...]struct{ ending, word string }{{"byte", "bytes"}, {"byt", "bytes"}, {"octet", "bytes"}, {"bit", "bits"}, {"b", ""}} {
		prefix, found := strings.CutSuffix(lower, base.ending)
		if !found {
			continue
		}
		if u.word = base.word; u.word == "" {
			// A header in lower case, like size_kb, means bytes unless it is a rate.
			if u.word = "bits"; strings.Contains(text, "B") || text == lower && u.per == 0 && prefix != "" {
				u.word = "bytes"
			}
		}
		u.scale = prefixScale(prefix)
		return u, u.scale > 0
	}
	return u, false
}

func prefixScale(prefix string) float64 {
	if prefix == "" {
		return 1
	}
	for i, names := range [...][4]string{
		{"k", "kilo", "ki", "kibi"}, {"m", "mega", "mi", "mebi"}, {"g", "giga", "gi", "gibi"}, {"t", "tera", "ti", "tebi"},
	} {
		if at := slices.Index(names[:], prefix); at >= 2 {
			return math.Pow(1024, float64(i+1))
		} else if at >= 0 {
			return math.Pow(1000, float64(i+1))
		}
	}
	return 0
}

// directionPrefix matches the start of names like rxkB/s, wMB/s and txbytes.
var directionPrefix = lazily(`^(?:[rRtT][xX]|[iI]n|[oO]ut|[rw])(.{3,})`)

// unitInName finds a unit of work in a column's name.
func unitInName(name string) unit {
	name = plain(name)
	found := unit{scale: 1}
	tokens := strings.FieldsFunc(name, func(r rune) bool { return r != '/' && !unicode.IsLetter(r) })
	words := wordsOf(name)
	for _, token := range slices.Concat(tokens, words) {
		bracketed := strings.Contains(name, "["+token+"]") || strings.Contains(name, "("+token+")")
		u, ok := parseUnit(token)
		if !ok {
			u, ok = parseUnit(directionPrefix.ReplaceAllString(token, "$1"))
		}
		// "Packet size [kB]" is in bytes, and a column named "b" is in nothing.
		if ok && (len(token) > 1 || bracketed) && (found.word == "" || isData(u.word) && !isData(found.word)) {
			found = u
		}
	}
	if lower := strings.ToLower(name); found.word == "" && (strings.Contains(lower, "bytes") || strings.Contains(lower, "octets")) {
		found.word = "bytes" // in a name with no breaks, like IFINOCTETS
	}
	if !isData(found.word) && slices.ContainsFunc(words, func(word string) bool { return sizeWords[word] }) {
		found.word = ""
	}
	for i, word := range words {
		switch {
		case found.per != 0:
		case word == "bitrate":
			found.word, found.per = cmp.Or(found.word, "bits"), time.Second
		case rateWords[word]:
			found.per = time.Second
		case i > 0 && i == len(words)-1 && (word == "s" || word == "sec") && isData(found.word) && isWorkUnit(words[i-1]):
			found.per = time.Second // kbit_s
		case i > 0 && (words[i-1] == "per" || strings.HasSuffix(strings.TrimRight(strings.ToLower(name), ")]"), "/"+word)):
			found.per, _ = ParseTimeUnit(word)
		}
	}
	return found
}

var (
	// A quantity, such as the link's "100 Mbit/s", is not the unit of the values.
	titleQuantity = lazily(`\b\d[\d.,]* ?[A-Za-z/]+( per \w+)?`)
	titleUnit     = lazily(`(?i)(?:\bin |[(\[]|\b(?:units?|label)\W+)(\w+(?:/\w+| per \w+)?)|(\w+(?:/\w+| per \w+|bps))`)
)

// unitInTitles returns the unit that lines of prose give, if they give just one.
func unitInTitles(lines []string) unit {
	var found unit
	for _, line := range lines[:min(len(lines), linesForSplit)] {
		for _, match := range titleUnit.FindAllStringSubmatch(titleQuantity.ReplaceAllString(plain(line), ""), -1) {
			text := strings.Replace(match[1]+match[2], " per ", "/", 1)
			if u, ok := parseUnit(text); ok && len(text) > 1 && (isData(u.word) || u.per != 0) {
				if found.word != "" && found != u {
					return unit{}
				}
				found = u
			}
		}
	}
	return found
}

func isData(word string) bool { return word == "bytes" || word == "bits" }

// conversion returns how many of one unit make another, where that is fixed.
func conversion(from, to string) (float64, bool) {
	switch {
	case from == "bytes" && to == "bits":
		return 8, true
	case from == "bits" && to == "bytes":
		return 1.0 / 8, true
	}
	return 1, from == to
}

// timeUnitInName finds a unit of time in a column's name, or returns 0.
func timeUnitInName(name string) time.Duration {
	words := wordsOf(name)
	if slices.Contains(words, "of") { // "time of day"
		words = words[:slices.Index(words, "of")]
	}
	for _, word := range slices.Backward(words) {
		if unit, ok := ParseTimeUnit(word); ok {
			return unit
		}
	}
	return 0
}
