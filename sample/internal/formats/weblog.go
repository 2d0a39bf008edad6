package formats

import (
	"slices"
	"strings"
	"time"
	"unsafe"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/page"
	"mfq/sample/internal/table"
)

var (
	webLogLine = lazy.Compile(`^(\S+) \S+ .*?\[([^\]]+)\] "(.*?)" (\d{1,3}|-) (\d+|-)(?:\s|$)`).Needing(`] "`)
	webLog     = table.Dialect{Name: "web log", Names: []string{"src", "time", "request", "status", "bytes"},
		Extract: webLogCells, Cutter: webLogCutter, IsPure: true}
)

func isWebLog(s *source) bool { return table.Mostly(table.SampleOf(s.lines()), webLogLine.MatchString) }

const requestTime = "request_time"

// startTimed are the ways to end a line with a duration in Traefik and Apache, which stamp a request when it starts.
var startTimed = []struct {
	pattern *lazy.Regexp
	offer   string
}{
	{lazy.Compile(`(?:^| )(\d+[mu]s)\s*$`), table.ServiceOffer(requestTime)},
	{lazy.Compile(`^(?:"(?:[^"\\]|\\.)*" )*(\d+)\s*$`), table.ServiceOffer(requestTime+":us") + " if lines end in Apache's %D"},
}

// readWebLog always cuts out nginx's durations, as it stamps a request when it ends. The others are slow to find, and wait to be asked for.
func readWebLog(s *source) error {
	d, h := webLog, table.Hints{}
	mostHave := func(durationIn func(rest string) string) bool {
		return table.Mostly(table.SampleOf(s.lines()), func(line string) bool {
			common := webLogLine.FindStringSubmatch(line)
			return common != nil && durationIn(line[len(common[0]):]) != ""
		})
	}
	cutOut := func(durationIn func(rest string) string) {
		d.Names, d.Cutter = append(slices.Clip(d.Names), requestTime), nil
		d.Extract = func(line string, cells []string) []string {
			cells, rest := cutWebLogLine(line, cells)
			if len(cells) < webLogWidth {
				return cells
			}
			return append(cells, durationIn(rest))
		}
	}
	var offer string
	nginxTime := func(rest string) string { from, to := findNginxTime(rest); return rest[from:to] }
	if mostHave(nginxTime) {
		cutOut(nginxTime)
		d.Cutter, h.Service = webLogCutter, table.Service{Column: requestTime, Unit: time.Second, AtEnd: true}
	}
	for _, style := range startTimed {
		durationIn := func(rest string) string { return append(style.pattern.FindStringSubmatch(rest), "", "")[1] }
		if h.Service.Column == "" && mostHave(durationIn) {
			h.Service.Column, offer = requestTime, style.offer
			if s.ServiceCol != "" {
				cutOut(durationIn)
			}
		}
	}
	d.Advisor = func(l *table.Layout, opt table.Options) table.Hints {
		h := countIfSizeless(h, l, opt)
		h.Note = strings.Trim(h.Note+"; "+offer, "; ")
		return h
	}
	return s.readTable(s.text(), d)
}

// findNginxTime finds $request_time in what follows the common fields: under its name, or
// else as the first number with three decimals after quoted fields and whole numbers.
func findNginxTime(rest string) (from, to int) {
	isPlain := true
	for at := 0; at < len(rest); at++ {
		if rest[at] == ' ' {
			continue
		}
		start, isNamed := at, false
		if rest[at] == 'r' {
			for _, name := range [...]string{"rt=", "rt:", "request_time=", "request_time:"} {
				if strings.HasPrefix(rest[at:], name) {
					start, isNamed = at+len(name), true
				}
			}
		}
		isQuoted := page.ByteAt(rest, start) == '"'
		if isQuoted {
			start++
		}
		whole := cell.DigitsAt(rest, start)
		if end := start + whole + 4; whole > 0 && page.ByteAt(rest, start+whole) == '.' && cell.DigitsAt(rest, start+whole+1) == 3 {
			next := page.ByteAt(rest, end)
			if isNamed || isPlain && from == to && whole <= 5 && (next <= ' ' || next == '"') {
				from, to = start, end
			}
			if isNamed || end == len(rest) {
				break
			}
		}
		if isQuoted {
			at = page.Find(rest, start+whole, '"')
			for at < len(rest) && rest[at-1] == '\\' {
				at = page.Find(rest, at+1, '"')
			}
		} else if page.ByteAt(rest, start+whole) > ' ' {
			isPlain = false
		}
		at = page.Find(rest, at, ' ')
	}
	return from, to
}

