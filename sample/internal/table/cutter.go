package table

import (
	"sync"

	"mfq/sample/internal/page"
)

// A Cutter finds the cells of a dialect's ordinary lines in a page, without copying or trimming them.
type Cutter struct {
	Stops page.Sets
	// Cut sets the first cells of a line, and reports whether it could and whether more follow.
	// A span that is empty or bare is exactly the cell that [Dialect.Split] gives.
	Cut func(p *page.Page, line page.Span, cells []page.Span) (ok, more bool)
}

// The two sets of stops, in most cutters.
const (
	CellEnds = iota
	Closers
)

func cutterOf(d Dialect) *Cutter {
	switch d.Separator {
	case 0:
		return d.Cutter
	case Spaces:
		return &Cutter{page.Sets{page.Of(" \t"), page.Of(`"]`)}, cutAtSpaces}
	}
	return &Cutter{page.Sets{page.Of(string(d.Separator)), page.Of(`"`)}, cutAtSeparator}
}

func cutAtSeparator(p *page.Page, line page.Span, cells []page.Span) (ok, more bool) {
	at, n := line.From, 0
	for ; at <= line.To; n++ {
		if n == len(cells) && p.Next(Closers, at) == line.To { // no quote can be left open
			return true, true
		}
		for p.Text[at] == ' ' {
			at++
		}
		cell := page.Span{From: at}
		if p.Text[at] != '"' {
			at = p.Next(CellEnds, at)
			cell.To = at
		} else {
			at = p.Next(Closers, at+1)
			inside := page.Span{From: cell.From + 1, To: at}
			for at < line.To && p.Text[at+1] == '"' { // with its quotes, the cell is not bare
				at = p.Next(Closers, at+2)
				inside = page.Span{From: cell.From, To: at + 1}
			}
			cell, at = inside, at+1
			if at > line.To || !p.Is(CellEnds, at) {
				return false, false
			}
		}
		at++
		if n < len(cells) {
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
			at = p.Next(CellEnds, at)
			cells[n] = page.Span{From: start, To: at}
			continue
		}
		if closer == '[' {
			closer = ']'
		}
		for at = p.Next(Closers, at+1); p.Text[at] != closer; at = p.Next(Closers, at+1) {
			if at == line.To {
				return false, false
			}
		}
		cells[n], at = page.Span{From: start + 1, To: at}, at+1
	}
}

// A lineScratch is the memory that cutting a line on its own needs.
type lineScratch struct {
	page  page.Page
	line  [1]page.Span
	cells [MostColumns]page.Span
}

var scratchPool = sync.Pool{New: func() any { return new(lineScratch) }}

// CutOne sets cells from a line that is in no page, if it is ordinary.
func (c *Cutter) CutOne(line string, cells []string) bool {
	s := scratchPool.Get().(*lineScratch)
	defer scratchPool.Put(s)
	spans := s.cells[:len(cells)]
	clear(spans)
	lines, used := s.page.Load(line, &c.Stops, s.line[:0], 1)
	if used == 0 || int(lines[0].To) < len(line) {
		return false
	}
	if ok, _ := c.Cut(&s.page, lines[0], spans); !ok {
		return false
	}
	for i, span := range spans {
		cells[i] = line[span.From:span.To]
	}
	return true
}
