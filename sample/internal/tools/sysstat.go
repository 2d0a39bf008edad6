package tools

import (
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// A sysstatRate is some columns of traffic in the reports of sar, sadf and iostat, and the bytes in their unit.
type sysstatRate struct {
	names *lazy.Regexp
	bytes float64
}

var sysstatRates = []sysstatRate{
	{lazy.Compile(`^([rt]xkB|[rw]?kB|kB_(read|wrtn))/s$`), 1 << 10},
	{lazy.Compile(`^([rw]?MB|MB_(read|wrtn))/s$`), 1 << 20},
	{lazy.Compile(`^(bread|bwrtn|Blk_(read|wrtn)|(r|w|rd_|wr_)?sec)/s$`), 512},
	{lazy.Compile(`^[rt]xbyt/s$`), 1}, // before sysstat 8
}

func takeSysstatRates(h *table.Hints, l *table.Layout, opt table.Options) {
	for _, rates := range sysstatRates {
		if names := namesLike(l, rates.names, true); len(names) > 0 {
			h.Values, h.Kind, h.Unit, h.Block = names, slots.Rate, "B/s", rates.bytes
		}
	}
	mayLackClock(h, l, opt)
}

func sysstat(name string, lines func([]string) (table.Dialect, bool)) tool {
	return tool{name: name, lines: lines, columns: []string{"IFACE", "rxkB/s|rxbyt/s"}, adjust: takeSysstatRates,
		hints: table.Hints{Time: "timestamp", Series: []string{"hostname", "IFACE", "DEV"}}}
}

// sysstatHeading finds the report on interfaces, as in sar -A. Failing that, the first report must be on disks.
func sysstatHeading(lines []string) int {
	if at := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "IFACE") && strings.Contains(line, "rxpck/s") }); at >= 0 {
		return at
	}
	if first := slices.IndexFunc(lines, isSarHeading); first >= 0 && sarDisks.MatchString(lines[first]) {
		return first
	}
	return -1
}

func isSarHeading(line string) bool {
	return strings.Contains(line, "/s") && !strings.Contains(line, "/sd") || strings.Contains(line, " %")
}

var (
	sarDisks     = lazy.Compile(`\btps\b.*\b(bread|rkB|rd_sec)/s`)
	sarFirstName = lazy.Compile(`^(IFACE|rxpck/s|DEV|tps)$`)
	sarBanner    = lazy.Compile(`^Linux \S+ \(.*?\)\s+(\S+)`)
	sarBareRow   = lazy.Compile(`^(\d\d:\d\d:\d\d(?: [AP]M)?) +(?:lo|(?:eth|en|em|wl|bond|br|ib)\S*)((?: +\d+[.,]\d\d){7,8})\s*$`)
)

// sarLines reads the rows of one report, and no other's. The time is in the locale's
// spelling, the date is in the banner, and --pretty puts the device last.
func sarLines(lines []string) (table.Dialect, bool) {
	var heading []string
	at, top := sysstatHeading(lines), table.SampleOf(lines)
	if at >= 0 {
		heading = strings.Fields(lines[at])
	} else if !slices.ContainsFunc(lines, isSarHeading) && table.Mostly(top, sarBareRow.MatchString) { // as grep leaves them
		row := sarBareRow.FindStringSubmatch(top[slices.IndexFunc(top, sarBareRow.MatchString)])
		usual := strings.Fields("IFACE rxpck/s txpck/s rxkB/s txkB/s rxcmp/s txcmp/s rxmcst/s %ifutil")
		heading = append(strings.Fields(row[1]), usual[:1+len(strings.Fields(row[2]))]...)
	}
	first := slices.IndexFunc(heading, sarFirstName.MatchString)
	if first < 1 || strings.Contains(heading[0], ";") || sarClock(heading[:first]) == "" {
		return table.Dialect{}, false
	}
	names := heading[first:]
	device := max(slices.Index(names, "IFACE"), slices.Index(names, "DEV"))
	return table.Dialect{Names: slices.Concat([]string{"timestamp"}, names, []string{"date"}), AnyMark: true, DatesFirstRow: true, Begin: func() table.Extractor {
		inside, date := at < 0, ""
		return func(line string, cells []string) []string {
			words := strings.Fields(line)
			switch {
			case len(words) == 0:
				return nil
			case words[0] == "Linux":
				if banner := sarBanner.FindStringSubmatch(line); banner != nil {
					date = banner[1]
				}
				return nil
			case isSarHeading(line):
				inside = slices.Contains(words, names[0]) && slices.Contains(words, names[min(1, len(names)-1)])
				return nil
			// Other reports of the same width have a number where the device is.
			case !inside || len(words) != len(heading) || device >= 0 && cell.IsNumber(words[first+device]):
				return nil
			}
			clock := sarClock(words[:first])
			if clock == "" {
				return nil
			}
			return append(appendSizes(append(cells, clock), words[first:], device), date)
		}
	}}, true
}