func webLogCells(line string, cells []string) []string {
	cells, _ = cutWebLogLine(line, cells)
	return cells
}

// cutWebLogLine reads the Common Log Format, in which "-" is a reply with no body, and returns what follows it too.
func cutWebLogLine(line string, cells []string) (_ []string, rest string) {
	cells = append(cells, make([]string, webLogWidth)...)
	if webLogCutter.CutOne(line, cells) {
		rest = line[strings.Index(line, "["+cells[1]+`] "`)+len(cells[1])+len(cells[2])+len(`[] "" 200 `):]
		rest = strings.TrimPrefix(rest[max(1, cell.DigitsAt(rest, 0)):], " ")
	} else if match := webLogLine.FindStringSubmatch(line); match != nil {
		copy(cells, match[1:])
		rest = line[len(match[0]):]
	} else {
		return append(cells[:0], strings.TrimSpace(line)), ""
	}
	if size := &cells[webLogWidth-1]; strings.HasSuffix(*size, "-") {
		*size = "0"
	}
	return cells, rest
}

const webLogWidth = 5

var webLogCutter = &table.Cutter{Stops: page.Sets{page.Of(" \t\f"), page.Of(`[]"`)}, Cut: cutWebLog}

// cutWebLog finds what webLogLine would, many times faster, in a line whose
// first bracket opens the time and whose request has no quote in it.
func cutWebLog(p *page.Page, line page.Span, cells []page.Span) (ok, more bool) {
	host := p.Next(table.CellEnds, line.From)
	if host == line.From || p.Text[host] != ' ' {
		return false, false
	}
	identity := p.Next(table.CellEnds, host+1)
	opener := p.Next(table.Closers, identity)
	if identity == host+1 || p.Text[identity] != ' ' || p.Text[opener] != '[' {
		return false, false
	}
	closer := p.Next(table.Closers, opener+1)
	if closer == opener+1 || p.Word(closer)&0xffffff != ']'|' '<<8|'"'<<16 {
		return false, false
	}
	end := p.Next(table.Closers, closer+3)
	for ; p.Text[end] != '"'; end = p.Next(table.Closers, end+1) {
		if end == line.To {
			return false, false
		}
	}
	if p.Text[end+1] != ' ' || page.LeadingDigits(p.Word(end+2)^page.ZeroDigits) != 3 || p.Text[end+5] != ' ' {
		return false, false
	}
	size := page.Span{From: end + 6, To: end + 6 + uint16(page.LeadingDigits(p.Word(end+6)^page.ZeroDigits))}
	if p.Text[size.From] == '-' {
		// The page is a copy. There it reads as a number, and in the text it is not bare.
		size, p.Text[end+5], p.Text[end+6] = page.Span{From: end + 5, To: end + 7}, '0', '0'
	}
	found := [webLogWidth]page.Span{{From: line.From, To: host}, {From: opener + 1, To: closer}, {From: closer + 3, To: end}, {From: end + 2, To: end + 5}, size}
	for i := range min(len(cells), len(found)) {
		cells[i] = found[i]
	}
	if len(cells) > webLogWidth {
		at := size.To
		for p.Text[at] == ' ' && p.Text[at+1] == '"' && !cell.IsDigit(p.Text[at+2]) { // the marks pass over text faster
			end := p.Next(table.Closers, at+2)
			if p.Text[end] != '"' || p.Text[end-1] == '\\' || p.Text[end+1] != ' ' {
				break
			}
			at = end + 1
		}
		from, to := findNginxTime(unsafe.String(&p.Text[at], line.To-at))
		cells[webLogWidth] = page.Span{From: at + uint16(from), To: at + uint16(to)}
	}
	return size.To > size.From && p.Is(table.CellEnds, size.To), false
}

// countIfSizeless is for a log with no sizes, as that of Python's server is.
func countIfSizeless(h table.Hints, l *table.Layout, opt table.Options) table.Hints {
	if opt.ValueCol == "" && opt.Unit == "" && l.Named("bytes").Volume() == 0 {
		h.Values, h.Unit, h.Note = []string{table.NoColumn}, "requests", "the first rows give no sizes"
	}
	return h
}
