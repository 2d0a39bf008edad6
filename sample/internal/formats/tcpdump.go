package formats

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"mfq/sample/internal/capture"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

var (
	tcpdumpLine   = lazy.Compile(`^ *(\d{4}-\d\d-\d\d )?[\d:]+(\.\d+)? .*(\S > \S|\(tos |ARP, )`)
	stampedPacket = lazy.Compile(`^ ?[-\d :]+\.\d{6,9} .*(IP6? |ethertype |ARP, )`)
	untimedPacket = lazy.Compile(`^(\S+ +(In|Out|[BMP]) +)?(IP6? (\S+ > \S+: |\(tos )|\S+ > \S+ ethertype )`)
	tcpdumpWord   = lazy.Compile(`\b(IP6?|ARP|ethertype|length)\b`)
	wireLength    = lazy.Compile(`(?:ethertype .*|802\.3|AF \S+ \(\d+\)|IPv[46]|ARP), length \d+: `)
	packetNumber  = lazy.Compile(`^ {0,4}\d+  +\d`)   // with -#
	oldSegment    = lazy.Compile(` \d+:\d+\((\d+)\)`) // before version 4
)

// A tcpdumpStyle is what the first lines show of tcpdump's flags.
type tcpdumpStyle struct {
	numbered, withLink, withPayload, verbose, gaps bool
	cooked                                         bool // -i any, with each packet's direction
}

func isTcpdump(s *source) bool {
	return table.Mostly(packetLines(s), isPacketLine) || isTcpdumpWithPayload(s)
}

func isPacketLine(line string) bool {
	return tcpdumpLine.MatchString(line) && tcpdumpWord.MatchString(line)
}

// isTcpdumpWithPayload recognises -A, which puts any text at all between the packets' lines.
func isTcpdumpWithPayload(s *source) bool {
	lines := packetLines(s)
	return !table.Mostly(lines, isPacketLine) && len(lines) > 0 && isPacketLine(lines[0]) && stampedPacket.MatchString(lines[0])
}

func isUntimedTcpdump(s *source) bool {
	return s.ValueCol == "" && table.Mostly(packetLines(s), untimedPacket.MatchString)
}

func packetLines(s *source) []string {
	lines := slices.Clone(table.SampleOf(s.lines()))
	for i, line := range lines {
		lines[i] = withoutNumber(line)
		if i > 0 && opensTunnel(lines[i-1]) {
			lines[i] = "\t" + line
		}
	}
	return slices.DeleteFunc(lines, func(line string) bool { return isContinuation(line) || isTcpdumpMessage(line) })
}

func withoutNumber(line string) string {
	if at := packetNumber.Compiled().FindStringIndex(line); at != nil {
		return line[at[1]-1:]
	}
	return line
}

// isContinuation reports whether tcpdump indented a line as more of the last packet.
func isContinuation(line string) bool {
	return strings.HasPrefix(line, "\t") || strings.HasPrefix(line, "  ")
}

// opensTunnel reports whether the next line is the frame inside this one, which has no time and no indent.
func opensTunnel(line string) bool {
	line = strings.TrimRight(line, "0123456789")
	return strings.HasSuffix(line, ", vni ") || strings.HasSuffix(line, ", instance ") // VXLAN and OTV
}

func tcpdumpStyleOf(s *source) tcpdumpStyle {
	lines, withPayload := packetLines(s), isTcpdumpWithPayload(s)
	if withPayload {
		lines = slices.DeleteFunc(lines, func(line string) bool { return !stampedPacket.MatchString(line) })
	}
	return tcpdumpStyle{
		withPayload: withPayload,
		numbered:    slices.ContainsFunc(table.SampleOf(s.lines()), packetNumber.MatchString),
		withLink:    table.Mostly(lines, wireLength.MatchString),
		verbose: slices.ContainsFunc(s.lines(), func(line string) bool {
			return strings.HasPrefix(line, "    ") && strings.Contains(line, " > ") && !packetNumber.MatchString(line)
		}),
		gaps: stampsAreGaps(lines),
		cooked: table.Mostly(lines, func(line string) bool {
			_, rest := cutStamp(line)
			_, way := cookedPlace(rest)
			return way != ""
		}),
	}
}

