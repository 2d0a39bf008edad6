package formats

import (
	"slices"
	"strings"
	"time"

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

const (
	requestTime = "request_time"
	quotedField = `"(?:[^"\\]|\\.)*" `
)

// requestTimes are the usual ways to log a duration after the common fields. nginx stamps a
// request when it ends, and Traefik and Apache when it starts.
var requestTimes = []struct {
	pattern *lazy.Regexp
	service table.Service
	offer   string
}{
	{lazy.Compile(`^(?:` + quotedField + `|[^" ]\S* )*?(?:rt|request_time)[=:]"?(\d+\.\d{3})\b`), table.Service{Unit: time.Second, AtEnd: true}, table.ServiceOffer(requestTime)},
	{lazy.Compile(`^(?:` + quotedField + `|\d+ )*?"?(\d{1,5}\.\d{3})"?(?:\s|$)`), table.Service{Unit: time.Second, AtEnd: true}, table.ServiceOffer(requestTime)},
	{lazy.Compile(`(?:^| )(\d+[mu]s)\s*$`), table.Service{}, table.ServiceOffer(requestTime)},
	{lazy.Compile(`^(?:` + quotedField + `)*(\d+)\s*$`), table.Service{}, table.ServiceOffer(requestTime+":us") + " if lines end in Apache's %D"},
}

// readWebLog cuts out a request's duration only if it is asked for, as that is slow.
func readWebLog(s *source) error {
	d := webLog
	d.Advisor = func(l *table.Layout, opt table.Options) table.Hints { return countIfSizeless(table.Hints{}, l, opt) }
	for _, style := range requestTimes {
		durationIn := func(line string) string {
			if common := webLogLine.FindStringSubmatch(line); common != nil {
				if match := style.pattern.FindStringSubmatch(line[len(common[0]):]); match != nil {
					return match[1]
				}
			}
			return ""
		}
		if !table.Mostly(table.SampleOf(s.lines()), func(line string) bool { return durationIn(line) != "" }) {
			continue
		}
		d.Advisor = func(l *table.Layout, opt table.Options) table.Hints {
			h := countIfSizeless(table.Hints{}, l, opt)
			h.Service, h.Note = style.service, strings.TrimPrefix(h.Note+"; "+style.offer, "; ")
			h.Service.Column = requestTime
			return h
		}
		if s.ServiceCol != "" {
			d.Names, d.Cutter = append(slices.Clip(d.Names), requestTime), nil
			d.Extract = func(line string, cells []string) []string {
				if cells = webLogCells(line, cells); len(cells) < webLogWidth {
					return cells
				}
				return append(cells, durationIn(line))
			}
		}
		break
	}
	return s.readTable(s.text(), d)
}

// webLogCells reads the Common Log Format, in which "-" is a reply with no body.
func webLogCells(line string, cells []string) []string {
	cells = append(cells, make([]string, webLogWidth)...)
	if !webLogCutter.CutOne(line, cells) {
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
	return size.To > size.From && p.Is(table.CellEnds, size.To), false
}

// countIfSizeless is for a log with no sizes, as that of Python's server is.
func countIfSizeless(h table.Hints, l *table.Layout, opt table.Options) table.Hints {
	if opt.ValueCol == "" && opt.Unit == "" && l.Named("bytes").Volume() == 0 {
		h.Values, h.Unit, h.Note = []string{table.NoColumn}, "requests", "the first rows give no sizes"
	}
	return h
}
