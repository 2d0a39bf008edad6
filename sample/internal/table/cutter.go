package table

import (
	"sync"

	"mfq/sample/internal/page"
)

// A cutter finds the cells of a dialect's ordinary lines in a page, without copying or trimming them.
type cutter struct {
	stops page.Sets
	// cut sets the first cells of a line, and reports whether it could and whether more follow.
	// A span that is empty or bare is exactly the cell that [dialect.split] gives.
	cut func(p *page.Page, line page.Span, cells []page.Span) (ok, more bool)
}

// The two sets of stops, in most cutters.
const (
	cellEnds = iota
	closers
)

func cutterOf(d dialect) *cutter {
	switch d.separator {
	case 0:
		return d.cutter
	case spaces:
		return &cutter{page.Sets{page.Of(" \t"), page.Of(`"]`)}, cutAtSpaces}
	}
	return &cutter{page.Sets{page.Of(string(d.separator)), page.Of(`"`)}, cutAtSeparator}
}

func cutAtSeparator(p *page.Page, line page.Span, cells []page.Span) (ok, more bool) {
	at, n := line.From, 0
	for ; at <= line.To; n++ {
		if n == len(cells) && p.Next(closers, at) == line.To { // no quote can be left open
			return true, true
		}
		for p.Text[at] == ' ' {
			at++
		}
		cell := page.Span{From: at}
		if p.Text[at] != '"' {
			at = p.Next(cellEnds, at)
			cell.To = at
		} else {
			at = p.Next(closers, at+1)
			inside := page.Span{From: cell.From + 1, To: at}
			for at < line.To && p.Text[at+1] == '"' { // with its quotes, the cell is not bare
				at = p.Next(closers, at+2)
				inside = page.Span{From: cell.From, To: at + 1}
			}
			if cell, at = inside, at+1; at > line.To || !p.Is(cellEnds, at) {
				return false, false
			}
		}
		if at++; n < len(cells) {
			cells[n] = cell
		}
	}
	return n >= len(cells), n > len(cells)
}

func cutAtSpaces(p *page.Page, line page.Span, cells []page.Span) (ok, more bool) {
	at := line.From
	for n := 0; ; n++ {
		for isGap(p.Text[at]) {
			at++
		}
		if at == line.To || n == len(cells) {
			return n == len(cells), at < line.To
		}
		start, closer := at, p.Text[at]
		if closer != '"' && closer != '[' {
			at = p.Next(cellEnds, at)
			cells[n] = page.Span{From: start, To: at}
			continue
		}
		if closer == '[' {
			closer = ']'
		}
		for at = p.Next(closers, at+1); p.Text[at] != closer; at = p.Next(closers, at+1) {
			if at == line.To {
				return false, false
			}
		}
		cells[n], at = page.Span{From: start + 1, To: at}, at+1
	}
}

// A spare is what cutting a line on its own needs.
type spare struct {
	page  page.Page
	line  [1]page.Span
	cells [mostColumns]page.Span
}

var spares = sync.Pool{New: func() any { return new(spare) }}

// cutOne sets cells from a line that is in no page, if it is ordinary.
func (c *cutter) cutOne(line string, cells []string) bool {
	s := spares.Get().(*spare)
	defer spares.Put(s)
	spans := s.cells[:len(cells)]
	clear(spans)
	lines, used := s.page.Load(line, &c.stops, s.line[:0], 1)
	if used == 0 || int(lines[0].To) < len(line) {
		return false
	}
	if ok, _ := c.cut(&s.page, lines[0], spans); !ok {
		return false
	}
	for i, span := range spans {
		cells[i] = line[span.From:span.To]
	}
	return true
}
