package table

import (
	"cmp"
	"regexp"
	"strings"
)

var (
	tcpdumpLine = regexp.MustCompile(`^ *(\d{4}-\d\d-\d\d )?[\d:]+(\.\d+)? .*(\S > \S|IP \(tos |ARP, )`)
	tcpdumpWord = regexp.MustCompile(`\b(IP6?|ARP|ethertype|length)\b`)
	wireLength  = regexp.MustCompile(`(?:ethertype .*|802\.3|AF \S+ \(\d+\)|IPv[46]|ARP), length \d+: `)
	webLogLine  = regexp.MustCompile(`^(\S+) \S+ .*?\[([^\]]+)\] "(.*?)" (\d{3}|-) (\d+|-)(?:\s|$)`)
)

// logDialect recognises the output of tcpdump and of web servers.
func logDialect(lines []string) (dialect, bool) {
	var packets []string
	for _, line := range lines {
		if !isContinuation(line) {
			packets = append(packets, line)
		}
	}
	switch {
	case mostly(packets, func(line string) bool { return tcpdumpLine.MatchString(line) && tcpdumpWord.MatchString(line) }):
		d := dialect{name: tcpdumpWithoutLink, names: []string{"time", "length", "src", "dst"}, extract: tcpdumpCells(false)}
		if mostly(packets, wireLength.MatchString) {
			d.name, d.extract = tcpdumpWithLink, tcpdumpCells(true)
		}
		return d, true
	case mostly(lines, webLogLine.MatchString):
		return dialect{name: "web log", names: []string{"src", "time", "request", "status", "bytes"}, extract: webLogCells}, true
	}
	return dialect{}, false
}

const (
	tcpdumpWithLink    = "tcpdump -e text"
	tcpdumpWithoutLink = "tcpdump text"
)

// isContinuation reports whether tcpdump indented a line as more of the last packet.
func isContinuation(line string) bool {
	return strings.HasPrefix(line, "\t") || strings.HasPrefix(line, "  ")
}

// tcpdumpCells reads a packet's line. With -e its first length is the frame's;
// without, tcpdump prints only that of the payload, in several ways.
func tcpdumpCells(withLink bool) func(string, []string) []string {
	return func(line string, cells []string) []string {
		if isContinuation(line) || isTcpdumpChatter(line) {
			return nil
		}
		when, rest, _ := strings.Cut(strings.TrimLeft(line, " "), " ")
		if strings.Count(when, "-") == 2 {
			var clock string
			clock, rest, _ = strings.Cut(rest, " ")
			when += " " + clock
		}
		length := numberAfter(rest, "length ")
		if length == "" && !withLink {
			length = cmp.Or(numberAfter(rest, "length: "), numberAfter(rest, ": tcp "), numberAfter(rest[max(0, strings.LastIndex(rest, " (")):], " ("), "0")
		}
		if withLink {
			if _, rest, _ = strings.Cut(rest, ", length "); length == "" || !strings.HasPrefix(rest, length+":") {
				return append(cells, when)
			}
		}
		before, after, _ := strings.Cut(rest, " > ")
		dst, _, _ := strings.Cut(after, " ")
		return append(cells, when, length, before[strings.LastIndexByte(before, ' ')+1:], strings.TrimSuffix(dst, ":"))
	}
}

func isTcpdumpChatter(line string) bool {
	for _, start := range [...]string{"tcpdump:", "listening on ", "reading from file ", "dropped privs"} {
		if strings.HasPrefix(line, start) {
			return true
		}
	}
	count := digitsAt(line, 0)
	return strings.TrimSpace(line) == "" || count > 0 && strings.HasPrefix(line[count:], " packet")
}

func numberAfter(text, label string) string {
	_, after, _ := strings.Cut(text, label)
	return after[:digitsAt(after, 0)]
}

// webLogCells reads the Common Log Format, in which "-" is a reply with no body.
func webLogCells(line string, cells []string) []string {
	match := webLogLine.FindStringSubmatch(line)
	if match == nil {
		return append(cells, strings.TrimSpace(line))
	}
	if match[5] == "-" {
		match[5] = "0"
	}
	return append(cells, match[1:]...)
}
