package tools

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/table"
)

// flowTools are flow collectors, whose records have a duration.
var flowTools = []tool{
	{
		name: "Zeek", columns: []string{"ts", "resp_ip_bytes|resp_bytes", "orig_ip_bytes|orig_bytes"},
		hints: table.Hints{Time: "ts", Duration: "duration", Values: []string{"resp_ip_bytes|resp_bytes"}, Plus: "orig_ip_bytes|orig_bytes"},
	},
	argus, withLines(argus, argusLines),
	nfdump, withLines(nfdump, nfdumpLines), withLines(nfdump, nfdumpCSVLines),
	vpcFlowLog, withLines(vpcFlowLog, VPCLines),
}

var (
	argus = tool{
		name: "Argus", columns: []string{"StartTime|stime", "TotBytes|SrcBytes|TotPkts|sbytes"},
		hints: table.Hints{Time: "StartTime|stime", Duration: "Dur", End: "LastTime|ltime", Values: []string{"TotBytes|bytes|SrcBytes|sbytes"},
			Without: []string{"Proto=man"}}, // the collector's reports on itself
		adjust: func(h *table.Hints, l *table.Layout, _ table.Options) {
			if !l.Has("TotBytes|bytes") {
				h.Plus = "DstBytes|dbytes"
			}
		},
	}
	nfdump = tool{
		name: "nfdump", columns: []string{nfdumpStart, "td|duration|te|last|t_last|lastSeen", nfdumpBytes},
		fits:  func(l *table.Layout) bool { return !l.Has("ts") || l.Has("ibyt|byt") },
		hints: table.Hints{Time: nfdumpStart, Duration: "td|duration", End: "te|last|t_last|lastSeen", Values: []string{nfdumpBytes}, Plus: "obyt|out_bytes|outBytes", Unit: "B"},
	}
	vpcFlowLog = tool{
		name: "VPC flow log", columns: []string{"start", "end", "bytes", "interface-id|interface_id|interfaceId|log-status|log_status|logStatus|srcaddr"},
		hints: table.Hints{Time: "start", End: "end", Values: []string{"bytes"}, Series: []string{"interface-id|interface_id|interfaceId"}},
	}
)

const (
	nfdumpStart = "ts|firstSeen|first|t_first|Date first seen"
	nfdumpBytes = "ibyt|byt|in_bytes|inBytes|bytes"
)

var nonSpaces = lazy.Compile(`\S+`)

// argusLines cuts ra's columns where their names end, since a cell may be blank and a
// port is joined to its address.
func argusLines(lines []string) (table.Dialect, bool) {
	top := table.SampleOf(lines)
	if len(top) == 0 || !strings.HasPrefix(top[0], " ") || strings.ContainsAny(top[0], ",\t;|") {
		return table.Dialect{}, false
	}
	header, names := top[0], strings.Fields(top[0])
	ends := nonSpaces.Compiled().FindAllStringIndex(header, -1)
	return table.Dialect{Names: names, Extract: func(line string, cells []string) []string {
		if line == header {
			return nil
		}
		from := 0
		for i, name := range ends {
			to := min(len(line), name[1])
			for to > from && to < len(line) && line[to-1] != ' ' && line[to] != ' ' && !strings.HasSuffix(names[i], "Addr") {
				to++ // the cell is wider than its column
			}
			to = max(to, from)
			cells, from = append(cells, strings.Trim(line[from:to], " .*")), to
		}
		return cells
	}}, slices.Contains(names, "StartTime") && slices.Contains(names, "TotBytes")
}

var (
	nfdumpHeader = lazy.Compile(`^Date (?:first seen|flow start) +Duration .*\b(?:Bytes|(Out Byte) +In Byte)\b(.*)$`)
	nfdumpRow    = lazy.Compile(`^(\d{4}-\d\d-\d\d [\d:.]+) +(?:(\d+)d +)?([\d:.]+) +(\S+) (?:.*?(\S+) +<?-> +(\S+))?`)
	nfdumpScaled = lazy.Compile(`(\d) ([KMGT])\b`)
	nfdumpNote   = lazy.Compile(`^(Date |Summary:|Time window:|Total (flows|records)|Sys:|Aggregated flows|Top \d)`)
	siExponents  = strings.NewReplacer("K", "e3", "M", "e6", "G", "e9", "T", "e12")
)

