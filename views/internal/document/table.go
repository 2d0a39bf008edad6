package document

import (
	"fmt"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"mfq/views/canvas"
	"mfq/views/internal/memo"
)

// A Line is one rendered line. A row may take several.
type Line struct {
	Text  string
	Burst int
	Mark  bool
	Cut   bool
}

const (
	columnGap = 2
	// A remark with less room than this goes under its row.
	leastRemarkWidth = 24
)

type tableKey struct {
	theme canvas.Theme
	width int
	text  string
	whole bool
}

var tables memo.Cache[tableKey, []Line]

// Render lays the table out. Columns that do not fit go on in a second block. Remarks
// are wrapped if they are wanted whole, and otherwise cut.
func (t Table) Render(theme canvas.Theme, width int, whole bool) []Line {
	return tables.Get(tableKey{theme, width, fmt.Sprintf("%#v", t), whole}, func() (lines []Line) {
		rows := t.Rows
		if t.Header != nil {
			rows = append([]Row{{Cells: t.Header}}, rows...)
		}
		widths, indent := t.columns(theme, rows)
		for from := 1; from <= len(widths); {
			to, used := from, indent+widths[0]
			for ; to < len(widths) && (to == from || used+columnGap+widths[to] <= width); to++ {
				used += columnGap + widths[to]
			}
			b := columnGroup{t, theme, rows, widths, indent, from, to}
			lines = append(lines, b.lines(width, whole)...)
			if to == len(widths) {
				break
			}
			lines, from = append(lines, Line{}), to
			rows = slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return strings.Join(r.Cells[min(to, len(r.Cells)):], "") == "" })
		}
		for _, text := range t.Text {
			indent := strings.Repeat(" ", len(text)-len(strings.TrimLeft(text, " ")))
			if theme.Width(text) <= width {
				lines = append(lines, Line{Text: Inked(theme, canvas.Plain, text)})
				continue
			}
			for _, line := range theme.Wrap(text, width-len(indent)-hang) {
				lines, indent = append(lines, Line{Text: Inked(theme, canvas.Plain, indent+line)}), strings.Repeat(" ", len(text)-len(strings.TrimLeft(text, " "))+hang)
			}
		}
		if t.Note != "" {
			for _, line := range theme.Wrap(t.Note, width) {
				lines = append(lines, Line{Text: Inked(theme, canvas.Muted, line)})
			}
		}
		return lines
	})
}

// columns measures all but the remarks, and the room for legend samples.
func (t Table) columns(theme canvas.Theme, rows []Row) (widths []int, indent int) {
	for _, r := range rows {
		if r.Key != "" {
			indent = max(indent, 3, theme.Width(r.Key)+1)
		}
		for i, text := range r.Cells {
			if i == len(widths) {
				widths = append(widths, 1)
			}
			widths[i] = max(widths[i], theme.Width(text))
		}
	}
	if t.Remarks && len(widths) > 1 {
		widths = widths[:len(widths)-1]
	}
	return widths, indent
}

// A columnGroup is a table's first column, with those from one index to before another.
type columnGroup struct {
	Table
	theme            canvas.Theme
	all              []Row // with the header
	widths           []int
	indent, from, to int
}

func (b columnGroup) inkOf(i int) canvas.Ink {
	switch {
	case i == 0 && b.Header != nil, b.all[i].Reason != "":
		return canvas.Muted
	case b.all[i].Mark:
		return canvas.Strong
	}
	return canvas.Plain
}

// aligned is a row's cells in their columns, as yet without inks. A reason stands in for all but the first.
func (b columnGroup) aligned(r Row) string {
	cell := func(i int) string {
		if i >= len(r.Cells) {
			return ""
		}
		return b.theme.Printable(r.Cells[i])
	}
	text := lipgloss.PlaceHorizontal(b.widths[0], lipgloss.Left, cell(0))
	for i := b.from; i < b.to && r.Reason == ""; i++ {
		text += lipgloss.PlaceHorizontal(columnGap+b.widths[i], lipgloss.Right, cell(i))
	}
	return text
}

// lines adds what spans columns: reasons and remarks.
func (b columnGroup) lines(width int, whole bool) (lines []Line) {
	theme := b.theme
	for i, r := range b.all {
		text, remark, remarkInk := b.aligned(r), "", canvas.Muted
		if r.Reason != "" {
			remark = r.Reason
		} else if b.Remarks && b.to == len(b.widths) && len(r.Cells) > b.to {
			remark = r.Cells[b.to]
		}
		if r.Burst > 0 {
			remarkInk = b.inkOf(i)
		}
		at := b.indent + theme.Width(text) + columnGap
		line := Line{Text: theme.Style(b.inkOf(i)).Render(text), Burst: r.Burst, Mark: r.Mark}
		if b.indent > 0 {
			line.Text = Inked(theme, r.Ink, r.Key) + strings.Repeat(" ", b.indent-theme.Width(r.Key)) + line.Text
		}
		parts := []string{remark}
		switch room := width - at; {
		case remark == "", theme.Width(remark) <= room:
		case !whole && !(r.Mark && r.Burst > 0):
			parts[0], line.Cut = theme.Shorten(remark, room), true
			if room < 10 {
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
				line.Text += strings.Repeat(" ", columnGap) + Inked(theme, remarkInk, part)
			}
			lines = append(lines, line)
			line.Text = strings.Repeat(" ", at-columnGap)
		}
	}
	return lines
}

// Paste draws as many of the lines as fit.
func Paste(c canvas.Canvas, lines []Line) {
	for y, line := range lines[:min(len(lines), c.H)] {
		c.Paste(0, y, line.Text)
	}
}

// Inked is one line of text in an ink, ready to be joined or pasted.
func Inked(theme canvas.Theme, ink canvas.Ink, text string) string {
	return theme.Style(ink).Render(theme.Printable(text))
}