// stampsAreGaps tells -ttt from -ttttt and from a capture just after midnight, whose times advance.
func stampsAreGaps(lines []string) bool {
	var last string
	var falls, repeats int
	for _, line := range lines {
		stamp, _ := cutStamp(line)
		switch {
		case stamp < last:
			falls++
		case stamp == last:
			repeats++
		}
		last = stamp
	}
	small := table.Mostly(lines, func(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " "), "00:00:") })
	indented := table.Mostly(lines, func(line string) bool { return strings.HasPrefix(line, " 0") }) // in place of a minus sign
	return small && falls*5 > len(lines) || indented && (falls*10 > len(lines) || repeats > 0 && repeats >= len(lines)-2)
}

func cutStamp(line string) (stamp, rest string) {
	stamp, rest, _ = strings.Cut(strings.TrimLeft(line, " "), " ")
	if strings.Count(stamp, "-") == 2 {
		clock, after, _ := strings.Cut(rest, " ")
		return stamp + " " + clock, after
	}
	return stamp, rest
}

// cookedPlace reads "eth0  In  IP ...". Before version 4.99 there is no interface.
func cookedPlace(text string) (iface, way string) {
	for range 2 {
		way, text, _ = strings.Cut(strings.TrimLeft(text, " "), " ")
		if way == "In" || way == "Out" || way == "B" || way == "M" || way == "P" {
			return iface, way
		}
		iface = way
	}
	return "", ""
}

func readTcpdump(s *source) error {
	style := tcpdumpStyleOf(s)
	h := table.Hints{Time: "time", Without: []string{"copy=yes"}}
	d := table.Dialect{Name: "tcpdump text", Names: []string{"time", "length", "src", "dst", "protocol"}}
	switch {
	case style.withLink:
		d.Name = "tcpdump -e text"
	case style.verbose:
		d.ValueWarning = "without -e, tcpdump's lengths leave out the link's header; add it with --overhead, or read the capture"
	default:
		d.ValueWarning = "without -e, tcpdump's lengths leave out headers; print with tcpdump -e -tt, or read the capture"
	}
	if style.gaps {
		h.Kind = slots.Gaps
	}
	if style.cooked {
		d.Names, h.Note = append(d.Names, capture.InterfaceField, "direction", "copy"), "all interfaces (--where interface=NAME picks one)"
	} else if slices.ContainsFunc(s.lines(), func(line string) bool { return isTcpdumpMessage(line) && strings.Contains(line, "LINUX_SLL") }) {
		s.sink.Warn("these lines do not say which way a packet went, so one that was forwarded counts twice; print with tcpdump -e")
	}
	d.Advisor = h.Advise
	var pass *tcpdumpPass
	d.Begin = func() table.Extractor {
		pass = &tcpdumpPass{tcpdumpStyle: style, opt: s.Options}
		pass.onePlace = s.WhereValue(capture.InterfaceField) != "" || s.WhereValue("direction") != ""
		return pass.cells
	}
	if err := s.readTable(s.text(), d); err != nil {
		return err
	}
	slots.WarnAll(s.sink, capture.DropWarning(pass.dropped), pass.copies.Warning())
	return nil
}

// A tcpdumpPass reads the lines once, in order.
type tcpdumpPass struct {
	tcpdumpStyle
	opt      table.Options
	onePlace bool // a flag picks where packets are seen, so there are no copies

	header   string // the first of a packet's two lines
	inTunnel bool
	at       int64
	copies   capture.Copies
	dropped  int64
}

