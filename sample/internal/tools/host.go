package tools

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// hostTools report on one machine's interfaces.
var hostTools = []tool{
	sysstat("sar", sarInterfaceLines),
	{name: "sar", lines: sarTransferLines,
		hints: table.Hints{Time: "timestamp", Values: []string{"bread/s", "bwrtn/s"}, Kind: slots.Rate, Unit: "B/s", Block: 512}},
	sysstat("sadf", sadfLines),
	sysstat("sadf", sadfPlainLines),
	sysstat("sysstat", nil),
	{name: "dstat", lines: dstatLines, adjust: adjustDstat, hints: table.Hints{Time: "epoch|time", Kind: slots.Rate, Unit: "B/s"}},
	{name: "ifstat", lines: ifstatLines, adjust: adjustIfstat, hints: table.Hints{Time: "time", Kind: slots.Rate}},
	// Its timestamps are whole seconds and its step is often shorter, so the amounts are
	// read rather than the rates.
	bwmNG(slots.Series, bwmNGRates),
	bwmNG(slots.Series, bwmNGRates+" bits_out/s bits_in/s bits_total/s bits_in bits_out"), // version 0.6.3
	bwmNG(slots.Counter, "time iface_name bytes_out bytes_in bytes_total packets_out packets_in packets_total errors_out errors_in"),
}

const bwmNGRates = `time iface_name bytes_out/s bytes_in/s bytes_total/s bytes_in bytes_out packets_out/s
	packets_in/s packets_total/s packets_in packets_out errors_out/s errors_in/s errors_in errors_out`

// bwmNG describes one of bwm-ng's CSV layouts. Each has no header of its own, and
// starts with the time, the interface, and bytes out, in and in all.
func bwmNG(kind slots.Kind, columns string) tool {
	names := strings.Fields(columns)
	return tool{
		name: "bwm-ng",
		hints: table.Hints{Names: names, Values: []string{"bytes_in", "bytes_out"}, Kind: kind, Unit: "B", Series: []string{"iface_name"},
			Without: []string{"iface_name=total"}},
		fits: func(l *table.Layout) bool {
			numbers := l.Where(func(c *table.Column) bool { return c.Shape == cell.NumberShape })
			if len(numbers) != len(names)-1 || len(l.Columns) < len(names) || l.Columns[1].Shape != cell.TextShape || cell.EpochUnit(l.Columns[0].Median()) == 0 ||
				l.Header != nil && !l.Has("iface_name") || kind == slots.Counter && strings.Contains(l.Rows[0].Cell(2), ".") {
				return false
			}
			return table.Mostly(l.Rows, func(r table.Row) bool {
				out, in, both := l.Columns[2].AmountIn(r), l.Columns[3].AmountIn(r), l.Columns[4].AmountIn(r)
				return math.Abs(out+in-both) < 1
			})
		},
	}
}

// sysstat describes the report of sar -n DEV, whose kB is 1024 bytes.
func sysstat(name string, lines func([]string) (table.Dialect, bool)) tool {
	return tool{
		name: name, lines: lines, columns: []string{"IFACE", "rxkB/s|rxbyt/s"},
		hints: table.Hints{Time: "timestamp", Values: []string{"rxkB/s", "txkB/s"}, Kind: slots.Rate, Unit: "KiB/s",
			Series: []string{"hostname", "IFACE"}},
		adjust: func(h *table.Hints, l *table.Layout, opt table.Options) {
			if l.Has("rxbyt/s") { // before sysstat 8
				h.Values, h.Unit = []string{"rxbyt/s", "txbyt/s"}, "B/s"
			}
		},
	}
}

// sarInterfaceLines reads sar -n DEV, in which --pretty puts the interface last.
func sarInterfaceLines(lines []string) (table.Dialect, bool) {
	return sarLines(lines, "IFACE", "rxpck/s")
}

// sarTransferLines reads sar -b, if that is the first report: sar -A is read for its interfaces.
func sarTransferLines(lines []string) (table.Dialect, bool) {
	first := slices.IndexFunc(lines, isSarHeading)
	if first < 0 || !strings.HasPrefix(lines[0], "Linux ") {
		return table.Dialect{}, false
	}
	return sarLines(lines[first:first+1], "tps", "bread/s")
}

func isSarHeading(line string) bool {
	return strings.Contains(line, "/s") || strings.Contains(line, " %")
}

