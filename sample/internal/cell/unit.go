package cell

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"mfq/sample/internal/lazy"
)

// A Unit is what a column of work is measured in.
type Unit struct {
	Word  string        // "bytes", "bits", another plural, or "" if unknown
	Scale float64       // words in one of the column's numbers
	Per   time.Duration // not 0 for a rate
}

// OrPer makes u a rate over the given time, unless it is a rate already.
func (u Unit) OrPer(per time.Duration) Unit {
	u.Per = cmp.Or(u.Per, per)
	return u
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
		return Day, true
	}
	return 0, false
}

func TimeUnitName(unit time.Duration) string {
	return map[time.Duration]string{
		time.Nanosecond: "ns", 100 * time.Nanosecond: "100 ns", time.Microsecond: "us", time.Millisecond: "ms", time.Second: "s",
		time.Minute: "min", time.Hour: "h", Day: "days",
	}[unit]
}

func IsTimeUnit(text string) bool {
	_, ok := ParseTimeUnit(text)
	return ok
}

func IsWorkUnit(text string) bool {
	_, ok := ParseUnit(text)
	return ok
}

var countedThings = map[string]string{
	"packet": "packets", "pkt": "packets", "pck": "packets", "request": "requests", "req": "requests",
	"token": "tokens", "event": "events", "message": "messages", "msg": "messages", "hit": "hits",
	"op": "operations", "operation": "operations", "cell": "cells", "call": "calls", "job": "jobs",
}

var rateAbbreviations = map[string]string{"pps": "packets", "rps": "requests", "qps": "queries", "iops": "operations"}