func (t *tcpdumpPass) cells(line string, cells []string) []string {
	if t.numbered {
		line = withoutNumber(line)
	}
	header := t.header
	if t.inTunnel && !stampedPacket.MatchString(line) {
		line = "\t" + line
	}
	t.header, t.inTunnel = "", opensTunnel(line)
	switch {
	case isContinuation(line) && header != "":
		return t.packet(header+line, cells)
	case isContinuation(line):
		return nil
	case isTcpdumpMessage(line):
		if count, rest, _ := strings.Cut(line, " "); strings.Contains(rest, " dropped by ") {
			dropped, _ := strconv.ParseUint(count, 10, 32)
			t.dropped += int64(dropped)
		}
		return nil
	case t.withPayload && !stampedPacket.MatchString(line):
		return nil
	case t.inTunnel && !t.withLink, t.verbose && strings.HasSuffix(strings.TrimSpace(line), ")") && strings.Contains(line, "(tos "):
		t.header = line
		return nil
	}
	return t.packet(line, cells)
}

// packet takes the outermost length: the frame's with -e, the IP packet's with -v, and else the payload's.
func (t *tcpdumpPass) packet(line string, cells []string) []string {
	stamp, whole := cutStamp(line)
	length, rest := cell.NumberAfter(whole, "length "), whole
	if t.withLink {
		if _, rest, _ = strings.Cut(rest, ", length "); length == "" || !strings.HasPrefix(rest, length+":") {
			return append(cells, stamp)
		}
	} else {
		length = lengthWithoutLink(rest)
	}
	before, after, _ := strings.Cut(rest, " > ")
	dst, summary, _ := strings.Cut(after, " ")
	src, dst, protocol := before[strings.LastIndexByte(before, ' ')+1:], strings.TrimSuffix(dst, ":"), tcpdumpProtocol(summary)
	if protocol == "" {
		_, named, _ := strings.Cut(strings.Replace(before, "next-header ", "proto ", 1), "proto ")
		protocol = cell.NumberAfter(named, " (")
	}
	cells = append(cells, stamp, length, src, dst, protocol)
	if !t.cooked {
		return cells
	}
	iface, way := cookedPlace(whole)
	t.advance(stamp)
	wanted := (!t.opt.Src.IsValid() || t.opt.Src.Contains(cell.AddressIn(src))) && (!t.opt.Dst.IsValid() || t.opt.Dst.Contains(cell.AddressIn(dst)))
	isCopy := wanted && !t.onePlace && dst != "" && iface != "lo" && t.copies.IsCopy(&capture.Sighting{
		At: t.at, Sent: way == "Out", Place: capture.HashOf(iface + " " + way), Src: capture.HashOf(src), Dst: capture.HashOf(dst),
		Content: capture.HashOf(cell.NumberAfter(before, ", id ") + " " + protocol + " " + lengthWithoutLink(summary)),
	})
	if isCopy {
		return append(cells, iface, way, "yes")
	}
	return append(cells, iface, way, "no")
}

// advance keeps a rough clock, by which old packets are forgotten.
func (t *tcpdumpPass) advance(stamp string) {
	var seconds float64
	for part := range strings.SplitSeq(stamp[strings.IndexByte(stamp, ' ')+1:], ":") {
		number, _ := strconv.ParseFloat(part, 64)
		seconds = seconds*60 + number
	}
	if !t.gaps {
		t.at = 0
	}
	t.at += int64(seconds * 1e9)
}

func lengthWithoutLink(text string) string {
	const ipv6Header = 40
	if payload, err := strconv.Atoi(cell.NumberAfter(text, "payload length: ")); err == nil && !strings.Contains(text, "(tos ") {
		return strconv.Itoa(payload + ipv6Header)
	}
	if length := cmp.Or(cell.NumberAfter(text, "length "), cell.NumberAfter(text, "length: "), cell.NumberAfter(text, ": tcp ")); length != "" {
		return length
	}
	if match := oldSegment.FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return cmp.Or(cell.NumberAfter(text[max(0, strings.LastIndex(text, " (")):], " ("), "0")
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

func isTcpdumpMessage(line string) bool {
	for _, start := range [...]string{"tcpdump:", "listening on ", "reading from file ", "dropped privs", "Warning: ", "^C"} {
		if strings.HasPrefix(line, start) {
			return true
		}
	}
	count := cell.DigitsAt(line, 0)
	return strings.TrimSpace(line) == "" || count > 0 && strings.HasPrefix(line[count:], " packet")
}
