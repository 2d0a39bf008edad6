package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

// hostTools report on one machine's interfaces.
var hostTools = []tool{
	sysstat("sar", sarInterfaceLines),
	{name: "sar", lines: sarTransferLines, time: "timestamp", values: []string{"bread/s", "bwrtn/s"}, kind: slots.Rate, unit: "B/s", block: 512},
	sysstat("sadf", sadfLines),
	sysstat("sadf", sadfPlainLines),
	sysstat("sysstat", nil),
	{name: "dstat", lines: dstatLines, time: "epoch|time", kind: slots.Rate, unit: "B/s", adjust: adjustDstat},
	{name: "ifstat", lines: ifstatLines, time: "time", kind: slots.Rate, adjust: adjustIfstat},
	// Its timestamps are whole seconds and its step is often shorter, so the amounts are
	// read rather than the rates.
	bwmNG(slots.Series, bwmNGRates),
	bwmNG(slots.Series, bwmNGRates+" bits_out/s bits_in/s bits_total/s bits_in bits_out"), // version 0.6.3
	bwmNG(slots.Counter, "time iface_name bytes_out bytes_in bytes_total packets_out packets_in packets_total errors_out errors_in"),
}

const bwmNGRates = `time iface_name bytes_out/s bytes_in/s bytes_total/s bytes_in bytes_out packets_out/s
	packets_in/s packets_total/s packets_in packets_out errors_out/s errors_in/s errors_in errors_out`

// namesLike returns the names of the columns that match a pattern, or that do not.
func (l *layout) namesLike(pattern *lazyRegexp, matching bool) []string {
	var names []string
	for _, c := range l.columns {
		if pattern.MatchString(c.name) == matching {
			names = append(names, c.name)
		}
	}
	return names
}

// bwmNG describes one of bwm-ng's CSV layouts. Each has no header of its own, and
// starts with the time, the interface, and bytes out, in and in all.
func bwmNG(kind slots.Kind, columns string) tool {
	names := strings.Fields(columns)
	return tool{
		name: "bwm-ng", names: names, values: []string{"bytes_in", "bytes_out"}, kind: kind, unit: "B",
		series: []string{"iface_name"}, without: []string{"iface_name=total"},
		fits: func(l *layout) bool {
			numbers := l.where(func(c *column) bool { return c.shape == numberShape })
			if len(numbers) != len(names)-1 || len(l.columns) < len(names) || l.columns[1].shape != textShape || epochUnit(l.columns[0].median()) == 0 ||
				l.header != nil && !l.has("iface_name") || kind == slots.Counter && strings.Contains(l.rows[0].cell(2), ".") {
				return false
			}
			return mostly(l.rows, func(r row) bool {
				out, in, both := l.columns[2].amountIn(r), l.columns[3].amountIn(r), l.columns[4].amountIn(r)
				return math.Abs(out+in-both) < 1
			})
		},
	}
}

// sysstat describes the report of sar -n DEV, whose kB is 1024 bytes.
func sysstat(name string, lines func([]string) (dialect, bool)) tool {
	return tool{
		name: name, lines: lines, columns: []string{"IFACE", "rxkB/s|rxbyt/s"},
		time: "timestamp", values: []string{"rxkB/s", "txkB/s"}, kind: slots.Rate, unit: "KiB/s",
		series: []string{"hostname", "IFACE"},
		adjust: func(t *tool, p *plan) {
			if p.has("rxbyt/s") { // before sysstat 8
				t.values, t.unit = []string{"rxbyt/s", "txbyt/s"}, "B/s"
			}
		},
	}
}

// sarInterfaceLines reads sar -n DEV, in which --pretty puts the interface last.
func sarInterfaceLines(lines []string) (dialect, bool) { return sarLines(lines, "IFACE", "rxpck/s") }

// sarTransferLines reads sar -b, if that is the first report: sar -A is read for its interfaces.
func sarTransferLines(lines []string) (dialect, bool) {
	first := slices.IndexFunc(lines, isSarHeading)
	if first < 0 || !strings.HasPrefix(lines[0], "Linux ") {
		return dialect{}, false
	}
	return sarLines(lines[first:first+1], "tps", "bread/s")
}

func isSarHeading(line string) bool {
	return strings.Contains(line, "/s") || strings.Contains(line, " %")
}

