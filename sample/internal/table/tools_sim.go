package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

// simulators write a row for each thing that happens to a packet.
var simulators = []tool{
	{name: "ns-3 trace", lines: linesOf(ns3Line, ns3Cells), time: "time", timeUnit: time.Second, values: []string{"length"},
		kind: slots.Events, series: []string{"link"}, adjust: pickEvent},
	{name: "ns-2 trace", lines: linesOf(ns2Line, ns2Cells), time: "time", timeUnit: time.Second, values: []string{"length"},
		kind: slots.Events, series: []string{"link"}, adjust: pickEvent},
	{name: "mm-link log", lines: mahimahiLogLines, time: "time", timeUnit: time.Millisecond, values: []string{"length"},
		kind: slots.Events, adjust: pickEvent},
	{fits: mayBeMahimahi, adjust: asMahimahi},
}

var (
	ns2Line = lazily(`^[-+rdh] [\d.e+-]+ \d+ \d+ \S+ \d+ [-A-Z]{4,8} |^[srfD] [\d.]+ _\d+_ +[A-Z]{3} |^[srfd] -t [\d.]+ -Hs `)
	ns3Line = lazily(`^[-+rdt] [\d.e+-]+ (?:\S+ )?(?:/NodeList/\d|ns3::\w+Header)`)

	ns3Device = lazily(`/NodeList/(\d+)/(?:DeviceList/(\d+)|\S*\((\d+)\))?`)
	ns3Ends   = lazily(`([\da-f.:]{3,}) > ([\da-f.:]{3,})`)
)

func linesOf(pattern *lazyRegexp, extract extractor) func([]string) (dialect, bool) {
	return func(lines []string) (dialect, bool) {
		return dialect{names: []string{"event", "time", "link", "length", "src", "dst", "protocol"}, extract: extract}, someMatch(lines, pattern)
	}
}

// pickEvent counts each packet once, as near to its arrival at the queue as the trace allows.
func pickEvent(t *tool, p *plan) {
	events := []string{"+", "s", "t", "-", "r", "d", "D"}
	event := p.firstHeld("event", events...)
	t.where, t.note = []string{"event=" + event}, "only event "+event
	if p.firstHeld("link", "AGT") != "" {
		t.where, t.series, t.note = append(t.where, "link=AGT"), nil, t.note+" of all agents"
	}
	if other := p.firstHeld("event", events[slices.Index(events, event)+1:]...); other != "" {
		t.note += " (--where event=" + other + " picks another)"
	}
}

// firstHeld returns the first of values that is in the named column, or "".
func (l *layout) firstHeld(name string, values ...string) string {
	c := l.named(name)
	for _, value := range values {
		if c != nil && slices.ContainsFunc(l.rows, func(r row) bool { return r.cell(c.index) == value }) {
			return value
		}
	}
	return ""
}

// ns2Cells reads the wired format and both wireless ones, whose link is the layer.
// Other lines are of movement, energy and traced variables.
func ns2Cells(line string, cells []string) []string {
	f := strings.Fields(line)
	switch {
	case len(f) < 8 || len(f[0]) != 1 || !strings.Contains("+-rdhsfD", f[0]):
		return nil
	case f[1] == "-t":
		tagged := func(tag string) string {
			if at := slices.Index(f[:len(f)-1], tag); at >= 0 {
				return f[at+1]
			}
			return ""
		}
		return append(cells, f[0], f[2], tagged("-Nl"), cmp.Or(tagged("-Il"), "0"), ns2Node(tagged("-Is")), ns2Node(tagged("-Id")), tagged("-It"))
	case f[2][0] == '_':
		return append(cells, f[0], f[1], f[3], f[7], ns2Node(strings.Trim(f[2], "_")), "", f[6])
	case len(f) >= 10:
		return append(cells, f[0], f[1], "n"+f[2]+"-n"+f[3], f[5], ns2Node(f[8]), ns2Node(f[9]), f[4])
	}
	return unreadLine(line, cells)
}

func ns2Node(address string) string {
	if address == "" {
		return ""
	}
	return "n" + address
}

// ns3Cells takes a packet's IP length, or else its payload. A frame with neither is the link's own.
func ns3Cells(line string, cells []string) []string {
	const ipv6Header = 40
	event, rest, _ := strings.Cut(line, " ")
	when, rest, _ := strings.Cut(rest, " ")
	if len(event) != 1 {
		return unreadLine(line, cells)
	}
	var link, length, src, dst string
	if m := ns3Device.FindStringSubmatch(rest[:min(len(rest), 160)]); m != nil {
		link = "n" + m[1] + "/" + cmp.Or(m[2], m[3], "0")
	}
	_, ip, _ := strings.Cut(rest, "ns3::Ipv")
	for ip != "" && !strings.HasPrefix(ip[1:], "Header") {
		_, ip, _ = strings.Cut(ip, "ns3::Ipv")
	}
	if payload, err := strconv.Atoi(numberAfter(ip, "Payload Length ")); err == nil && ip[0] == '6' {
		length = strconv.Itoa(payload + ipv6Header)
	} else if length = cmp.Or(numberAfter(ip, "length: "), numberAfter(rest, "Payload (size=")); length == "" {
		return nil
	}
	if m := ns3Ends.FindStringSubmatch(ip); m != nil {
		src, dst = m[1], m[2]
	}
	return append(cells, event, when, link, length, src, dst, cmp.Or(numberAfter(ip, " protocol "), numberAfter(ip, "Next Header ")))
}

// mahimahiLogLines reads arrivals (+), departures (-), chances to deliver (#) and drops (d).
func mahimahiLogLines(lines []string) (dialect, bool) {
	return dialect{names: []string{"time", "event", "length"}, extract: func(line string, cells []string) []string {
		switch f := strings.Fields(line); {
		case len(f) == 4 && f[1] == "d":
			return append(cells, f[0], f[1], f[3])
		case len(f) >= 3:
			return append(cells, f[:3]...)
		}
		return unreadLine(line, cells)
	}}, strings.HasPrefix(lines[0], "# mahimahi mm-link")
}

// mayBeMahimahi looks for whole milliseconds that start near zero and creep upwards.
func mayBeMahimahi(l *layout) bool {
	const fewest, latestStart, longestUsualStep = 100, 5000, 100
	if len(l.columns) != 1 || l.header != nil {
		return false
	}
	c := l.columns[0]
	if len(c.numbers) < fewest || !c.isWhole() || !slices.IsSorted(c.numbers) || c.numbers[0] < 0 || c.numbers[0] > latestStart {
		return false
	}
	rises, _ := c.moves(1)
	return rises >= rowsToJudge && !c.isRamp() && c.numbers[len(c.numbers)-1]-c.numbers[0] <= longestUsualStep*float64(len(c.numbers))
}

// asMahimahi gives way to any flag that says what the numbers are.
func asMahimahi(t *tool, p *plan) {
	const packetSize = 1500
	if p.opt.Kind != slots.Unknown || p.opt.TimeCol != "" || p.opt.ValueCol != "" || p.opt.TimeUnit != 0 {
		return
	}
	p.setNames([]string{"time"})
	*t = tool{name: "Mahimahi trace (assumed)", time: "time", timeUnit: time.Millisecond, values: []string{noColumn}, kind: slots.Events, unit: "packets",
		note: "if the numbers are a running total, pass --kind counter"}
	if factor, ok := conversion("bytes", p.opt.Unit); ok && isData(p.opt.Unit) {
		p.form.Scale = packetSize * factor
	}
}
