package views

import (
	"fmt"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"
	grid "charm.land/lipgloss/v2/table"

	"mfq/views/canvas"
	"mfq/views/internal/memo"
)

// A table is columns of text. The first is set left, the last too if the table has
// a remark column, and the others right.
type table struct {
	title   string
	header  []string
	rows    []row
	remarks bool
	note    string
}

type row struct {
	cells []string
	key   string // a legend sample before the first cell
	ink   canvas.Ink
	mark  bool // the row to look at
	spare bool // set after the others on the screen
	burst int  // the rank of the burst that a click selects
	// reason replaces every cell after the first.
	reason string
}

func (t *table) add(cells ...string) { t.rows = append(t.rows, row{cells: cells}) }

// A tableLine is one rendered line. A row may take several.
type tableLine struct {
	text  string
	burst int
	mark  bool
	cut   bool
}

const (
	columnGap = 2
	// A remark with less room than this goes under its row.
	leastRemarkWidth = 24
)

type tableKey struct {
	textKey
	whole bool
}

var tables memo.Cache[tableKey, []tableLine]

// render lays the table out. Columns that do not fit go on in a second block. Remarks
// are wrapped if they are wanted whole, and otherwise cut.
func (t table) render(theme canvas.Theme, width int, whole bool) []tableLine {
	return tables.Get(tableKey{textKey{theme, width, fmt.Sprintf("%#v", t)}, whole}, func() (lines []tableLine) {
		rows := t.rows
		if t.header != nil {
			rows = append([]row{{cells: t.header}}, rows...)
		}
		widths, indent := t.columns(theme, rows)
		for from := 1; from <= len(widths); {
			to, used := from, indent+widths[0]
			for ; to < len(widths) && (to == from || used+columnGap+widths[to] <= width); to++ {
				used += columnGap + widths[to]
			}
			b := block{t, theme, rows, widths, indent, from, to}
			if lines = append(lines, b.lines(width, whole)...); to == len(widths) {
				break
			}
			lines, from = append(lines, tableLine{}), to
			rows = slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return strings.Join(r.cells[min(to, len(r.cells)):], "") == "" })
		}
		if t.note != "" {
			for _, line := range theme.Wrap(t.note, width) {
				lines = append(lines, tableLine{text: inked(theme, canvas.Muted, line)})
			}
		}
		return lines
	})
}

// columns measures all but the remarks, and the room for legend samples.
func (t table) columns(theme canvas.Theme, rows []row) (widths []int, indent int) {
	for _, r := range rows {
		if r.key != "" {
			indent = max(indent, 3, theme.Width(r.key)+1)
		}
		for i, text := range r.cells {
			if i == len(widths) {
				widths = append(widths, 1)
			}
			widths[i] = max(widths[i], theme.Width(text))
		}
	}
	if t.remarks && len(widths) > 1 {
		widths = widths[:len(widths)-1]
	}
	return widths, indent
}

// A block is a table's first column, with those from one index to before another.
type block struct {
	table
	theme            canvas.Theme
	all              []row // with the header
	widths           []int
	indent, from, to int
}

func (b block) inkOf(i int) canvas.Ink {
	switch {
	case i == 0 && b.header != nil, b.all[i].reason != "":
		return canvas.Muted
	case b.all[i].mark:
		return canvas.Strong
	}
	return canvas.Plain
}

// aligned is one line for each row, as yet without inks.
func (b block) aligned() []string {
	g := grid.New().BorderTop(false).BorderBottom(false).BorderLeft(false).BorderRight(false).BorderColumn(false).Wrap(false)
	for _, r := range b.all {
		cells := make([]string, 1+b.to-b.from)
		for i, text := range r.cells {
			if i == 0 {
				cells[0] = b.theme.Printable(text)
			} else if i >= b.from && i < b.to && r.reason == "" {
				cells[1+i-b.from] = b.theme.Printable(text)
			}
		}
		g.Row(cells...)
	}
	styles := []lipgloss.Style{lipgloss.NewStyle().Width(b.widths[0])}
	for _, width := range b.widths[b.from:b.to] {
		styles = append(styles, lipgloss.NewStyle().Width(columnGap+width).Align(lipgloss.Right))
	}
	lines := strings.Split(g.StyleFunc(func(_, column int) lipgloss.Style { return styles[column] }).Render(), "\n")
	return append(lines, make([]string, max(0, len(b.all)-len(lines)))...)
}

