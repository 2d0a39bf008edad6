package tools

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// reportTools report on a machine's disks, or on the whole of it.
var reportTools = []tool{
	{name: "iostat", lines: iostatLines, hints: table.Hints{Time: "time", Kind: slots.Rate, Series: []string{"Device"}}, adjust: func(h *table.Hints, l *table.Layout, opt table.Options) {
		h.Values, h.Unit = namesLike(l, iostatTraffic, true), "KiB/s"
		if strings.Contains(h.Values[0], "MB") {
			h.Unit = "MiB/s"
		}
		mayLackClock(h, l, opt)
	}},
	{name: "vmstat", lines: vmstatLines, adjust: mayLackClock,
		hints: table.Hints{Time: "time", Values: []string{"bi", "bo"}, Kind: slots.Rate, Unit: "KiB/s"}},
	{name: "collectl", columns: []string{"KBIn|KBRead", "PktIn|Reads", "KBOut|KBWrit"},
		hints: table.Hints{Time: "Time", Kind: slots.Rate, Unit: "KiB/s", Series: []string{"Name"}}, adjust: func(h *table.Hints, l *table.Layout, opt table.Options) {
			h.Values = []string{"KBIn", "KBOut"}
			if !l.Has("KBIn") || opt.ValueCol != "" {
				h.Values = append(h.Values, "KBRead", "KBWrit")
			}
			mayLackClock(h, l, opt)
			if !l.Has("Name") {
				mayOutrunClock(h, l, opt)
			}
		}},
	{name: "nmon", lines: nmonLines, hints: table.Hints{Time: "time", Kind: slots.Rate, Unit: "KiB/s"}, adjust: func(h *table.Hints, l *table.Layout, opt table.Options) {
		h.Values = namesLike(l, nmonTraffic, true)
	}},
	{name: "blkparse", lines: blkparseLines,
		hints: table.Hints{Time: "time", TimeUnit: time.Second, Values: []string{"bytes"}, Kind: slots.Events, Where: []string{"action=Q"},
			Series: []string{"device"}, Note: "as queued (--where action=D picks those sent to the device)"}},
}

func isFullStamp(text string) bool {
	return cell.StampShapeOf(strings.TrimSpace(text)) == cell.StampShape
}

var iostatTraffic = lazy.Compile(`^([rw][kM]B|[kM]B_(read|wrtn))/s$`)

// iostatLines gives each device's row the time above its report. The first report is
// a mean since the machine started, and is left out.
func iostatLines(lines []string) (table.Dialect, bool) {
	isHeading := func(line string) bool { return strings.HasPrefix(line, "Device") }
	at := slices.IndexFunc(lines[:min(len(lines), 10)], isHeading)
	if at < 0 || !strings.HasPrefix(lines[0], "Linux ") {
		return table.Dialect{}, false
	}
	heading, isTimed := strings.Fields(strings.Replace(lines[at], ":", "", 1)), slices.ContainsFunc(lines[:at], isFullStamp)
	d := table.Dialect{Names: heading, AnyMark: true}
	if isTimed {
		d.Names = append([]string{"time"}, heading...)
	}
	d.Begin = func() table.Extractor {
		stamp, reports := "", 0
		return func(line string, cells []string) []string {
			switch words := strings.Fields(line); {
			case isHeading(line):
				reports++
			case strings.HasPrefix(line, "Linux "):
				reports = 0
			case isFullStamp(line):
				stamp = strings.TrimSpace(line)
			case reports < 2 || len(words) != len(heading) || cell.IsNumber(words[0]) || words[0] == "avg-cpu:":
			case isTimed:
				return append(append(cells, stamp), words...)
			default:
				return append(cells, words...)
			}
			return nil
		}
	}
	return d, slices.ContainsFunc(heading, iostatTraffic.MatchString)
}

// vmstatLines leaves out the first row, for the same reason. With -t, a row ends in a date and a time.
func vmstatLines(lines []string) (table.Dialect, bool) {
	if len(lines) < 2 || !strings.HasPrefix(lines[0], "procs -") {
		return table.Dialect{}, false
	}
	names, isTimed := strings.Fields(lines[1]), strings.Contains(lines[0], "timestamp")
	if !slices.Contains(names, "bi") {
		return table.Dialect{}, false
	}
	last := len(names) - 1
	if isTimed {
		names[last] = "time"
	}
	return table.Dialect{Names: names, Begin: func() table.Extractor {
		rows := 0
		return func(line string, cells []string) []string {
			words := strings.Fields(line)
			if len(words) == 0 || words[0] == "procs" || words[0] == "r" {
				return nil
			}
			if rows++; rows == 1 {
				return nil
			}
			if isTimed && len(words) > last {
				words = append(words[:last], strings.Join(words[last:], " "))
			}
			return append(cells, words...)
		}
	}}, true
}

var nmonTraffic = lazy.Compile(`-(read|write)-KB/s$`)

// nmonLines joins each NET line to the time of its snapshot.
func nmonLines(lines []string) (table.Dialect, bool) {
	at := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "NET,Network I/O") })
	if at < 0 || !strings.HasPrefix(lines[0], "AAA,") {
		return table.Dialect{}, false
	}
	names := append([]string{"time"}, strings.Split(strings.TrimRight(lines[at], ", "), ",")[2:]...)
	return table.Dialect{Names: names, Begin: func() table.Extractor {
		stamp := ""
		return func(line string, cells []string) []string {
			switch words := strings.Split(strings.TrimRight(line, ", "), ","); {
			case len(words) < 4 || !strings.HasPrefix(words[1], "T"):
			case words[0] == "ZZZZ":
				stamp = words[3] + " " + words[2]
			case words[0] == "NET":
				return append(append(cells, stamp), words[2:]...)
			}
			return nil
		}
	}}, true
}

// The device, time, action and operation, and the number of sectors if there is one.
var blkparseLine = lazy.Compile(`^ *(\d+,\d+) +\d+ +\d+ +(\d+\.\d{9}) +\d+ +([A-Za-z]{1,2}) +([A-Z]+)(?: +\d+ \+ (\d+))?`)

// blkparseLines keeps the events that move sectors, which are 512 bytes on any device.
func blkparseLines(lines []string) (table.Dialect, bool) {
	return table.Dialect{Names: []string{"device", "time", "action", "op", "bytes"}, Extract: func(line string, cells []string) []string {
		m := blkparseLine.FindStringSubmatch(line)
		if m == nil || m[5] == "" || strings.Contains(m[4], "D") { // a discard moves no data
			return nil
		}
		return append(cells, m[1], m[2], m[3], m[4], strconv.FormatFloat(512*cell.ToFloat(m[5]), 'f', 0, 64))
	}}, someMatch(lines, blkparseLine)
}