// sarLines reads the rows under each heading with two names, one of which follows the
// time, and no other report's. The time is in the locale's spelling.
func sarLines(lines []string, name, other string) (table.Dialect, bool) {
	isOwnHeading := func(line string) bool { return strings.Contains(line, name) && strings.Contains(line, other) }
	at := slices.IndexFunc(lines, isOwnHeading)
	if at < 0 {
		return table.Dialect{}, false
	}
	heading := strings.Fields(lines[at])
	first := slices.IndexFunc(heading, func(word string) bool { return word == name || word == other })
	if first < 1 || sarClock(heading[:first]) == "" {
		return table.Dialect{}, false
	}
	names, inside := heading[first:], false
	return table.Dialect{Names: append([]string{"timestamp"}, names...), AnyMark: true, Extract: func(line string, cells []string) []string {
		words := strings.Fields(line)
		stamp := len(words) - len(names)
		switch {
		case len(words) == 0:
			return nil
		case isSarHeading(line) || words[0] == "Linux":
			inside = isOwnHeading(line)
			return nil
		case !inside || stamp != first || sarClock(words[:stamp]) == "":
			return nil
		}
		cells = append(cells, sarClock(words[:stamp]))
		for i, word := range words[stamp:] {
			if names[i] != "IFACE" {
				word = spellOutSize(word)
			}
			cells = append(cells, word)
		}
		// Other reports of the same width have a number where the interface is.
		if i := slices.Index(names, "IFACE"); i >= 0 && cell.IsNumber(cells[1+i]) {
			return nil
		}
		return cells
	}}, true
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
	at := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, start+"IFACE;rxpck/s") })
	if at < 0 || strings.Contains(lines[at], "[...]") {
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

var sadfPlainRow = lazy.Compile(`^(\S+)\t\d+\t([^\t]+)\t(\S+)\t([rt]xkB/s)\t(\S+)`).Needing("xkB/s")

// sadfPlainLines reads sadf's default layout, which has a line for each number.
func sadfPlainLines(lines []string) (table.Dialect, bool) {
	return table.Dialect{Names: []string{"hostname", "timestamp", "IFACE", "rxkB/s", "txkB/s"}, AnyMark: true, Begin: func() table.Extractor {
		var received string
		return func(line string, cells []string) []string {
			switch m := sadfPlainRow.FindStringSubmatch(line); {
			case m == nil:
			case m[4] == "rxkB/s":
				received = m[5]
			default:
				return append(cells, m[1], m[2], m[3], received, m[5])
			}
			return nil
		}
	}}, someMatch(lines, sadfPlainRow)
}

var (
	dstatGroups  = lazy.Compile(`\b(net|dsk)/`)
	dstatNames   = lazy.Compile(`\b(recv\W+(net/\S+:)?send|read\W+(dsk/\S+:)?writ)\b`)
	dstatDate    = lazy.Compile(`^(\d\d)-(\d\d) (\d\d:.*)`)
	dstatYear    = lazy.Compile(`Date:\W+\d+ \S+ (\d{4})`)
	dstatCommand = lazy.Compile(`Cmdline:\W+[^"]*? (\d+)(?: \d+)?["\t;,]`)
)

// dstatLines reads the CSV and the screen output of dstat, pcp-dstat and dool. Names
// stand under their groups, and dates have no year.
func dstatLines(lines []string) (table.Dialect, bool) {
	const latest = 12
	top := lines[:min(len(lines), latest)]
	at := slices.IndexFunc(top, dstatNames.MatchString)
	for at > 1 && strings.TrimSpace(top[at-1]) == "" {
		top, at = slices.Delete(slices.Clone(top), at-1, at), at-1
	}
	if at < 1 || !dstatGroups.MatchString(top[at-1]) {
		return table.Dialect{}, false
	}
	cut, groups := cutDstatScreen, []string(nil)
	if strings.HasPrefix(top[at-1], "-") {
		titles := strings.Fields(top[at-1])
		for i, part := range strings.Split(top[at], "|") {
			for range strings.Fields(part) {
				groups = append(groups, strings.Trim(titles[min(i, len(titles)-1)], "-"))
			}
		}
	} else {
		d := table.Separated((top[at] + ",")[strings.IndexAny(top[at]+",", ",;\t")])
		cut = func(line string, cells []string) []string { cells, _ = d.Split(line, cells); return cells }
		groups = cut(top[at-1], nil)
	}
	heading := cut(top[at], nil)
	d, group := table.Dialect{Names: slices.Clone(heading), Step: time.Second}, ""
	for i, name := range heading {
		if i < len(groups) {
			group = cmp.Or(groups[i], group)
		}
		if strings.Contains(group, "/") && !strings.Contains(name, ":") && name != "time" && name != "epoch" {
			d.Names[i] = group + ":" + name
		}
		if name == "date/time" {
			d.Names[i] = "time"
		}
	}
	banner, firstYear := strings.Join(top[:at], "\n"), 2000
	if found := dstatYear.FindStringSubmatch(banner); found != nil {
		firstYear, _ = strconv.Atoi(found[1])
	}
	if found := dstatCommand.FindStringSubmatch(banner); found != nil {
		d.Step, _ = time.ParseDuration(found[1] + "s")
	}
	clock, firstMonth, isFirst := slices.Index(d.Names, "time"), "", false
	d.Extract = func(line string, cells []string) []string {
		cells = cut(line, cells)
		if isFirst && len(cells) == len(heading) && slices.ContainsFunc(cells, cell.IsNumber) {
			isFirst = false // a run's first row is a mean since the machine started
			return nil
		}
		isFirst = isFirst || strings.Contains(line, "Cmdline:")
		if len(cells) < len(heading)-1 || !slices.ContainsFunc(cells, cell.IsNumber) {
			return nil
		}
		if clock >= 0 && clock < len(cells) {
			if date := dstatDate.FindStringSubmatch(cells[clock]); date != nil {
				year := firstYear
				if firstMonth = cmp.Or(firstMonth, date[2]); date[2] < firstMonth {
					year++
				}
				cells[clock] = fmt.Sprintf("%d-%s-%s %s", year, date[2], date[1], date[3])
			}
		}
		return cells
	}
	return d, true
}

func cutDstatScreen(line string, cells []string) []string {
	for part := range strings.SplitSeq(line, "|") {
		if strings.Count(part, ":") == 2 {
			cells = append(cells, strings.TrimSpace(part))
			continue
		}
		for word := range strings.FieldsSeq(strings.ReplaceAll(part, ":", " ")) {
			cells = append(cells, spellOutSize(word))
		}
	}
	return cells
}

func adjustDstat(h *table.Hints, l *table.Layout, opt table.Options) {
	h.Values = namesLike(l, lazy.Compile(`^net/.*:(recv|send)$`), true)
	if len(h.Values) == 0 || opt.ValueCol != "" {
		h.Values = append(h.Values, namesLike(l, lazy.Compile(`^dsk/.*:(read|writ)$`), true)...)
	}
	mayLackClock(h, l, opt)
}

var ifstatHeading = lazy.Compile(`^\s*(HH:MM:SS)?(?:\s+(KB/s|Kbps) in\s+(?:KB/s|Kbps) out)+\s*$`)

// ifstatLines reads ifstat, whose K is 1024 for bits as well as bytes.
func ifstatLines(lines []string) (table.Dialect, bool) {
	top := table.SampleOf(lines[:min(len(lines), 8)])
	at := slices.IndexFunc(top, func(line string) bool { return ifstatHeading.MatchString(" " + line) })
	if at < 1 {
		return table.Dialect{}, false
	}
	heading, interfaces := ifstatHeading.FindStringSubmatch(" "+top[at]), strings.Fields(top[at-1])
	unit := map[string]string{"KB/s": "KiB/s", "Kbps": "Kibit/s"}[heading[2]]
	var names []string
	if heading[1] != "" {
		names, interfaces = []string{"time"}, interfaces[1:]
	}
	for _, name := range interfaces {
		names = append(names, name+" in ["+unit+"]", name+" out ["+unit+"]")
	}
	return table.Dialect{Names: names, AnyMark: true, Extract: func(line string, cells []string) []string {
		if line == top[at] || line == top[at-1] {
			return nil
		}
		return table.SplitAtSpaces(line, cells)
	}}, len(names) > 1
}

func adjustIfstat(h *table.Hints, l *table.Layout, opt table.Options) {
	h.Values = namesLike(l, lazy.Compile(`^Total |^time$`), false)
	mayOutrunClock(h, l, opt)
}
