package tools

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// simulators write a row for each thing that happens to a packet.
var simulators = []tool{
	{name: "ns-3 trace", lines: linesOf(ns3Line, ns3Cells), adjust: pickEvent,
		hints: table.Hints{Time: "time", TimeUnit: time.Second, Values: []string{"length"}, Kind: slots.Events, Series: []string{"link"}}},
	{name: "ns-2 trace", lines: linesOf(ns2Line, ns2Cells), adjust: pickEvent,
		hints: table.Hints{Time: "time", TimeUnit: time.Second, Values: []string{"length"}, Kind: slots.Events, Series: []string{"link"}}},
	{name: "mm-link log", lines: mahimahiLogLines, adjust: pickEvent,
		hints: table.Hints{Time: "time", TimeUnit: time.Millisecond, Values: []string{"length"}, Kind: slots.Events}},
	{fits: mayBeMahimahi, adjust: asMahimahi},
}

var (
	ns2Line = lazy.Compile(`^[-+rdh] [\d.e+-]+ \d+ \d+ \S+ \d+ [-A-Z]{4,8} |^[srfD] [\d.]+ _\d+_ +[A-Z]{3} |^[srfd] -t [\d.]+ -Hs `)
	ns3Line = lazy.Compile(`^[-+rdt] [\d.e+-]+ (?:\S+ )?(?:/NodeList/\d|ns3::\w+Header)`)

	ns3Device = lazy.Compile(`/NodeList/(\d+)/(?:DeviceList/(\d+)|\S*\((\d+)\))?`)
	ns3Ends   = lazy.Compile(`([\da-f.:]{3,}) > ([\da-f.:]{3,})`)
)

func linesOf(pattern *lazy.Regexp, extract table.Extractor) func([]string) (table.Dialect, bool) {
	return func(lines []string) (table.Dialect, bool) {
		return table.Dialect{Names: []string{"event", "time", "link", "length", "src", "dst", "protocol"}, Extract: extract}, someMatch(lines, pattern)
	}
}

// pickEvent counts each packet once, as near to its arrival at the queue as the trace allows.
func pickEvent(h *table.Hints, l *table.Layout, _ table.Options) {
	events := []string{"+", "s", "t", "-", "r", "d", "D"}
	event := firstHeld(l, "event", events...)
	h.Where, h.Note = []string{"event=" + event}, "only event "+event
	if firstHeld(l, "link", "AGT") != "" {
		h.Where, h.Series, h.Note = append(h.Where, "link=AGT"), nil, h.Note+" of all agents"
	}
	if other := firstHeld(l, "event", events[slices.Index(events, event)+1:]...); other != "" {
		h.Note += " (--where event=" + other + " picks another)"
	}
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
	if payload, err := strconv.Atoi(cell.NumberAfter(ip, "Payload Length ")); err == nil && ip[0] == '6' {
		length = strconv.Itoa(payload + ipv6Header)
	} else if length = cmp.Or(cell.NumberAfter(ip, "length: "), cell.NumberAfter(rest, "Payload (size=")); length == "" {
		return nil
	}
	if m := ns3Ends.FindStringSubmatch(ip); m != nil {
		src, dst = m[1], m[2]
	}
	return append(cells, event, when, link, length, src, dst, cmp.Or(cell.NumberAfter(ip, " protocol "), cell.NumberAfter(ip, "Next Header ")))
}

// mahimahiLogLines reads arrivals (+), departures (-), chances to deliver (#) and drops (d).
func mahimahiLogLines(lines []string) (table.Dialect, bool) {
	return table.Dialect{Names: []string{"time", "event", "length"}, Extract: func(line string, cells []string) []string {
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
func mayBeMahimahi(l *table.Layout) bool {
	const fewest, latestStart, longestUsualStep = 100, 5000, 100
	if len(l.Columns) != 1 || l.Header != nil {
		return false
	}
	c := l.Columns[0]
	if len(c.Numbers) < fewest || !c.IsWhole() || !slices.IsSorted(c.Numbers) || c.Numbers[0] < 0 || c.Numbers[0] > latestStart {
		return false
	}
	rises, _ := c.Moves(1)
	return rises >= table.RowsToJudge && !c.IsRamp() && c.Numbers[len(c.Numbers)-1]-c.Numbers[0] <= longestUsualStep*float64(len(c.Numbers))
}

// asMahimahi gives way to any flag that says what the numbers are.
func asMahimahi(h *table.Hints, l *table.Layout, opt table.Options) {
	const packetSize = 1500
	if opt.Kind != slots.Unknown || opt.TimeCol != "" || opt.ValueCol != "" || opt.TimeUnit != 0 {
		return
	}
	*h = table.Hints{Name: "Mahimahi trace (assumed)", Names: []string{"time"}, Time: "time", TimeUnit: time.Millisecond, Values: []string{table.NoColumn},
		Kind: slots.Events, Unit: "packets", Note: "if the numbers are a running total, pass --kind counter"}
	if factor, ok := cell.Conversion("bytes", opt.Unit); ok && cell.IsData(opt.Unit) {
		h.PerRow = packetSize * factor
	}
}
