package tools

import (
	"strings"

	"mfq/sample/internal/lazy"
	"mfq/sample/internal/table"
)

var (
	squidLine = lazy.Compile(`^(\d{9,10}\.\d{3}) +-?\d+ (\S+) [A-Z_]+/(\d{3}) (\d+) (\S+) (\S+)`)

	// Sections 8.2.2 and 8.2.3 of HAProxy's manual: TCP has three timers, and HTTP five and a status.
	haproxyLine = lazy.Compile(`(\S+) \[(\d\d/\w{3}/\d{4}:[^\]]+)\] (\S+) ([^\s/]+)/(\S+) (?:[-+]?\d+/){2}(?:[-+]?\d+|(?:[-+]?\d+/){2}[-+]?\d+ (-?\d+)) \+?(\d+) `).Needing("/")
)

// squidLines reads Squid's native format, whose time is that of a reply's end.
func squidLines(lines []string) (table.Dialect, bool) {
	return table.Dialect{Names: []string{"time", "src", "status", "bytes", "method", "url"}, IsPure: true, Extract: func(line string, cells []string) []string {
		if match := squidLine.FindStringSubmatch(line); match != nil {
			return append(cells, match[1:]...)
		}
		return unreadLine(line, cells)
	}}, table.Mostly(table.SampleOf(lines), squidLine.MatchString)
}

// haproxyLines allows for the many messages that share a log with the requests.
func haproxyLines(lines []string) (table.Dialect, bool) {
	d := table.Dialect{Names: []string{"src", "time", "frontend", "backend", "server", "status", "bytes"}, IsPure: true}
	d.Extract = func(line string, cells []string) []string {
		if match := haproxyLine.FindStringSubmatch(line); match != nil {
			return append(cells, match[1:]...)
		}
		if strings.TrimSpace(line) == "" {
			return nil
		}
		return append(cells, "a message") // which may start with a digit, and is still no damaged row
	}
	return d, someMatch(lines, haproxyLine)
}
