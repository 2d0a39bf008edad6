package table

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// flowTools are flow collectors, whose records have a duration.
var flowTools = []tool{
	{
		name: "Zeek", columns: []string{"ts", "resp_ip_bytes|resp_bytes", "orig_ip_bytes|orig_bytes"},
		time: "ts", duration: "duration", values: []string{"resp_ip_bytes|resp_bytes"}, plus: "orig_ip_bytes|orig_bytes",
		adjust: func(t *tool, p *plan) {
			if p.opt.ValueCol == "" {
				p.notes = append(p.notes, p.named(t.plus).title()+" added (--value-col picks one side)")
			}
		},
	},
	argus, withLines(argus, argusLines),
	nfdump, withLines(nfdump, nfdumpLines), withLines(nfdump, nfdumpCSVLines),
	vpcFlowLog, withLines(vpcFlowLog, vpcLines),
}

var (
	argus = tool{
		name: "Argus", columns: []string{"StartTime|stime", "TotBytes|SrcBytes|TotPkts|sbytes"},
		time: "StartTime|stime", duration: "Dur", end: "LastTime|ltime", values: []string{"TotBytes|bytes|SrcBytes|sbytes"},
		without: []string{"Proto=man"}, // the collector's reports on itself
	}
	nfdump = tool{
		name: "nfdump", columns: []string{nfdumpStart, "td|duration|te|last|t_last|lastSeen", nfdumpBytes},
		fits: func(l *layout) bool { return !l.has("ts") || l.has("ibyt|byt") },
		time: nfdumpStart, duration: "td|duration", end: "te|last|t_last|lastSeen", values: []string{nfdumpBytes}, unit: "B",
	}
	vpcFlowLog = tool{
		name: "VPC flow log", columns: []string{"start", "end", "bytes", "interface-id|interface_id|interfaceId|log-status|log_status|logStatus|srcaddr"},
		time: "start", end: "end", values: []string{"bytes"}, series: []string{"interface-id|interface_id|interfaceId"},
	}
)

const (
	nfdumpStart = "ts|firstSeen|first|t_first|Date first seen"
	nfdumpBytes = "ibyt|byt|in_bytes|inBytes|bytes"
)

func withLines(t tool, lines func([]string) (dialect, bool)) tool {
	t.lines = lines
	return t
}

var nonSpaces = lazily(`\S+`)

// argusLines cuts ra's columns where their names end, since a cell may be blank and a
// port is joined to its address.
func argusLines(lines []string) (dialect, bool) {
	top := sampleOf(lines)
	if len(top) == 0 || !strings.HasPrefix(top[0], " ") || strings.ContainsAny(top[0], ",\t;|") {
		return dialect{}, false
	}
	header, names := top[0], strings.Fields(top[0])
	ends := nonSpaces.FindAllStringIndex(header, -1)
	return dialect{names: names, extract: func(line string, cells []string) []string {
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
	nfdumpHeader = lazily(`^Date (?:first seen|flow start) +Duration .*\bBytes\b(.*)$`)
	nfdumpRow    = lazily(`^(\d{4}-\d\d-\d\d [\d:.]+) +(?:(\d+)d +)?([\d:.]+) +(\S+) (?:.*?(\S+) +<?-> +(\S+))?`)
	nfdumpScaled = lazily(`(\d) ([KMGT])\b`)
	nfdumpNote   = lazily(`^(Date |Summary:|Time window:|Total (flows|records)|Sys:|Aggregated flows|Top \d)`)
	siExponents  = strings.NewReplacer("K", "e3", "M", "e6", "G", "e9", "T", "e12")
)

// nfdumpLines reads the line, long and extended formats, in which 1.2 M is 1200000.
func nfdumpLines(lines []string) (dialect, bool) {
	top := sampleOf(lines)
	at := slices.IndexFunc(top[:min(len(top), 4)], nfdumpHeader.MatchString)
	if at < 0 || strings.ContainsAny(top[at], ",;\t") {
		return dialect{}, false
	}
	after := len(strings.Fields(nfdumpHeader.FindStringSubmatch(top[at])[1]))
	return dialect{names: []string{"first", "duration", "protocol", "src", "dst", "bytes"}, extract: func(line string, cells []string) []string {
		row, words := nfdumpRow.FindStringSubmatch(line), strings.Fields(nfdumpScaled.ReplaceAllString(line, "$1$2"))
		switch {
		case nfdumpNote.MatchString(line):
			return nil
		case row == nil || len(words) <= after:
			return append(cells, strings.TrimSpace(line))
		}
		if s, isClock := parseStamp(row[3]); isClock && strings.Contains(row[3], ":") {
			days, _ := strconv.Atoi(row[2])
			row[3] = strconv.FormatFloat((s.sinceMidnight + time.Duration(days)*day).Seconds(), 'f', 3, 64)
		}
		return append(cells, row[1], row[3], row[4], row[5], row[6], siExponents.Replace(words[len(words)-1-after]))
	}}, true
}

var nfdumpSummary = lazily(`^(Summary.*|flows,bytes,.*|\d+(,\d+){5},*)$`)

// nfdumpCSVLines passes over the second table, of totals, that follows the flows. It
// also reads the text format once its columns have been joined by commas.
func nfdumpCSVLines(lines []string) (dialect, bool) {
	header, csv := lines[0], separated(',')
	return dialect{names: strings.Split(header, ","), extract: func(line string, cells []string) []string {
		if line == header || nfdumpSummary.MatchString(line) {
			return nil
		}
		cells, _ = csv.split(line, cells)
		for i, cell := range cells {
			if strings.Contains(cell, " ") && nfdumpScaled.MatchString(cell) {
				cells[i] = siExponents.Replace(strings.ReplaceAll(cell, " ", ""))
			}
		}
		return cells
	}}, strings.HasPrefix(header, "ts,te,td,sa,da,") || strings.HasPrefix(header, "Date first seen,Duration,")
}

var vpcRecord = lazily(`\b\d (\d+|unknown) (eni-\w+) (\S+) (\S+) (\S+) (\S+) (\S+) (\S+) (\S+) (\d{10}) (\d{10}) (ACCEPT|REJECT|-) (OK|NODATA|SKIPDATA)\b`).needing(" eni-")

// vpcLines finds the default record wherever it stands in a line, as CloudWatch's
// exports have it behind a timestamp, in a cell or in JSON.
func vpcLines(lines []string) (dialect, bool) {
	top := sampleOf(lines)
	names := strings.Fields("account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action log-status")
	return dialect{names: names, extract: func(line string, cells []string) []string {
		switch record := vpcRecord.FindStringSubmatch(line); {
		case record != nil && record[13] != "NODATA":
			return append(cells, record[1:]...)
		case record != nil || !strings.ContainsAny(line, "0123456789"):
			return nil
		}
		return append(cells, strings.TrimSpace(line))
	}}, len(top) > 0 && mostly(top[min(1, len(top)-1):], vpcRecord.MatchString)
}
