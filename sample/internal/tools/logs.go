package tools

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/lazy"
	"mfq/sample/internal/table"
)

var (
	squidLine = lazy.Compile(`^(\d{9,10}\.\d{3}) +(-?\d+) (\S+) [A-Z_]+/(\d{3}) (\d+) (\S+) (\S+)`)

	// Sections 8.2.2 and 8.2.3 of HAProxy's manual: TCP has three timers, and HTTP five and a status.
	// The last is the total, unless a plus says that it was logged early.
	haproxyLine = lazy.Compile(`(\S+) \[(\d\d/\w{3}/\d{4}:[^\]]+)\] (\S+) ([^\s/]+)/(\S+) (?:[-+]?\d+/){2}(?:\+\d+|(-?\d+)|(?:[-+]?\d+/){2}(?:\+\d+|(-?\d+)) (-?\d+)) \+?(\d+) `).Needing("/")
)

// squidLines reads Squid's native format, whose time is that of a reply's end.
func squidLines(lines []string) (table.Dialect, bool) {
	return table.Dialect{Names: []string{"time", "src", "status", "bytes", "method", "url", "duration"}, IsPure: true, Extract: func(line string, cells []string) []string {
		if match := squidLine.FindStringSubmatch(line); match != nil {
			return append(append(append(cells, match[1]), match[3:]...), match[2])
		}
		return unreadLine(line, cells)
	}}, table.Mostly(table.SampleOf(lines), squidLine.MatchString)
}

// haproxyLines allows for the many messages that share a log with the requests.
func haproxyLines(lines []string) (table.Dialect, bool) {
	d := table.Dialect{Names: []string{"src", "time", "frontend", "backend", "server", "status", "bytes", "duration"}, IsPure: true}
	d.Extract = func(line string, cells []string) []string {
		if match := haproxyLine.FindStringSubmatch(line); match != nil {
			return append(append(cells, match[1:6]...), match[8], match[9], cmp.Or(match[6], match[7]))
		}
		if strings.TrimSpace(line) == "" {
			return nil
		}
		return append(cells, "a message") // which may start with a digit, and is still no damaged row
	}
	return d, someMatch(lines, haproxyLine)
}

// timedLogs are read as any table is. Only their durations need explaining.
var timedLogs = []tool{
	{columns: []string{"time", "time-taken"}, adjust: findTimeTaken},
	{columns: []string{"ts", "logger", "request.uri", "duration"}, // Caddy
		hints: table.Hints{Service: table.Service{Column: "duration", Unit: time.Second, AtEnd: true}}},
	{columns: []string{"time_local|time_iso8601|msec", "request_time"}, // nginx's variables, as JSON or CSV
		hints: table.Hints{Service: table.Service{Column: "request_time|upstream_response_time", Unit: time.Second, AtEnd: true}}},
}

// findTimeTaken follows the W3C's draft, which has seconds with a fraction, or IIS, which has milliseconds.
func findTimeTaken(h *table.Hints, l *table.Layout, _ table.Options) {
	h.Service = table.Service{Column: "time-taken", AtEnd: true}
	if c := l.Named("time-taken"); c != nil && !c.IsWhole() {
		h.Service.Unit = time.Second
	} else if slices.ContainsFunc(l.Titles, func(line string) bool { return strings.Contains(line, "Software: Microsoft") }) {
		h.Service.Unit = time.Millisecond
	}
}
