package table

import (
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/keyvalue"
)

// pairsDialect recognises lines of key=value pairs, such as logfmt, a firewall's log or InfluxDB's
// line protocol. Lines with numbers of their own are a table with remarks, as in Wireshark's Info.
func pairsDialect(lines, sample []string) (Dialect, bool) {
	if !Mostly(sample, func(line string) bool {
		if !keyvalue.MayHold(line) {
			return false
		}
		var pairs, data, loneNumbers int
		keyvalue.EachField(line, func(key, value string) {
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
		keyvalue.EachField(line, func(key, _ string) {
			if _, known := place[key]; !known && key != "" && len(place) < MostColumns && !IsComment(line) {
				place[key], d.Names = len(place), append(d.Names, key)
			}
		})
	}
	d.Extract = func(line string, cells []string) []string {
		cells = append(cells, make([]string, len(place))...)
		keyvalue.EachField(line, func(key, value string) {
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
