package tools

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

const latestHeading = 12 // lines

// dstat describes one of that family, given how to tell it from the rest and the units of its bare numbers.
func dstat(name string, isOwn func([]string) bool, network, disks, warning string) tool {
	return tool{name: name, hints: table.Hints{Time: "epoch|time", Kind: slots.Rate, Unit: network, Warning: warning},
		lines: func(lines []string) (table.Dialect, bool) {
			if !slices.ContainsFunc(lines[:min(len(lines), latestHeading)], func(line string) bool { return dstatGroups.MatchString(plainScreen(line)) }) || !isOwn(lines) {
				return table.Dialect{}, false
			}
			return dstatLines(lines)
		},
		adjust: func(h *table.Hints, l *table.Layout, opt table.Options) {
			h.Values = namesLike(l, dstatNetwork, true)
			if asked, _ := l.Find("", opt.ValueCol); len(h.Values) == 0 || asked != nil && dstatDisks.MatchString(asked.Name) {
				h.Values, h.Unit = namesLike(l, dstatDisks, true), disks
			}
			mayLackClock(h, l, opt)
		}}
}

var (
	dstatNetwork = lazy.Compile(`^net/.*:(recv|send)$`)
	dstatDisks   = lazy.Compile(`^dsk/.*:(read|writ)$`)
	doolOfBits   = lazy.Compile(`(?i)^\W*dool (1\.([3-9]|\d\d)|[2-9])\S* CSV`)
	doolFrame    = lazy.Compile(`[┄─]`)
	bitsCell     = lazy.Compile(`\db\b`)
	bytesCell    = lazy.Compile(`\dB\b`)
	escapes      = lazy.Compile(`\x1b\[[\d;?]*[a-zA-Z]`)
	plainFrame   = strings.NewReplacer("┄", "-", "─", "-", "│", "|", "┊", ":")
)

// writesDoolBits holds for dool's CSV from version 1.3.0, unless it was run with --bytes.
func writesDoolBits(lines []string) bool {
	return doolOfBits.MatchString(lines[0]) && !someMatch(lines, lazy.Compile(`Cmdline:.* --bytes\b`))
}

// showsDoolBits goes by the letter after a small number, or else by dool's frame, as bits are its default.
func showsDoolBits(lines []string) bool {
	top := strings.Join(lines[:min(len(lines), table.LinesForSplit)], "\n")
	cells := plainScreen(top)
	return !strings.Contains(top, `"`) && (bitsCell.MatchString(cells) || doolFrame.MatchString(top) && !bytesCell.MatchString(cells))
}

func isPCPFile(lines []string) bool { return strings.Contains(lines[0], "pcp-dstat") }

// plainScreen takes the colours and the box characters out of a redirected screen.
func plainScreen(line string) string {
	if !strings.ContainsFunc(line, func(r rune) bool { return r == '\x1b' || r > '~' }) {
		return line
	}
	return plainFrame.Replace(escapes.Compiled().ReplaceAllString(line, ""))
}

var (
	dstatGroups  = lazy.Compile(`\b(net|dsk)/`).Needing("/")
	dstatNames   = lazy.Compile(`\b(recv\W+(net/\S+:)?send|read\W+(dsk/\S+:)?writ)\b`)
	dstatDate    = lazy.Compile(`^(\d\d)-(\d\d) (\d\d:.*)`)
	dstatYear    = lazy.Compile(`Date:\W+\d+ \S+ (\d{4})`)
	dstatCommand = lazy.Compile(`Cmdline:\W+[^"]*? (\d+)(?: \d+)?["\t;,]`)
)

// dstatLines reads the CSV and the screen output of dstat, pcp-dstat and dool. Names
// stand under their groups, and dates have no year.
func dstatLines(lines []string) (table.Dialect, bool) {
	var top []string
	for _, line := range lines[:min(len(lines), latestHeading)] {
		top = append(top, plainScreen(line))
	}
	at := slices.IndexFunc(top, dstatNames.MatchString)
	for at > 1 && strings.TrimSpace(top[at-1]) == "" {
		top, at = slices.Delete(top, at-1, at), at-1
	}
	if at < 1 || !dstatGroups.MatchString(top[at-1]) {
		return table.Dialect{}, false
	}
	inBits, groups := showsDoolBits(lines), []string(nil)
	cut := func(line string, cells []string) []string { return cutDstatScreen(plainScreen(line), inBits, cells) }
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
	isPCP := isPCPFile(lines)
	d.Extract = func(line string, cells []string) []string {
		cells = cut(line, cells)
		// A run's first row is a mean since the machine started, or in pcp-dstat mostly blank.
		isBlankRow := isPCP && !strings.HasPrefix(line, `"`)
		if isFirst && (isBlankRow || len(cells) == len(heading) && slices.ContainsFunc(cells, cell.IsNumber)) {
			isFirst = false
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

func cutDstatScreen(line string, inBits bool, cells []string) []string {
	for part := range strings.SplitSeq(line, "|") {
		if strings.Count(part, ":") == 2 && strings.Count(strings.TrimSpace(part), " ") <= 1 {
			cells = append(cells, strings.TrimSpace(part))
			continue
		}
		for word := range strings.FieldsSeq(strings.ReplaceAll(part, ":", " ")) {
			if n := len(word); inBits && n > 1 && cell.IsDigit(word[n-2]) && strings.IndexByte("bkKMGT", word[n-1]) >= 0 {
				word = strings.TrimSuffix(word, "b") + "bit" // in thousands, where bytes are in 1024s
			}
			cells = append(cells, spellOutSize(word))
		}
	}
	return cells
}
