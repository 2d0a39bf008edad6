package tools

import (
	"cmp"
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

// reportTools report on a machine's disks, or on the whole of it.
var reportTools = []tool{
	{name: "iostat", lines: iostatLines, adjust: takeSysstatRates, hints: table.Hints{Time: "time", Series: []string{"Device"}}},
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
	{name: "blkparse", lines: blkparseLines, adjust: pickBlockAction,
		hints: table.Hints{Time: "time", TimeUnit: time.Second, Values: []string{"bytes"}, Kind: slots.Events, Series: []string{"device"}}},
}

// pickBlockAction takes the earliest stage of a request that was traced.
func pickBlockAction(h *table.Hints, l *table.Layout, opt table.Options) {
	action := cmp.Or(firstHeld(l, "action", "Q", "I", "D", "C"), "Q")
	h.Where, h.Note = []string{"action=" + action}, "as queued (--where action=D picks those sent to the device)"
	if action != "Q" && opt.WhereValue("action") == "" {
		h.Note, h.Warning = "", "no request is traced as it is queued, so the later events "+action+" were read, whose bursts may be smoother"
	}
}

const keptFirstReport = "with no banner, the first report was kept; if the run began there, it is a mean since the machine started, which --from 1slots leaves out"

// vmstatNames finds vmstat's heading, or else knows its default columns by the shares of the processor, which make 100.
func vmstatNames(lines []string) []string {
	top := table.SampleOf(lines)
	if at := slices.IndexFunc(top, vmstatHeading.MatchString); at >= 0 {
		return strings.Fields(top[at])
	}
	if !table.Mostly(top, func(line string) bool {
		row, sum := vmstatRow.FindStringSubmatch(line), 0.0
		for i := 1; i < len(row); i++ {
			sum += cell.ToFloat(row[i])
		}
		return math.Abs(sum-100) <= 2
	}) {
		return nil
	}
	return strings.Fields("r b swpd free buff cache si so bi bo in cs us sy id wa st")
}

var (
	vmstatHeading = lazy.Compile(`^ *r +b +.*\bbi +bo `).Needing(" bi ")
	vmstatRow     = lazy.Compile(`^ *(?:\d+ +){12}(\d+) +(\d+) +(\d+) +(\d+) +(\d+)(?: +\d+)?\s*$`)
)

// vmstatLines leaves out a first row that comes under the heading, as it is a mean since the
// machine started. With -t, a row ends in a date and a time, under the name of the zone.
func vmstatLines(lines []string) (table.Dialect, bool) {
	names := vmstatNames(lines)
	if names == nil {
		return table.Dialect{}, false
	}
	last := len(names) - 1
	isTimed := len(names[last]) > 2
	if isTimed {
		names[last] = "time"
	}
	d := table.Dialect{Names: names}
	if vmstatRow.MatchString(lines[0]) {
		d.ValueWarning = keptFirstReport
	}
	d.Begin = func() table.Extractor {
		rows, isHeaded := 0, false
		return func(line string, cells []string) []string {
			words := strings.Fields(line)
			if len(words) == 0 || strings.Contains(words[0], "procs") || words[0] == "r" {
				isHeaded = isHeaded || len(words) > 0
				return nil
			}
			if rows++; rows == 1 && isHeaded {
				return nil
			}
			if isTimed && len(words) > last {
				words = append(words[:last], strings.Join(words[last:], " "))
			}
			return append(cells, words...)
		}
	}
	return d, true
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