// lines adds what spans columns, which Lip Gloss's table cannot hold: reasons and remarks.
func (b block) lines(width int, whole bool) (lines []tableLine) {
	theme, aligned := b.theme, b.aligned()
	for i, r := range b.all {
		text, remark, remarkInk := aligned[i], "", canvas.Muted
		if r.reason != "" {
			text, remark = theme.Printable(r.cells[0]), r.reason
			text += strings.Repeat(" ", b.widths[0]-theme.Width(text))
		} else if b.remarks && b.to == len(b.widths) && len(r.cells) > b.to {
			remark = r.cells[b.to]
		}
		if r.burst > 0 {
			remarkInk = b.inkOf(i)
		}
		at := b.indent + theme.Width(text) + columnGap
		line := tableLine{text: theme.Style(b.inkOf(i)).Render(text), burst: r.burst, mark: r.mark}
		if b.indent > 0 {
			line.text = inked(theme, r.ink, r.key) + strings.Repeat(" ", b.indent-theme.Width(r.key)) + line.text
		}
		parts := []string{remark}
		switch room := width - at; {
		case remark == "", theme.Width(remark) <= room:
		case !whole && !(r.mark && r.burst > 0):
			if parts[0], line.cut = theme.Shorten(remark, room), true; room < 10 {
				parts[0] = ""
			}
		case room >= leastRemarkWidth:
			parts = theme.Wrap(remark, room)
		default:
			at = b.indent + columnGap
			parts = append([]string{""}, theme.Wrap(remark, width-at)...)
		}
		for _, part := range parts {
			if part != "" {
				line.text += strings.Repeat(" ", columnGap) + inked(theme, remarkInk, part)
			}
			lines = append(lines, line)
			line.text = strings.Repeat(" ", at-columnGap)
		}
	}
	return lines
}

func paste(c canvas.Canvas, lines []tableLine) {
	for y, line := range lines[:min(len(lines), c.H)] {
		c.Paste(0, y, line.text)
	}
}

// drawTable draws a table in a box, where it scrolls under its header. It starts with the selected burst in sight.
func (f *Frame) drawTable(box canvas.Canvas, t table) {
	c := box.Box(t.title)
	if t.header != nil && box.H < len(t.rows)+3 {
		t.rows = slices.Concat(slices.DeleteFunc(slices.Clone(t.rows), func(r row) bool { return r.spare }),
			slices.DeleteFunc(slices.Clone(t.rows), func(r row) bool { return !r.spare }))
	}
	lines := t.render(c.Theme, c.W-2, len(f.shown) == 1)
	if slices.ContainsFunc(lines, func(line tableLine) bool { return line.cut }) {
		box.Text(box.Right(box.W-2, box.H-1, " v enlarges ", canvas.Muted)+1, box.H-1, "v", canvas.Accent)
	}
	if t.header != nil {
		paste(c.Sub(1, 0, c.W-2, 1), lines)
		lines, c = lines[1:], c.Sub(0, 1, c.W, c.H)
	}
	start, last := 0, max(0, len(lines)-c.H)
	for i, line := range lines {
		if line.mark && line.burst > 0 {
			start = max(0, min(last, i+2-c.H))
		}
	}
	f.LeastScroll, f.MostScroll = min(f.LeastScroll, -start), max(f.MostScroll, last-start)
	first := max(0, min(last, start+f.scroll))
	drawScrollbar(box, first, c.H, len(lines), "PgUp PgDn ")
	lines = lines[first:min(len(lines), first+c.H)]
	paste(c.Sub(1, 0, c.W-2, c.H), lines)
	for y, line := range lines {
		if line.burst == 0 {
			continue
		}
		area := c.Sub(0, y, c.W, 1)
		f.Spots = append(f.Spots, Spot{Area: area, Kind: BurstSpot, Index: line.burst})
		if line.mark {
			highlight(area, y == 0 || !lines[y-1].mark)
		}
	}
	f.Spots = append(f.Spots, Spot{Area: box, Kind: TableSpot})
}
