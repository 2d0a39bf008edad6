package views

import (
	"fmt"
	"slices"

	"mfq/views/canvas"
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
	spare bool // among the first to go where rows are short
	burst int  // the rank of the burst that a click selects
	// reason replaces every cell after the first.
	reason string
}

func (t *table) add(cells ...string) { t.rows = append(t.rows, row{cells: cells}) }

// height is the rows that the table takes without its box, at a width.
func (t table) height(theme canvas.Theme, width int) int {
	h := len(t.rows) + min(1, len(t.header))
	if t.note != "" {
		h += len(theme.Wrap(t.note, width))
	}
	return h
}

// drawBoxed returns the rows that take a click.
func (t table) drawBoxed(c canvas.Canvas) (spots []Spot) {
	inner := c.Box(t.title)
	t.draw(inner.Sub(1, 0, inner.W-2, inner.H))
	for y, r := range t.fitting(inner.H).rows {
		if line := inner.Sub(0, y+1, inner.W, 1); r.burst > 0 {
			if spots = append(spots, Spot{Area: line, Kind: BurstSpot, Index: r.burst}); r.mark {
				line.Set(0, 0, '▸', canvas.Accent)
			}
		}
	}
	return spots
}

// fitting leaves out rows, the spare ones first, and says how many.
func (t table) fitting(height int) table {
	room := height - min(1, len(t.header))
	if len(t.rows) <= room || room < 2 {
		return t
	}
	t.note = fmt.Sprintf("%d more rows need more room", len(t.rows)-room+1)
	t.rows = slices.Clone(t.rows)
	for i := len(t.rows) - 1; i >= 0 && len(t.rows) >= room; i-- {
		if t.rows[i].spare {
			t.rows = slices.Delete(t.rows, i, i+1)
		}
	}
	t.rows = t.rows[:room-1]
	return t
}

// draw leaves out columns from the right where they do not fit.
func (t table) draw(c canvas.Canvas) {
	t = t.fitting(c.H)
	rows := t.rows
	if t.header != nil {
		rows = append([]row{{cells: t.header}}, rows...)
	}
	var widths []int
	indent := 0
	for _, r := range rows {
		if r.key != "" {
			indent = 3
		}
		for i, text := range r.cells {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], c.Width(text))
		}
	}
	for y, r := range rows {
		ink := canvas.Plain
		if y == 0 && t.header != nil || r.reason != "" {
			ink = canvas.Muted
		} else if r.mark {
			ink = canvas.Strong
		}
		c.Text(0, y, r.key, r.ink)
		x := indent
		for i, text := range r.cells {
			switch {
			case i == 0:
				c.Text(x, y, text, ink)
			case t.remarks && i == len(widths)-1:
				if c.W-x >= min(10, widths[i]) {
					if r.burst == 0 {
						ink = canvas.Muted
					}
					c.Text(x, y, text, ink)
				}
			case x+widths[i] <= c.W:
				c.Right(x+widths[i], y, text, ink)
			}
			x += widths[i] + 2
		}
		c.Text(indent+widths[0]+2, y, r.reason, canvas.Muted)
	}
	c.Paragraph(len(rows), t.note, canvas.Muted)
}