// sarLines reads the rows under each heading with two names, one of which follows the
// time, and no other report's. The time is in the locale's spelling.
func sarLines(lines []string, name, other string) (dialect, bool) {
	isOwnHeading := func(line string) bool { return strings.Contains(line, name) && strings.Contains(line, other) }
	at := slices.IndexFunc(lines, isOwnHeading)
	if at < 0 {
		return dialect{}, false
	}
	heading := strings.Fields(lines[at])
	first := slices.IndexFunc(heading, func(word string) bool { return word == name || word == other })
	if first < 1 || sarClock(heading[:first]) == "" {
		return dialect{}, false
	}
	names, inside := heading[first:], false
	return dialect{names: append([]string{"timestamp"}, names...), anyMark: true, extract: func(line string, cells []string) []string {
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
		if i := slices.Index(names, "IFACE"); i >= 0 && isNumber(cells[1+i]) {
			return nil
		}
		return cells
	}}, true
}

var (
	localClock = lazily(`(\d\d?)\D{1,2}(\d\d)\D{1,2}(\d\d)`)
	afternoon  = lazily(`(?i)\bp\.? ?m\b|下午|午後|오후`)
	morning    = lazily(`(?i)\ba\.? ?m\b|上午|午前|오전`)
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
func spellOutSize(cell string) string {
	if n := len(cell); n > 1 && isDigit(cell[n-2]) && strings.IndexByte("kMGT", cell[n-1]) >= 0 {
		return strings.ToUpper(cell) + "iB"
	}
	return cell
}

// isLongSarReport tests for the start of sar -A, whose interfaces come far down.
func isLongSarReport(s *source) bool {
	lines := s.lines()
	return len(lines) > 3 && s.text().err == nil && s.ValueCol == "" && strings.HasPrefix(lines[0], "Linux ") &&
		strings.Contains(strings.Join(lines[:min(len(lines), 8)], " "), "%idle")
}

func readLongSarReport(s *source) error {
	for in := s.text(); in.err == nil; {
		in.head = in.head[wholeLines(in.head):]
		var err error
		if in, err = readHead(in, nil); err != nil {
			return err
		}
		if d, known := toolDialect(in.headLines()); known {
			if at := strings.Index(string(in.head), "rxpck/s"); at > 0 { // start there, to judge from a full head
				in.head = in.head[wholeLines(in.head[:at]):]
			}
			if in, err = readHead(in, nil); err != nil {
				return err
			}
			return s.readTable(in, d, in.headLines())
		}
	}
	return fmt.Errorf("%w: this sar report has no interfaces; print them with sar -n DEV", slots.ErrEmpty)
}

// sadfLines is sarLines for sadf -d, which heads each report with a comment.
func sadfLines(lines []string) (dialect, bool) {
	const start = "# hostname;interval;timestamp;"
	at := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, start+"IFACE;rxpck/s") })
	if at < 0 || strings.Contains(lines[at], "[...]") {
		return dialect{}, false
	}
	names, inside := strings.Split(strings.TrimSpace(lines[at][2:]), ";"), false
	return dialect{names: names, anyMark: true, seesComments: true, extract: func(line string, cells []string) []string {
		if strings.HasPrefix(line, start) {
			inside = line == lines[at]
		}
		cells, _ = separated(';').split(line, cells)
		if !inside || isComment(line) || len(cells) < 4 || cells[1] == "-1" { // a restart or a remark
			return nil
		}
		return cells
	}}, true
}

var sadfPlainRow = lazily(`^(\S+)\t\d+\t([^\t]+)\t(\S+)\t([rt]xkB/s)\t(\S+)`).needing("xkB/s")

