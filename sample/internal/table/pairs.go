package table

import (
	"slices"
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

// eachField is eachPair, with a time that stands alone under the key "timestamp".
func eachField(line string, visit func(key, value string)) {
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

// pairsDialect recognises lines of key=value pairs, such as logfmt, a firewall's log or InfluxDB's
// line protocol. Lines with numbers of their own are a table with remarks, as in Wireshark's Info.
func pairsDialect(lines, sample []string) (Dialect, bool) {
	if !Mostly(sample, func(line string) bool {
		if !strings.Contains(line, "=") && !labelledTabs.MatchString(line) {
			return false
		}
		var pairs, data, loneNumbers int
		eachField(line, func(key, value string) {
			if key != "" {
				pairs, data = pairs+1, data+count([]string{value}, cell.IsDatum)
			} else if cell.IsNumber(value) && !strings.Contains(line, "CEF:") { // whose header has numbers
				loneNumbers++
			}
		})
		return pairs >= 2 && data > 0 && pairs >= 8*loneNumbers && !strings.Contains(line, "→")
	}) {
		return Dialect{}, false
	}
	d, place := Dialect{Name: "key=value", IsPure: true}, map[string]int{}
	for _, line := range lines[:min(len(lines), RowsForLayout)] {
		eachField(line, func(key, _ string) {
			if _, known := place[key]; !known && key != "" && len(place) < MostColumns && !IsComment(line) {
				place[key], d.Names = len(place), append(d.Names, key)
			}
		})
	}
	d.Extract = func(line string, cells []string) []string {
		cells = append(cells, make([]string, len(place))...)
		eachField(line, func(key, value string) {
			if i, known := place[key]; known && cells[i] == "" {
				cells[i] = strings.TrimSpace(value)
			}
		})
		if !slices.ContainsFunc(cells, func(text string) bool { return text != "" }) {
			return append(cells[:0], strings.TrimSpace(line))
		}
		return cells
	}
	return d, true
}
