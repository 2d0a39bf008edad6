// Package keyvalue cuts a line of key=value pairs into its fields.
package keyvalue

import (
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
)

// eachPair visits the key=value pairs in a line. A word that is no pair has an empty key.
func eachPair(line string, visit func(key, value string)) {
	for at := 0; at < len(line); at++ {
		start, key := at, ""
		for ; at < len(line) && !endsPair[line[at]] && (at > start || line[at] != '"'); at++ {
			if line[at] == '=' && key == "" && at > start && !strings.Contains(line[start:at], "?") { // not in a URL's query
				key, start = line[start:at], at+1
			}
		}
		if at < len(line) && line[at] == '"' {
			for start, at = at+1, at+1; at < len(line) && line[at] != '"'; at++ {
				if line[at] == '\\' {
					at++
				}
			}
		}
		value := line[start:min(at, len(line))]
		if n := len(value) - 1; n > 0 && (value[n] == 'i' || value[n] == 'u') && cell.DigitsAt(value, 0) == n {
			value = value[:n] // an integer in InfluxDB's line protocol
		}
		if key != "" || value != "" {
			visit(key, value)
		}
	}
}

var endsPair = [256]bool{' ': true, '\t': true, ',': true, ';': true, '|': true}

// cutStamp takes the longest date or time from the start of a line, perhaps after one word such as a level.
func cutStamp(line string) (stamp, rest string) {
	head, _, _ := strings.Cut(line[:min(len(line), 80)], "=")
	for skip := 0; skip < 2; skip++ {
		for end := strings.LastIndexAny(head, " \t,;|"); end > 0; end = strings.LastIndexAny(head[:end], " \t,;|") {
			if stamp = strings.Trim(head[:end], "[]: "); isStampOrUnixTime(stamp) {
				return stamp, line[end:]
			}
		}
		next := strings.IndexAny(head, " >") + 1
		head, line = head[next:], line[next:]
	}
	return "", line
}

func isStampOrUnixTime(text string) bool {
	shape := cell.ShapeOf(text)
	return shape > cell.NumberShape || shape == cell.NumberShape && cell.EpochUnit(cell.ToFloat(text)) != 0
}

// labelledTabs matches the start of LTSV, whose pairs have colons.
var labelledTabs = lazy.Compile(`^([A-Za-z_]\w*:[^\t]*\t){2}[A-Za-z_]\w*:`)

// EachField is eachPair, with a time that stands alone under the key "timestamp".
func EachField(line string, visit func(key, value string)) {
	const timeKey = "timestamp"
	if strings.Contains(line, "\t") && labelledTabs.MatchString(line) {
		for field := range strings.SplitSeq(line, "\t") {
			key, value, _ := strings.Cut(field, ":")
			visit(key, strings.Trim(value, "[]"))
		}
		return
	}
	if stamp, rest := cutStamp(line); stamp != "" {
		visit(timeKey, stamp)
		line = rest
	}
	eachPair(line, func(key, value string) {
		if key == "" && strings.HasSuffix(line, value) && cell.IsDigit(value[0]) && isStampOrUnixTime(value) {
			key = timeKey
		}
		visit(key, value)
	})
}

// MayHold reports whether a line could have pairs.
func MayHold(line string) bool {
	return strings.Contains(line, "=") || labelledTabs.MatchString(line)
}
