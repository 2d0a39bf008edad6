package table

import (
	"math/bits"
	"slices"
	"strings"
)

var (
	webLogLine = lazily(`^(\S+) \S+ .*?\[([^\]]+)\] "(.*?)" (\d{3}|-) (\d+|-)(?:\s|$)`)
	webLog     = dialect{names: []string{"src", "time", "request", "status", "bytes"}, extract: webLogCells, isPure: true, tool: &tool{adjust: countIfSizeless}}

	squidLine = lazily(`^(\d{9,10}\.\d{3}) +-?\d+ (\S+) [A-Z_]+/(\d{3}) (\d+) (\S+) (\S+)`)

	// Sections 8.2.2 and 8.2.3 of HAProxy's manual: TCP has three timers, and HTTP five and a status.
	haproxyLine = lazily(`(\S+) \[(\d\d/\w{3}/\d{4}:[^\]]+)\] (\S+) ([^\s/]+)/(\S+) (?:[-+]?\d+/){2}(?:[-+]?\d+|(?:[-+]?\d+/){2}[-+]?\d+ (-?\d+)) \+?(\d+) `)
)

func numberAfter(text, label string) string {
	_, after, _ := strings.Cut(text, label)
	return after[:digitsAt(after, 0)]
}

// webLogCells reads the Common Log Format, in which "-" is a reply with no body.
func webLogCells(line string, cells []string) []string {
	if found, ok := usualWebLogCells(line, cells); ok {
		cells = found
	} else if match := webLogLine.FindStringSubmatch(line); match != nil {
		cells = append(cells, match[1:]...)
	} else {
		return append(cells, strings.TrimSpace(line))
	}
	if size := &cells[len(cells)-1]; *size == "-" {
		*size = "0"
	}
	return cells
}

// usualWebLogCells gives what webLogLine would, many times faster, for a line whose
// first bracket opens the time and whose request has no quote in it.
func usualWebLogCells(line string, cells []string) ([]string, bool) {
	var ends [2]int // of the first two words
	at := 0
	for i := range ends {
		start := at
		for n := 8; n == 8; at += n {
			n = bits.TrailingZeros64(bytesBelow(wordAt(line, at), ' '+1)) / 8
		}
		if at == start || byteAt(line, at) != ' ' {
			return nil, false
		}
		ends[i], at = at, at+1
	}
	_, rest, _ := cutAt(line[at:], '[')
	when, rest, _ := cutAt(rest, ']')
	if when == "" || !strings.HasPrefix(rest, ` "`) {
		return nil, false
	}
	request, rest, _ := cutAt(rest[2:], '"')
	if len(rest) < 6 || rest[0] != ' ' || digitsAt(rest, 1) != 3 || rest[4] != ' ' {
		return nil, false
	}
	end := 5 + leadingDigits(wordAt(rest, 5)^zeroDigits)
	if rest[5] == '-' {
		end++
	}
	return append(cells, line[:ends[0]], when, request, rest[1:4], rest[5:end]), end > 5 && (end == len(rest) || rest[end] == ' ')
}

// countIfSizeless is for a server that logs no sizes, as Python's does.
func countIfSizeless(t *tool, p *plan) {
	if p.opt.ValueCol == "" && p.opt.Unit == "" && p.named("bytes").volume() == 0 {
		t.values, t.unit, t.note = []string{noColumn}, "requests", "the first rows give no sizes"
	}
}

// squidLines reads Squid's native format, whose time is that of a reply's end.
func squidLines(lines []string) (dialect, bool) {
	return dialect{names: []string{"time", "src", "status", "bytes", "method", "url"}, isPure: true, extract: func(line string, cells []string) []string {
		if match := squidLine.FindStringSubmatch(line); match != nil {
			return append(cells, match[1:]...)
		}
		return unreadLine(line, cells)
	}}, mostly(sampleOf(lines), squidLine.MatchString)
}

// haproxyLines allows for the many messages that share a log with the requests.
func haproxyLines(lines []string) (dialect, bool) {
	d := dialect{names: []string{"src", "time", "frontend", "backend", "server", "status", "bytes"}, isPure: true}
	d.extract = func(line string, cells []string) []string {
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

// unreadLine is what an extract returns for a line that is none of its own.
func unreadLine(line string, cells []string) []string {
	if line = strings.TrimSpace(line); line == "" {
		return nil
	}
	return append(cells, line)
}

// someMatch is for a pattern so particular that one line among the first shows the tool.
func someMatch(lines []string, pattern *lazyRegexp) bool {
	return slices.ContainsFunc(lines[:min(len(lines), linesForSplit)], func(line string) bool {
		return pattern.MatchString(line[:min(len(line), 1000)])
	})
}