// ParseUnit reads the likes of kB, KiB, Mbit/s, Mbps, bytes/sec and packets.
func ParseUnit(text string) (Unit, bool) {
	u := Unit{Scale: 1}
	text, per, isRate := strings.Cut(text, "/")
	lower := strings.ToLower(text)
	switch {
	case isRate:
		var ok bool
		if u.Per, ok = ParseTimeUnit(strings.TrimSpace(per)); !ok {
			return u, false
		}
	case rateAbbreviations[lower] != "":
		return Unit{rateAbbreviations[lower], 1, time.Second}, true
	case strings.HasSuffix(lower, "bps") && len(lower) == len(text):
		u.Per = time.Second
		if strings.HasSuffix(text, "BPS") {
			text = lower
		}
		text, lower = text[:len(text)-2], lower[:len(lower)-2]
	}
	lower = strings.TrimSuffix(strings.TrimSpace(lower), "s")
	if u.Word = countedThings[lower]; u.Word != "" {
		return u, true
	}
	for _, base := range [...]struct{ ending, word string }{{"byte", "bytes"}, {"byt", "bytes"}, {"octet", "bytes"}, {"bit", "bits"}, {"b", ""}} {
		prefix, found := strings.CutSuffix(lower, base.ending)
		if !found {
			continue
		}
		if u.Word = base.word; u.Word == "" {
			// A header in lower case, like size_kb, means bytes unless it is a rate.
			u.Word = "bits"
			if strings.Contains(text, "B") || text == lower && u.Per == 0 && prefix != "" {
				u.Word = "bytes"
			}
		}
		u.Scale = prefixScale(prefix)
		return u, u.Scale > 0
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
var directionPrefix = lazy.Compile(`^(?:[rRtT][xX]|[iI]n|[oO]ut|[rw])(.{3,})`)

// UnitInName finds a unit of work in a column's name.
func UnitInName(name string) Unit {
	name = plain(name)
	found := Unit{Scale: 1}
	tokens := strings.FieldsFunc(name, func(r rune) bool { return r != '/' && !unicode.IsLetter(r) })
	words := WordsOf(name)
	for _, token := range slices.Concat(tokens, words) {
		bracketed := strings.Contains(name, "["+token+"]") || strings.Contains(name, "("+token+")")
		u, ok := ParseUnit(token)
		if !ok {
			u, ok = ParseUnit(directionPrefix.Compiled().ReplaceAllString(token, "$1"))
		}
		// "Packet size [kB]" is in bytes, and a column named "b" is in nothing.
		if ok && (len(token) > 1 || bracketed) && (found.Word == "" || IsData(u.Word) && !IsData(found.Word)) {
			found = u
		}
	}
	if lower := strings.ToLower(name); found.Word == "" && (strings.Contains(lower, "bytes") || strings.HasSuffix(lower, "byte") || strings.Contains(lower, "octets")) {
		found.Word = "bytes" // in a name with no breaks, like IFINOCTETS
	}
	if !IsData(found.Word) && slices.ContainsFunc(words, func(word string) bool { return SizeWords[word] }) {
		found.Word = ""
	}
	for i, word := range words {
		switch {
		case found.Per != 0:
		case word == "bitrate":
			found.Word, found.Per = cmp.Or(found.Word, "bits"), time.Second
		case rateWords[word]:
			found.Per = time.Second
		case i > 0 && i == len(words)-1 && (word == "s" || word == "sec") && IsWorkUnit(words[i-1]) && (IsData(found.Word) || strings.HasSuffix(words[i-1], "s")):
			found.Per = time.Second // kbit_s or packets_sec, but not request_sec
		case i > 0 && (words[i-1] == "per" || strings.HasSuffix(strings.TrimRight(strings.ToLower(name), ")]"), "/"+word)):
			found.Per, _ = ParseTimeUnit(word)
		}
	}
	return found
}

// UnitInLabel reads a text that states a unit, in any spelling that a name may have.
func UnitInLabel(label string) Unit {
	u := UnitInName("[" + label + "]")
	if strings.ContainsFunc(label, unicode.IsControl) { // a colour's code ends in what looks like a prefix
		return Unit{}
	}
	if u.Word == "" && strings.HasPrefix(strings.ToLower(label), "count") {
		u.Word = "events"
	}
	return u
}

var (
	// A quantity, such as the link's "100 Mbit/s", is not the unit of the values.
	titleQuantity = lazy.Compile(`\b\d[\d.,]* ?[A-Za-z/]+( per \w+)?`)
	titleUnit     = lazy.Compile(`(?i)(?:\bin |[(\[]|\b(?:units?|label)\W+)(\w+(?:/\w+| per \w+)?)|(\w+(?:/\w+| per \w+|bps))`)
)

// UnitInTitles returns the unit that lines of prose give, if they give just one.
func UnitInTitles(lines []string) Unit {
	var found Unit
	for _, line := range lines {
		for _, match := range titleUnit.Compiled().FindAllStringSubmatch(titleQuantity.Compiled().ReplaceAllString(plain(line), ""), -1) {
			text := strings.Replace(match[1]+match[2], " per ", "/", 1)
			if u, ok := ParseUnit(text); ok && len(text) > 1 && (IsData(u.Word) || u.Per != 0) {
				if found.Word != "" && found != u {
					return Unit{}
				}
				found = u
			}
		}
	}
	return found
}

func IsData(word string) bool { return word == "bytes" || word == "bits" }

// Conversion returns how many of one unit make another, where that is fixed.
func Conversion(from, to string) (float64, bool) {
	switch {
	case from == "bytes" && to == "bits":
		return 8, true
	case from == "bits" && to == "bytes":
		return 1.0 / 8, true
	}
	return 1, from == to
}

// TimeUnitInName finds a unit of time in a column's name, or returns 0.
func TimeUnitInName(name string) time.Duration {
	words := WordsOf(name)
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

// EpochUnit returns the unit in which a number is a date from 1990 to 2100, or 0.
func EpochUnit(number float64) time.Duration {
	const from, to = 631152000, 4102444800
	for unit := time.Second; unit > 0; unit /= 1000 {
		if seconds := number * unit.Seconds(); seconds >= from && seconds < to {
			return unit
		}
	}
	return 0
}
