package table

import (
	"slices"
	"strings"

	"mfq/sample/internal/page"
)

var (
	webLogLine = lazily(`^(\S+) \S+ .*?\[([^\]]+)\] "(.*?)" (\d{3}|-) (\d+|-)(?:\s|$)`).needing(`] "`)
	webLog     = dialect{names: []string{"src", "time", "request", "status", "bytes"}, extract: webLogCells, cutter: webLogCutter, isPure: true, tool: &tool{adjust: countIfSizeless}}

	squidLine = lazily(`^(\d{9,10}\.\d{3}) +-?\d+ (\S+) [A-Z_]+/(\d{3}) (\d+) (\S+) (\S+)`)

	// Sections 8.2.2 and 8.2.3 of HAProxy's manual: TCP has three timers, and HTTP five and a status.
	haproxyLine = lazily(`(\S+) \[(\d\d/\w{3}/\d{4}:[^\]]+)\] (\S+) ([^\s/]+)/(\S+) (?:[-+]?\d+/){2}(?:[-+]?\d+|(?:[-+]?\d+/){2}[-+]?\d+ (-?\d+)) \+?(\d+) `).needing("/")
)

func numberAfter(text, label string) string {
	_, after, _ := strings.Cut(text, label)
	return after[:digitsAt(after, 0)]
}

// webLogCells reads the Common Log Format, in which "-" is a reply with no body.
func webLogCells(line string, cells []string) []string {
	if cells = append(cells, make([]string, webLogWidth)...); !webLogCutter.cutOne(line, cells) {
		match := webLogLine.FindStringSubmatch(line)
		if match == nil {
			return append(cells[:0], strings.TrimSpace(line))
		}
		copy(cells, match[1:])
	}
	if size := &cells[webLogWidth-1]; strings.HasSuffix(*size, "-") {
		*size = "0"
	}
	return cells
}

const webLogWidth = 5

var webLogCutter = &cutter{page.Sets{page.Of(" \t\f"), page.Of(`[]"`)}, cutWebLog}

// cutWebLog finds what webLogLine would, many times faster, in a line whose
// first bracket opens the time and whose request has no quote in it.
func cutWebLog(p *page.Page, line page.Span, cells []page.Span) (ok, more bool) {
	host := p.Next(cellEnds, line.From)
	if host == line.From || p.Text[host] != ' ' {
		return false, false
	}
	identity := p.Next(cellEnds, host+1)
	opener := p.Next(closers, identity)
	if identity == host+1 || p.Text[identity] != ' ' || p.Text[opener] != '[' {
		return false, false
	}
	closer := p.Next(closers, opener+1)
	if closer == opener+1 || p.Word(closer)&0xffffff != ']'|' '<<8|'"'<<16 {
		return false, false
	}
	end := p.Next(closers, closer+3)
	for ; p.Text[end] != '"'; end = p.Next(closers, end+1) {
		if end == line.To {
			return false, false
		}
	}
	if p.Text[end+1] != ' ' || leadingDigits(p.Word(end+2)^zeroDigits) != 3 || p.Text[end+5] != ' ' {
		return false, false
	}
	size := page.Span{From: end + 6, To: end + 6 + uint16(leadingDigits(p.Word(end+6)^zeroDigits))}
	if p.Text[size.From] == '-' {
		// The page is a copy. There it reads as a number, and in the text it is not bare.
		size, p.Text[end+5], p.Text[end+6] = page.Span{From: end + 5, To: end + 7}, '0', '0'
	}
	found := [webLogWidth]page.Span{{From: line.From, To: host}, {From: opener + 1, To: closer}, {From: closer + 3, To: end}, {From: end + 2, To: end + 5}, size}
	for i := range min(len(cells), len(found)) {
		cells[i] = found[i]
	}
	return size.To > size.From && p.Is(cellEnds, size.To), false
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