// appendSizes spells out every word but the name of a device.
func appendSizes(cells, words []string, device int) []string {
	for i, word := range words {
		if i != device {
			word = spellOutSize(word)
		}
		cells = append(cells, word)
	}
	return cells
}

var (
	localClock = lazy.Compile(`(\d\d?)\D{1,2}(\d\d)\D{1,2}(\d\d)`)
	afternoon  = lazy.Compile(`(?i)\bp\.? ?m\b|下午|午後|오후`)
	morning    = lazy.Compile(`(?i)\ba\.? ?m\b|上午|午前|오전`)
)

// sarClock respells a time of day, or returns "" for a label such as "Average:".
func sarClock(words []string) string {
	text := strings.Join(words, " ")
	parts := localClock.FindStringSubmatch(text)
	if parts == nil {
		return ""
	}
	clock := strings.Join(parts[1:], ":")
	switch {
	case len(text) == len(clock):
	case afternoon.MatchString(text):
		clock += " PM"
	case morning.MatchString(text):
		clock += " AM"
	}
	return clock
}

// spellOutSize turns the 1.5k or 20M of sar and dstat into 1.5KiB or 20MiB.
func spellOutSize(text string) string {
	if n := len(text); n > 1 && cell.IsDigit(text[n-2]) && strings.IndexByte("kMGT", text[n-1]) >= 0 {
		return strings.ToUpper(text) + "iB"
	}
	return text
}

// sadfLines is sarLines for sadf -d, which heads each report with a comment.
func sadfLines(lines []string) (table.Dialect, bool) {
	const start = "# hostname;interval;timestamp;"
	at := sysstatHeading(lines)
	if at < 0 || !strings.HasPrefix(lines[at], start) || strings.Contains(lines[at], "[...]") {
		return table.Dialect{}, false
	}
	names, inside := strings.Split(strings.TrimSpace(lines[at][2:]), ";"), false
	return table.Dialect{Names: names, AnyMark: true, SeesComments: true, Extract: func(line string, cells []string) []string {
		if strings.HasPrefix(line, start) {
			inside = line == lines[at]
		}
		cells, _ = table.Separated(';').Split(line, cells)
		if !inside || table.IsComment(line) || len(cells) < 4 || cells[1] == "-1" { // a restart or a remark
			return nil
		}
		return cells
	}}, true
}

var sadfPlainRow = lazy.Compile(`^(\S+)\t\d+\t([^\t]+)\t(\S+)\t(\S+)\t(\S+)`)

// sadfPlainLines reads sadf's default layout, which has a line for each number.
func sadfPlainLines(lines []string) (table.Dialect, bool) {
	for _, names := range [][]string{{"IFACE", "rxkB/s", "txkB/s"}, {"DEV", "rkB/s", "wkB/s"}, {"DEV", "bread/s", "bwrtn/s"}} {
		in, out := "\t"+names[1]+"\t", "\t"+names[2]+"\t"
		if !slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, in) && sadfPlainRow.MatchString(line) }) {
			continue
		}
		return table.Dialect{Names: append([]string{"hostname", "timestamp"}, names...), AnyMark: true, Begin: func() table.Extractor {
			var received string
			return func(line string, cells []string) []string {
				if !strings.Contains(line, in) && !strings.Contains(line, out) {
					return nil
				}
				switch m := sadfPlainRow.FindStringSubmatch(line); {
				case m == nil:
				case m[4] == names[1]:
					received = m[5]
				default:
					return append(cells, m[1], m[2], m[3], received, m[5])
				}
				return nil
			}
		}}, true
	}
	return table.Dialect{}, false
}
