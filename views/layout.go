package views

import (
	"cmp"
	"slices"

	"mfq/analysis"
	"mfq/views/canvas"
)

// A plot needs about this many cells to be read.
const readableWidth, readableHeight = 44, 13

func byRank(a, b tile) int { return a.rank - b.rank }

// arrange takes panels by rank for as long as they fit, and sets them in rows. There are
// at most two rows of full height, so that a larger screen gives larger plots.
func arrange(tiles []tile, width, height int) (rows [][]tile) {
	columns, halfRows := 1, 2
	wide, tall := width >= 2*readableWidth, height >= 2*readableHeight
	if tall {
		halfRows = 4
	}
	if wide && tall {
		columns = width / (readableWidth - 2)
	} else if wide {
		columns = 2
	}
	sideBySide := func(a, b tile) bool { return wide && !a.strip && !b.strip && (!tall || a.row == b.row) }

	for _, next := range slices.SortedStableFunc(slices.Values(tiles), byRank) {
		need := 2
		if next.strip {
			need = 1
		}
		at := slices.IndexFunc(rows, func(row []tile) bool { return sideBySide(row[0], next) })
		if at >= 0 && columnsTaken(rows[at]) < columns {
			rows[at] = append(rows[at], next)
		} else if at < 0 && need <= halfRows {
			rows, halfRows = append(rows, []tile{next}), halfRows-need
		}
	}
	for _, row := range rows {
		slices.SortStableFunc(row, func(a, b tile) int { return readingOrder(a.place, b.place) })
	}
	slices.SortStableFunc(rows, func(a, b []tile) int { return readingOrder(a[0].place, b[0].place) })
	return rows
}

// columnsTaken counts a panel twice if it needs the width of two plots.
func columnsTaken(row []tile) (taken int) {
	for _, t := range row {
		taken += max(1, t.leastWidth/readableWidth)
	}
	return taken
}

// rowHeights gives a row that holds a table the table's height. The figures share the rest.
func rowHeights(c canvas.Canvas, s Scene, rows [][]tile) []int {
	heights, free, shared := make([]int, len(rows)), c.H, 0
	for i, row := range rows {
		for _, t := range row {
			if t.table != nil && len(rows) > 1 {
				heights[i] = max(heights[i], min(c.H/2, t.table(s).height(c.Theme, c.W/len(row)-4)+2))
			}
		}
		if heights[i] > 0 && len(row) > 1 {
			heights[i] = max(heights[i], min(readableHeight, c.H/len(rows)))
		}
		if free -= heights[i]; heights[i] == 0 {
			shared++
		}
	}
	for i := range heights {
		if heights[i] == 0 {
			heights[i] = (free + shared - 1) / shared
			free, shared = free-heights[i], shared-1
		}
	}
	return heights
}

// columnWidths shares a row equally, unless a panel has a least width. Then the first
// in rank takes all that the others can spare, and no less than it needs itself.
func columnWidths(row []tile, width int) []int {
	need := func(t tile) int { return cmp.Or(t.leastWidth, readableWidth) }
	widths, weights, total := make([]int, len(row)), make([]int, len(row)), 0
	uneven, first := slices.ContainsFunc(row, func(t tile) bool { return t.leastWidth > 0 }), -1
	if uneven && len(row) > 1 {
		first = slices.Index(namesOf(row), slices.MinFunc(row, byRank).name)
	}
	for i, t := range row {
		if !uneven || len(row) == 1 {
			weights[i] = 1
		} else if i != first {
			weights[i] = need(t) + width/16
		}
		total += weights[i]
	}
	if first >= 0 {
		widths[first] = max(need(row[first]), width-total)
		width -= widths[first]
	}
	for i, weight := range weights {
		if weight > 0 {
			widths[i] = width * weight / total
			width, total = width-widths[i], total-weight
		}
	}
	return widths
}

// drawView draws a view, or the one panel of it that is enlarged.
func (f *Frame) drawView(c canvas.Canvas, s Scene, name, enlarged string, headline bool) {
	if v := viewsByName[name]; v.headline != nil && headline {
		room := c.Sub(1, 0, c.W-1, c.H*2/5)
		_, c = c.CutTop(min(room.H, drawStatements(room, v.headline(s), c.H >= 30)))
	}
	tiles := tilesOf(name)
	names, rows := namesOf(tiles), arrange(tiles, c.W, c.H-1)
	order := names
	if len(slices.Concat(rows...)) > 1 {
		order = append([]string{""}, names...) // the usual layout differs from the first panel enlarged
	}
	if at := slices.Index(names, enlarged); at >= 0 {
		rows = [][]tile{{tiles[at]}}
	}
	f.NextPlot = analysis.Cycle(order, enlarged, 1)
	shown := namesOf(slices.Concat(rows...))
	if len(shown) < len(names) && headline {
		var strip canvas.Canvas
		c, strip = c.CutTop(c.H - 1)
		f.drawPanelNames(strip, names, shown)
	}

	withReadings := len(shown) == 1 && (headline || c.H > 2*readableHeight)
	for i, height := range rowHeights(c, s, rows) {
		var line, cell canvas.Canvas
		line, c = c.CutTop(height)
		for k, width := range columnWidths(rows[i], line.W) {
			cell, line = line.CutLeft(width)
			// A low strip leaves its time axis to the strip below.
			sharesX := height < readableHeight && rows[i][k].strip && i+1 < len(rows) && rows[i+1][0].strip
			f.drawPanel(cell, s, rows[i][k], withReadings, sharesX)
		}
	}
}

// drawPanelNames names the view's panels, so that those out of sight can be found.
func (f *Frame) drawPanelNames(c canvas.Canvas, names, shown []string) {
	x := c.Text(1, 0, "v", canvas.Accent) + 1
	for _, name := range names {
		ink := canvas.Muted
		if slices.Contains(shown, name) {
			ink = canvas.Strong
			if len(shown) == 1 {
				name = "‹" + name + "›"
			}
		}
		x = c.Text(x, 0, name, ink) + 2
	}
}

func (f *Frame) drawPanel(c canvas.Canvas, s Scene, t tile, withReadings, sharesX bool) {
	if t.table != nil {
		f.Spots = append(f.Spots, t.table(s).drawBoxed(c)...)
		return
	}
	figure := s.Figure(t.name)
	figure.SharesX = sharesX
	if withReadings && t.readings != nil && t.place == t.places[0] {
		readings := t.readings(s)
		if rows := readings.height(c.Theme, c.W-1); rows > 0 && c.H-rows >= readableHeight-1 {
			var below canvas.Canvas
			c, below = c.CutTop(c.H - rows)
			readings.draw(below.Sub(1, 0, c.W-1, rows))
			figure.NoLegend = true
		}
	}
	area := figure.Draw(c, f.style)
	if t.movesCursor {
		f.Spots = append(f.Spots, Spot{Area: area, Kind: CursorSpot, axis: figure.X})
	}
}
