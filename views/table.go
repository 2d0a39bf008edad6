package views

import (
	"slices"

	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// drawTable draws a table in a box, where it scrolls under its header. It starts with the selected burst in sight.
func (f *Frame) drawTable(box canvas.Canvas, t document.Table) {
	c := box.Box(t.Title)
	if t.Header != nil && box.H < len(t.Rows)+3 {
		t.Rows = slices.Concat(slices.DeleteFunc(slices.Clone(t.Rows), func(r document.Row) bool { return r.Minor }),
			slices.DeleteFunc(slices.Clone(t.Rows), func(r document.Row) bool { return !r.Minor }))
	}
	lines := t.Render(c.Theme, c.W-2, len(f.shown) == 1)
	if slices.ContainsFunc(lines, func(line document.Line) bool { return line.Cut }) {
		box.Text(box.Right(box.W-2, box.H-1, " v enlarges ", canvas.Muted)+1, box.H-1, "v", canvas.Accent)
	}
	if t.Header != nil {
		document.Paste(c.Sub(1, 0, c.W-2, 1), lines)
		lines, c = lines[1:], c.Sub(0, 1, c.W, c.H)
	}
	start, last := 0, max(0, len(lines)-c.H)
	for i, line := range lines {
		if line.Mark && line.Burst > 0 {
			start = max(0, min(last, i+2-c.H))
		}
	}
	f.LeastScroll, f.MostScroll = min(f.LeastScroll, -start), max(f.MostScroll, last-start)
	first := max(0, min(last, start+f.scroll))
	drawScrollbar(box, first, c.H, len(lines), "PgUp PgDn ")
	lines = lines[first:min(len(lines), first+c.H)]
	document.Paste(c.Sub(1, 0, c.W-2, c.H), lines)
	for y, line := range lines {
		if line.Burst == 0 {
			continue
		}
		area := c.Sub(0, y, c.W, 1)
		f.Spots = append(f.Spots, Spot{Area: area, Kind: BurstSpot, Index: line.Burst})
		if line.Mark {
			highlight(area, y == 0 || !lines[y-1].Mark)
		}
	}
	f.Spots = append(f.Spots, Spot{Area: box, Kind: TableSpot})
}