// sadfPlainLines reads sadf's default layout, which has a line for each number.
func sadfPlainLines(lines []string) (dialect, bool) {
	return dialect{names: []string{"hostname", "timestamp", "IFACE", "rxkB/s", "txkB/s"}, anyMark: true, begin: func() extractor {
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

// isOtherSadf tests for sadf -j and -dh, whose columns would be taken for totals in bytes.
func isOtherSadf(s *source) bool {
	return hasKeys("sysstat")(s) || firstLineStarts("# hostname;interval;timestamp;IFACE;")(s) && strings.Contains(s.lines()[0], "[...]")
}

func refuseOtherSadf(*source) error {
	return errors.New("mfq does not read this layout of sadf's; print the report with sadf -d, and without -h")
}

var (
	dstatGroups  = lazily(`\b(net|dsk)/`)
	dstatNames   = lazily(`\b(recv\W+(net/\S+:)?send|read\W+(dsk/\S+:)?writ)\b`)
	dstatDate    = lazily(`^(\d\d)-(\d\d) (\d\d:.*)`)
	dstatYear    = lazily(`Date:\W+\d+ \S+ (\d{4})`)
	dstatCommand = lazily(`Cmdline:\W+[^"]*? (\d+)(?: \d+)?["\t;,]`)
)

// dstatLines reads the CSV and the screen output of dstat, pcp-dstat and dool. Names
// stand under their groups, and dates have no year.
func dstatLines(lines []string) (dialect, bool) {
	const latest = 12
	top := lines[:min(len(lines), latest)]
	at := slices.IndexFunc(top, dstatNames.MatchString)
	for at > 1 && strings.TrimSpace(top[at-1]) == "" {
		top, at = slices.Delete(slices.Clone(top), at-1, at), at-1
	}
	if at < 1 || !dstatGroups.MatchString(top[at-1]) {
		return dialect{}, false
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
		d := separated((top[at] + ",")[strings.IndexAny(top[at]+",", ",;\t")])
		cut = func(line string, cells []string) []string { cells, _ = d.split(line, cells); return cells }
		groups = cut(top[at-1], nil)
	}
	heading := cut(top[at], nil)
	d, group := dialect{names: slices.Clone(heading), step: time.Second}, ""
	for i, name := range heading {
		if i < len(groups) {
			group = cmp.Or(groups[i], group)
		}
		if strings.Contains(group, "/") && !strings.Contains(name, ":") && name != "time" && name != "epoch" {
			d.names[i] = group + ":" + name
		}
		if name == "date/time" {
			d.names[i] = "time"
		}
	}
	banner, firstYear := strings.Join(top[:at], "\n"), 2000
	if found := dstatYear.FindStringSubmatch(banner); found != nil {
		firstYear, _ = strconv.Atoi(found[1])
	}
	if found := dstatCommand.FindStringSubmatch(banner); found != nil {
		d.step, _ = time.ParseDuration(found[1] + "s")
	}
	clock, firstMonth, isFirst := slices.Index(d.names, "time"), "", false
	d.extract = func(line string, cells []string) []string {
		cells = cut(line, cells)
		if isFirst && len(cells) == len(heading) && slices.ContainsFunc(cells, isNumber) {
			isFirst = false // a run's first row is a mean since the machine started
			return nil
		}
		if isFirst = isFirst || strings.Contains(line, "Cmdline:"); len(cells) < len(heading)-1 || !slices.ContainsFunc(cells, isNumber) {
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

func adjustDstat(t *tool, p *plan) {
	t.values = p.namesLike(lazily(`^net/.*:(recv|send)$`), true)
	if disks := p.namesLike(lazily(`^dsk/.*:(read|writ)$`), true); len(t.values) == 0 || p.opt.ValueCol != "" {
		t.values = append(t.values, disks...)
	}
	t.mayLackClock(p)
}

var ifstatHeading = lazily(`^\s*(HH:MM:SS)?(?:\s+(KB/s|Kbps) in\s+(?:KB/s|Kbps) out)+\s*$`)

// ifstatLines reads ifstat, whose K is 1024 for bits as well as bytes.
func ifstatLines(lines []string) (dialect, bool) {
	top := sampleOf(lines[:min(len(lines), 8)])
	at := slices.IndexFunc(top, func(line string) bool { return ifstatHeading.MatchString(" " + line) })
	if at < 1 {
		return dialect{}, false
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
	return dialect{names: names, anyMark: true, extract: func(line string, cells []string) []string {
		if line == top[at] || line == top[at-1] {
			return nil
		}
		return splitAtSpaces(line, cells)
	}}, len(names) > 1
}

func adjustIfstat(t *tool, p *plan) {
	t.values = p.namesLike(lazily(`^Total |^time$`), false)
	t.mayOutrunClock(p)
}

// mayOutrunClock times rows that come faster than a clock of whole seconds.
func (t *tool) mayOutrunClock(p *plan) {
	clock := p.named(t.time)
	if clock == nil || p.opt.TimeCol != "" || clock.variety() < 3 || clock.variety()*10 > len(clock.cells)*9 {
		return
	}
	// Count the rows from the first tick of the clock to the last.
	first := slices.IndexFunc(clock.cells, func(cell string) bool { return cell != clock.cells[0] })
	last := slices.Index(clock.cells, clock.cells[len(clock.cells)-1])
	if last > first {
		step := time.Duration(clock.variety()-2) * time.Second / time.Duration(last-first)
		p.opt.TimeCol, p.form.Step = noColumn, step.Round(10*time.Millisecond)
	}
}
