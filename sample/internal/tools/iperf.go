package tools

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/table"
)

var (
	// The stream, its role after --bidir, the interval, and the amount with its prefix.
	iperfTextLine   = lazy.Compile(`\[ *(\*?\d+|SUM[^\]]*)\] ?(?:\[([TR]X)-[CS]\])? +(\d+\.\d+) *- *(\d+\.\d+) +sec +(\d+(?:\.\d+)?) ([KMGT]?)Bytes `).Needing("Bytes ")
	iperfReportLike = lazy.Compile(`\d\.\d+- *\d+\.\d+(,| +sec .*Bytes .*/sec)`) // of a report, even a damaged one
	iperf2Stream    = lazy.Compile(`\[ *(\*?\d+)\] local \S+ port (\d+) connected with \S+ port (\d+)`)
	// The two ports, the stream, the interval (two cells from version 2.2) and the bytes.
	iperfCSVLine = lazy.Compile(strings.ReplaceAll(`^"?(?:[-+]\d{4}:)?\d{14}[.\d]*~[^,;\t]*~(\d*)~[^,;\t]*~(\d*)~(-?\d+)~(\d+\.\d+)(?:-|~)(\d+\.\d+)~(\d+)~\d`,
		"~", `"?[,;\t|] ?"?`))
)

// An iperfReport is one line's account of a stream, or of the sum of all, over some seconds.
type iperfReport struct {
	stream, direction string
	isSum             bool
	start, end, bytes float64
}

// An iperfPass keeps the reports of intervals, and drops those that repeat them.
type iperfPass struct {
	sumsOnly   bool
	directions map[string]string // by stream
	echoing    bool              // the lines are the server's view of the same test
	skipNext   bool

	firstEnds       map[string]float64 // of each stream's first interval in this test
	streamsUnderWay map[string]bool
	offset, latest  float64 // tests are laid end to end
}

func iperfLines(lines []string) (table.Dialect, bool) {
	if !someMatch(lines, iperfTextLine) && !someMatch(lines, iperfCSVLine) {
		return table.Dialect{}, false
	}
	sumsOnly := !slices.ContainsFunc(lines, func(line string) bool {
		r, ok := new(iperfPass).parse(line)
		return ok && !r.isSum
	})
	return table.Dialect{Names: []string{"start", "end", "stream", "direction", "bytes"}, Begin: func() table.Extractor {
		return (&iperfPass{sumsOnly: sumsOnly, directions: map[string]string{}, firstEnds: map[string]float64{}, streamsUnderWay: map[string]bool{}}).cells
	}}, true
}

func (p *iperfPass) parse(line string) (iperfReport, bool) {
	if m := iperfCSVLine.FindStringSubmatch(line); m != nil {
		return iperfReport{m[3], iperfDirection(m[1], m[2]), m[3] == "-1", cell.ToFloat(m[4]), cell.ToFloat(m[5]), cell.ToFloat(m[6])}, true
	}
	m := iperfTextLine.FindStringSubmatch(line)
	if m == nil {
		return iperfReport{}, false
	}
	r := iperfReport{m[1], strings.ToLower(m[2]), strings.HasPrefix(m[1], "SUM"), cell.ToFloat(m[3]), cell.ToFloat(m[4]), cell.ToFloat(m[5])}
	r.bytes = math.Round(math.Ldexp(r.bytes, 10*strings.Index(" KMGT", m[6])))
	if r.direction == "" {
		r.direction = cmp.Or(p.directions[r.stream], "one-way")
	}
	return r, true
}

// iperfDirection takes the lower port to be the server's, to which iperf2 sends.
func iperfDirection(localPort, remotePort string) string {
	if local := cell.ToFloat(localPort); local > 0 && local < cell.ToFloat(remotePort) {
		return "rx"
	}
	return "tx"
}

func (p *iperfPass) cells(line string, cells []string) []string {
	r, ok := p.parse(line)
	if !ok && iperfReportLike.MatchString(line) {
		return unreadLine(line, cells)
	} else if !ok {
		p.note(line)
		return nil
	}
	repeats := p.skipNext || p.echoing || r.isSum != p.sumsOnly ||
		slices.ContainsFunc([]string{"sender", "receiver", "(omitted)"}, func(word string) bool { return strings.Contains(line, word) })
	p.skipNext = false
	if repeats {
		return nil
	}
	if r.start == 0 {
		first, seen := p.firstEnds[r.stream]
		if seen && r.end > 1.5*first || r.end <= 0 || !seen && p.streamsUnderWay[r.stream] { // the closing summary
			return nil
		}
		if seen || p.latest > 1.5*r.end {
			p.offset, p.latest = p.offset+math.Round(p.latest/r.end)*r.end, 0
			clear(p.firstEnds)
			clear(p.streamsUnderWay)
		}
		p.firstEnds[r.stream] = r.end
	}
	p.latest, p.streamsUnderWay[r.stream] = max(p.latest, r.end), true
	seconds := func(t float64) string { return strconv.FormatFloat(p.offset+t, 'f', 4, 64) }
	return append(cells, seconds(r.start), seconds(r.end), r.stream, r.direction, strconv.FormatFloat(r.bytes, 'f', 0, 64))
}

// note learns from the lines between the reports.
func (p *iperfPass) note(line string) {
	switch m := iperf2Stream.FindStringSubmatch(line); {
	case m != nil:
		p.directions[m[1]] = iperfDirection(m[2], m[3])
	case strings.Contains(line, "Server Report:"):
		p.skipNext = true
	case strings.Contains(line, "Server output:"):
		p.echoing = true
	case strings.Contains(line, "Connecting to host"):
		p.echoing = false
	}
}
