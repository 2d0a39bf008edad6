package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

var (
	tcpdumpLine = regexp.MustCompile(`^ *(\d{4}-\d\d-\d\d )?[\d:]+(\.\d+)? .*(\S > \S|IP \(tos |ARP, )`)
	tcpdumpWord = regexp.MustCompile(`\b(IP6?|ARP|ethertype|length)\b`)
	wireLength  = regexp.MustCompile(`(?:ethertype .*|802\.3|AF \S+ \(\d+\)|IPv[46]|ARP), length \d+: `)
	webLogLine  = regexp.MustCompile(`^(\S+) \S+ .*?\[([^\]]+)\] "(.*?)" (\d{3}|-) (\d+|-)(?:\s|$)`)
)

var (
	tcpdumpColumns     = []string{"time", "length", "src", "dst", "protocol"}
	tcpdumpWithLink    = dialect{names: tcpdumpColumns, extract: tcpdumpCells(true)}
	tcpdumpWithoutLink = dialect{names: tcpdumpColumns, extract: tcpdumpCells(false),
		valueWarning: "without -e, tcpdump's lengths leave out headers; print with tcpdump -e -tt, or read the capture"}
	webLog = dialect{names: []string{"src", "time", "request", "status", "bytes"}, extract: webLogCells}
)

func isTcpdump(s *source) bool {
	return mostly(packetLines(s), func(line string) bool { return tcpdumpLine.MatchString(line) && tcpdumpWord.MatchString(line) })
}

func isTcpdumpWithLink(s *source) bool {
	return isTcpdump(s) && mostly(packetLines(s), wireLength.MatchString)
}

func packetLines(s *source) []string { return slices.DeleteFunc(sampleOf(s.lines()), isContinuation) }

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
		dst, summary, _ := strings.Cut(after, " ")
		return append(cells, when, length, before[strings.LastIndexByte(before, ' ')+1:], strings.TrimSuffix(dst, ":"), tcpdumpProtocol(summary))
	}
}

// tcpdumpProtocol goes by how a packet's summary starts. That of an application, such as DNS, does not say.
func tcpdumpProtocol(summary string) string {
	switch word, _, _ := strings.Cut(summary, " "); word {
	case "Flags", "tcp":
		return "tcp"
	case "UDP,":
		return "udp"
	case "ICMP":
		return "icmp"
	case "ICMP6,":
		return "icmpv6"
	case "sctp":
		return word
	}
	return ""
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
