package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

// reportTools report on a machine's disks, or on the whole of it.
var reportTools = []tool{
	{name: "iostat", lines: iostatLines, time: "time", kind: slots.Rate, series: []string{"Device"}, adjust: func(t *tool, p *plan) {
		t.values, t.unit = p.namesLike(iostatTraffic, true), "KiB/s"
		if strings.Contains(t.values[0], "MB") {
			t.unit = "MiB/s"
		}
		t.mayLackClock(p)
	}},
	{name: "vmstat", lines: vmstatLines, time: "time", values: []string{"bi", "bo"}, kind: slots.Rate, unit: "KiB/s", adjust: (*tool).mayLackClock},
	{name: "collectl", columns: []string{"KBIn|KBRead", "PktIn|Reads", "KBOut|KBWrit"}, time: "Time", kind: slots.Rate, unit: "KiB/s",
		series: []string{"Name"}, adjust: func(t *tool, p *plan) {
			if t.values = []string{"KBIn", "KBOut"}; !p.has("KBIn") || p.opt.ValueCol != "" {
				t.values = append(t.values, "KBRead", "KBWrit")
			}
			if t.mayLackClock(p); !p.has("Name") {
				t.mayOutrunClock(p)
			}
		}},
	{name: "nmon", lines: nmonLines, time: "time", kind: slots.Rate, unit: "KiB/s", adjust: func(t *tool, p *plan) {
		t.values = p.namesLike(nmonTraffic, true)
	}},
	{name: "blkparse", lines: blkparseLines, time: "time", timeUnit: time.Second, values: []string{"bytes"}, kind: slots.Events, where: []string{"action=Q"},
		series: []string{"device"}, note: "as queued (--where action=D picks those sent to the device)"},
}

// mayLackClock keeps another column from being taken for the time, if the tool printed none.
func (t *tool) mayLackClock(p *plan) {
	if !p.has(t.time) {
		p.opt.TimeCol = cmp.Or(p.opt.TimeCol, noColumn)
	}
}

func isFullStamp(text string) bool { return stampShapeOf(strings.TrimSpace(text)) == stampShape }

var iostatTraffic = lazily(`^([rw][kM]B|[kM]B_(read|wrtn))/s$`)

// iostatLines gives each device's row the time above its report. The first report is
// a mean since the machine started, and is left out.
func iostatLines(lines []string) (dialect, bool) {
	isHeading := func(line string) bool { return strings.HasPrefix(line, "Device") }
	at := slices.IndexFunc(lines[:min(len(lines), 10)], isHeading)
	if at < 0 || !strings.HasPrefix(lines[0], "Linux ") {
		return dialect{}, false
	}
	heading, isTimed := strings.Fields(strings.Replace(lines[at], ":", "", 1)), slices.ContainsFunc(lines[:at], isFullStamp)
	d := dialect{names: heading, anyMark: true}
	if isTimed {
		d.names = append([]string{"time"}, heading...)
	}
	d.begin = func() extractor {
		stamp, reports := "", 0
		return func(line string, cells []string) []string {
			switch words := strings.Fields(line); {
			case isHeading(line):
				reports++
			case strings.HasPrefix(line, "Linux "):
				reports = 0
			case isFullStamp(line):
				stamp = strings.TrimSpace(line)
			case reports < 2 || len(words) != len(heading) || isNumber(words[0]) || words[0] == "avg-cpu:":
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
func vmstatLines(lines []string) (dialect, bool) {
	if len(lines) < 2 || !strings.HasPrefix(lines[0], "procs -") {
		return dialect{}, false
	}
	names, isTimed := strings.Fields(lines[1]), strings.Contains(lines[0], "timestamp")
	if !slices.Contains(names, "bi") {
		return dialect{}, false
	}
	last := len(names) - 1
	if isTimed {
		names[last] = "time"
	}
	return dialect{names: names, begin: func() extractor {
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

var nmonTraffic = lazily(`-(read|write)-KB/s$`)

// nmonLines joins each NET line to the time of its snapshot.
func nmonLines(lines []string) (dialect, bool) {
	at := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "NET,Network I/O") })
	if at < 0 || !strings.HasPrefix(lines[0], "AAA,") {
		return dialect{}, false
	}
	names := append([]string{"time"}, strings.Split(strings.TrimRight(lines[at], ", "), ",")[2:]...)
	return dialect{names: names, begin: func() extractor {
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
var blkparseLine = lazily(`^ *(\d+,\d+) +\d+ +\d+ +(\d+\.\d{9}) +\d+ +([A-Za-z]{1,2}) +([A-Z]+)(?: +\d+ \+ (\d+))?`)

// blkparseLines keeps the events that move sectors, which are 512 bytes on any device.
func blkparseLines(lines []string) (dialect, bool) {
	return dialect{names: []string{"device", "time", "action", "op", "bytes"}, extract: func(line string, cells []string) []string {
		m := blkparseLine.FindStringSubmatch(line)
		if m == nil || m[5] == "" || strings.Contains(m[4], "D") { // a discard moves no data
			return nil
		}
		return append(cells, m[1], m[2], m[3], m[4], strconv.FormatFloat(512*toFloat(m[5]), 'f', 0, 64))
	}}, someMatch(lines, blkparseLine)
}