// nfdumpLines reads the line, long, extended and two-way formats, in which 1.2 M is 1200000.
func nfdumpLines(lines []string) (table.Dialect, bool) {
	top := table.SampleOf(lines)
	at := slices.IndexFunc(top[:min(len(top), 4)], nfdumpHeader.MatchString)
	if at < 0 || strings.ContainsAny(top[at], ",;\t") {
		return table.Dialect{}, false
	}
	header, names := nfdumpHeader.FindStringSubmatch(top[at]), []string{"first", "duration", "protocol", "src", "dst", "bytes"}
	after, isTwoWay := len(strings.Fields(header[2])), header[1] != ""
	if isTwoWay {
		names = append(names, "obyt")
	}
	return table.Dialect{Names: names, Extract: func(line string, cells []string) []string {
		row, words := nfdumpRow.FindStringSubmatch(line), strings.Fields(nfdumpScaled.Compiled().ReplaceAllString(line, "$1$2"))
		switch {
		case nfdumpNote.MatchString(line):
			return nil
		case row == nil || len(words) <= after+1:
			return append(cells, strings.TrimSpace(line))
		}
		if s, isClock := cell.ParseStamp(row[3]); isClock && strings.Contains(row[3], ":") {
			days, _ := strconv.Atoi(row[2])
			row[3] = strconv.FormatFloat((s.SinceMidnight + time.Duration(days)*cell.Day).Seconds(), 'f', 3, 64)
		}
		cells = append(cells, row[1], row[3], row[4], row[5], row[6], siExponents.Replace(words[len(words)-1-after]))
		if isTwoWay {
			cells = append(cells, siExponents.Replace(words[len(words)-2-after]))
		}
		return cells
	}}, true
}

var nfdumpSummary = lazy.Compile(`^(Summary.*|flows,bytes,.*|\d+(,\d+){5},*)$`)

// nfdumpCSVLines passes over the second table, of totals, that follows the flows. It
// also reads the text format once its columns have been joined by commas.
func nfdumpCSVLines(lines []string) (table.Dialect, bool) {
	header, csv := lines[0], table.Separated(',')
	return table.Dialect{Names: strings.Split(header, ","), Extract: func(line string, cells []string) []string {
		if line == header || nfdumpSummary.MatchString(line) {
			return nil
		}
		cells, _ = csv.Split(line, cells)
		for i, cell := range cells {
			if strings.Contains(cell, " ") && nfdumpScaled.MatchString(cell) {
				cells[i] = siExponents.Replace(strings.ReplaceAll(cell, " ", ""))
			}
		}
		return cells
	}}, strings.HasPrefix(header, "ts,te,td,sa,da,") || strings.HasPrefix(header, "Date first seen,Duration,")
}

var vpcRecord = lazy.Compile(`\b\d (\d+|unknown) (eni-\w+) (\S+) (\S+) (\S+) (\S+) (\S+) (\S+) (\S+) (\d{10}) (\d{10}) (ACCEPT|REJECT|-) (OK|NODATA|SKIPDATA)\b`).Needing(" eni-")

// VPCLines finds the default record wherever it stands in a line, as CloudWatch's
// exports have it behind a timestamp, in a cell or in JSON.
func VPCLines(lines []string) (table.Dialect, bool) {
	top := table.SampleOf(lines)
	names := strings.Fields("account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action log-status")
	return table.Dialect{Names: names, Advisor: vpcFlowLog.advise, Extract: func(line string, cells []string) []string {
		switch record := vpcRecord.FindStringSubmatch(line); {
		case record != nil && record[13] != "NODATA":
			return append(cells, record[1:]...)
		case record != nil || !strings.ContainsAny(line, "0123456789"):
			return nil
		}
		return append(cells, strings.TrimSpace(line))
	}}, len(top) > 0 && table.Mostly(top[min(1, len(top)-1):], vpcRecord.MatchString)
}
