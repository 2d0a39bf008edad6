package formats

import (
	"strings"
	"unsafe"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/page"
	"mfq/sample/internal/table"
)

// A lineTemplate is the text between the values of some lines of JSON, as a tree that
// forks where they differ. A line that follows it with valid values is valid, and
// is cut into cells in one pass.
type lineTemplate struct {
	text        page.Literal  // before a value, or after the last
	column      int           // of that value, or -1
	next, other *lineTemplate // next is nil at the end of a line; other is tried if this fails
}

// The stops of a template's cutter.
const (
	notDigits = iota
	inString
)

const controls = "\x00\x01\x02\x03\x04\x05\x06\a\b\t\v\f\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1b\x1c\x1d\x1e\x1f"

// templateCutter returns a cutter for lines like the valid ones, given the column of each path.
func templateCutter(lines []string, place map[string]int) *table.Cutter {
	const mostLayouts = 64
	var root *lineTemplate
	c := &table.Cutter{Stops: page.Sets{page.AllBut("0123456789"), page.Of(`"\` + controls)}, Cut: root.cut}
	cells, layouts := make([]string, len(place)), 0
	for _, line := range lines {
		if layouts == mostLayouts || c.CutOne(line, cells) {
			continue
		}
		var paths []string
		if !jsondoc.EachLeaf(line, func(path, _ string) { paths = append(paths, path) }) {
			continue
		}
		layouts++
		texts, link := textsBetweenValues(line), &root
		if len(texts) != len(paths)+1 { // some path is too long to follow
			continue
		}
		for i, text := range texts {
			for *link != nil && ((*link).text.Text != text || (*link).next == nil || i == len(paths)) {
				link = &(*link).other
			}
			if *link == nil {
				*link = &lineTemplate{text: page.LiteralOf(text), column: -1}
			}
			if i < len(paths) {
				if column, known := place[paths[i]]; known {
					(*link).column = column
				}
				link = &(*link).next
			}
		}
		c.Cut = root.cut
	}
	return c
}

func textsBetweenValues(valid string) (texts []string) {
	start := 0
	for i := 0; i < len(valid); {
		end := endOfValue(valid, i)
		if end < 0 {
			i++
			continue
		}
		if isKey := strings.HasPrefix(strings.TrimLeft(valid[end:], " \t"), ":"); !isKey {
			texts, start = append(texts, valid[start:i]), end
		}
		i = end
	}
	return append(texts, valid[start:])
}

// cut finds the cells that EachLeaf would, if the line follows the template. A string
// with an escape in it keeps its quotes.
func (o *lineTemplate) cut(p *page.Page, line page.Span, cells []page.Span) (ok, more bool) {
	for at := line.From; o != nil; {
		if !p.Starts(at, &o.text) || !p.GoesOn(at, &o.text) {
			o = o.other
			continue
		}
		start := at + uint16(len(o.text.Text))
		if o.next == nil {
			if start == line.To {
				return true, false
			}
			o = o.other
			continue
		}
		var text page.Span
		var end uint16
		if first := p.Text[start]; first == '"' {
			end = p.Next(inString, start+1) + 1
			text, ok = page.Span{From: start + 1, To: end - 1}, p.Text[end-1] == '"'
		} else {
			end = p.Next(notDigits, start)
			ok = end > start && (first != '0' || end == start+1)
			if p.Text[end] == '.' && cell.IsDigit(p.Text[end+1]) {
				end = p.Next(notDigits, end+1)
			}
			text, ok = page.Span{From: start, To: end}, ok && p.Text[end]|0x20 != 'e'
		}
		if !ok {
			if text, end = unusualValue(p, start, line.To); end == 0 {
				o = o.other
				continue
			}
		}
		if uint(o.column) < uint(len(cells)) {
			cells[o.column] = text
		}
		at, o = end, o.next
	}
	return false, false
}

func unusualValue(p *page.Page, start, lineEnd uint16) (cell page.Span, end uint16) {
	length := endOfValue(unsafe.String(&p.Text[start], lineEnd-start), 0)
	if length < 0 {
		return cell, 0
	}
	return page.Span{From: start, To: start + uint16(length)}, start + uint16(length)
}

// endOfValue passes over a valid string, number, true, false or null, or returns -1.
func endOfValue(line string, start int) int {
	i := start
	switch c := page.ByteAt(line, i); {
	case c == '"':
		for i++; i < len(line) && line[i] != '"'; i++ {
			switch c := page.ByteAt(line, i+1); {
			case line[i] < ' ':
				return -1
			case line[i] != '\\':
			case strings.IndexByte(`"\/bfnrt`, c) >= 0 || c == 'u' && i+6 <= len(line) && strings.Trim(line[i+2:i+6], "0123456789abcdefABCDEF") == "":
				i++
			default:
				return -1
			}
		}
		if i == len(line) {
			return -1
		}
		return i + 1
	case c > '9':
		for _, word := range [...]string{"null", "true", "false"} {
			if strings.HasPrefix(line[i:], word) {
				return i + len(word)
			}
		}
	case c == '-':
		i++
	}
	whole := cell.DigitsAt(line, i)
	if whole == 0 || whole > 1 && line[i] == '0' {
		return -1
	}
	if i += whole; page.ByteAt(line, i) == '.' && cell.IsDigit(page.ByteAt(line, i+1)) {
		i += 1 + cell.DigitsAt(line, i+1)
	}
	return i + cell.ExponentAt(line, i)
}
