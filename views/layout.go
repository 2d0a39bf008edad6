package views

import (
	"cmp"
	"slices"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
	"mfq/views/plot"
)

// A plot needs about this many cells to be read; one beside the main plot can do with fewer.
const (
	readableWidth, readableHeight = 44, 13
	sideWidth, sideHeight         = 38, 11
	tableWidth, leastTableHeight  = 52, 8
)

// mainHeight is the least rows of a view's main plot: 60% of the terminal's.
func mainHeight(terminal int) int { return (terminal*3 + 4) / 5 }

// An arrangement has the main plot at the top left, a column beside it and a row below both.
type arrangement struct {
	// main is one panel, or strips over one time axis.
	main, side, below []tile
	sideWidth         int
}

func (t tile) width() int {
	if t.table != nil {
		return cmp.Or(t.leastWidth, tableWidth)
	}
	return cmp.Or(t.leastWidth, sideWidth)
}

// arrange takes panels by rank for as long as they fit; slack is the rows that the main plot
// can give up. Tables go below it, with the figures of their row. The other figures go beside
// it, as do tables that have no room below.
func arrange(tiles []tile, width, height, slack int) (a arrangement) {
	tiles = slices.SortedStableFunc(slices.Values(tiles), func(a, b tile) int { return a.rank - b.rank })
	a.main = []tile{tiles[0]}
	free := width
	for _, t := range tiles[1:] {
		byTable := t.figure != nil && slices.ContainsFunc(tiles, func(other tile) bool { return other.table != nil && other.row == t.row })
		switch {
		case t.extra:
		case t.strip:
			a.main = append(a.main, t)
		case t.table != nil && slack >= leastTableHeight, byTable && slack >= sideHeight:
			if a.below == nil || t.width() <= free {
				a.below, free = append(a.below, t), free-t.width()
			}
		case !byTable && !tiles[0].strip && width >= 2*readableWidth && t.width() <= width-sideWidth:
			if (len(a.side)+1)*sideHeight <= height-min(1, len(a.below))*slack {
				a.side, a.sideWidth = append(a.side, t), max(a.sideWidth, t.width(), width*3/8)
			}
		}
	}
	return a
}

// drawHeadline returns the rows that it took. It has the long forms only if the main plot can spare the rows.
func (f *Frame) drawHeadline(c canvas.Canvas, statements document.Statements) int {
	room, roomy := c.Sub(1, 0, c.W-1, c.H/2), c.H >= 30
	if roomy && statements.Draw(room, true) > c.H-f.mainHeight {
		roomy = false
	}
	for i, s := range statements {
		if (roomy || !s.Minor) && !s.InDetails && s.More == "" && statements.IsCut(i, room, roomy) {
			statements[i].More, f.Cut = "?: more", append(f.Cut, s.Long)
		}
	}
	room.Clear()
	return min(room.H, statements.Draw(room, roomy))
}

// drawView draws a view, or the one panel of it that is enlarged.
func (f *Frame) drawView(c canvas.Canvas, s Scene, name, enlarged string, headline bool) {
	if !s.HasTraffic() && name != "watch" {
		name = "overview"
	}
	if name == "watch" {
		f.drawWatch(c, s)
		return
	}
	s.small = c.W < 2*readableWidth
	f.SpareCurve = s.spareCurve()
	crowded := false // the headline leaves the plot too little, so it gives way to an enlarged one
	v := viewsByName[name]
	live := s.showsLive(name, enlarged, c)
	if live {
		v = viewsByName["overview"]
	}
	if v.headline != nil && headline {
		rows := f.drawHeadline(c, v.headline(s.Result))
		crowded = c.H-rows < f.mainHeight
		if crowded && enlarged != "" && s.Course == nil {
			c.Clear()
		} else {
			_, c = c.CutTop(rows)
		}
	}
	tiles, slack := s.bearingTiles(name, enlarged), c.H-f.mainHeight
	if at := slices.Index(namesOf(tiles), "growth"); at >= 0 && s.leadsWithGrowth(name) {
		tiles[at].rank = 0
	}
	a := arrange(tiles, c.W, c.H, slack)
	if name == "overview" && s.Course != nil {
		a, crowded = courseArrangement(tiles, c.W), false
	}
	if live {
		a, slack = liveArrangement(tiles, c.W, c.H)
	}
	f.panels = namesOf(tiles)
	order := f.panels
	if crowded || s.leadsWithGrowth(name) || len(a.main)+len(a.side)+len(a.below) > 1 {
		order = append([]string{""}, order...) // the usual layout differs from the first panel enlarged
	}
	if at := slices.Index(f.panels, enlarged); at >= 0 {
		a = arrangement{main: tiles[at : at+1]}
	}
	f.NextPlot, f.shown = analysis.Cycle(order, enlarged, 1), namesOf(slices.Concat(a.main, a.side, a.below))

	c = f.drawBelow(c, s, a.below, slack)
	main, side := c.CutLeft(c.W - a.sideWidth)
	f.drawColumn(main, s, a.main)
	f.drawColumn(side, s, a.side)
}

// drawBelow draws a row of at most slack rows at the foot of c, and returns what is above it.
// The first panel has the width that the others do not need.
func (f *Frame) drawBelow(c canvas.Canvas, s Scene, row []tile, slack int) canvas.Canvas {
	widths, tables, height := make([]int, len(row)), make([]document.Table, len(row)), 0
	for i, left := len(row)-1, c.W; i >= 0; i-- {
		widths[i] = left
		if i > 0 {
			widths[i] = max(row[i].width(), min(c.W/(len(row)+1), left-i*row[0].width()))
		}
		left -= widths[i]
		if row[i].table == nil {
			height = slack
			continue
		}
		tables[i] = row[i].table(s)
		height = max(height, min(slack, len(tables[i].Render(c.Theme, widths[i]-4, false))+2))
	}
	above, line := c.CutTop(c.H - height)
	for i, t := range row {
		var cell canvas.Canvas
		cell, line = line.CutLeft(widths[i])
		if t.table != nil {
			f.drawTable(cell, tables[i])
		} else {
			f.drawFigure(cell, s, t, false)
		}
	}
	return above
}

// drawColumn shares the height equally, but a short table leaves the rest to the panels under it.
func (f *Frame) drawColumn(c canvas.Canvas, s Scene, column []tile) {
	for i, t := range column {
		var cell canvas.Canvas
		left := len(column) - i
		height := (c.H + left - 1) / left
		if t.table == nil {
			cell, c = c.CutTop(height)
			f.drawFigure(cell, s, t, left > 1 && column[i+1].strip) // a strip leaves its time axis to the one below
			continue
		}
		content := t.table(s)
		if left > 1 {
			height = min(height, len(content.Render(c.Theme, c.W-4, false))+2)
		}
		cell, c = c.CutTop(height)
		f.drawTable(cell, content)
	}
}

func (f *Frame) drawFigure(c canvas.Canvas, s Scene, t tile, sharesX bool) {
	figure := s.Figure(t.name)
	figure.SharesX = sharesX
	if len(f.shown) == 1 && t.readings != nil && s.Family == nil && t.place == t.places[0] {
		readings := t.readings(s)
		// Readings stand in for the legend, so every curve needs its row. The note can wait for a larger screen.
		lines := readings.Render(c.Theme, c.W-1, false)
		if rows := min(len(lines), c.H-f.mainHeight); rows > len(readings.Rows) {
			if rows < len(lines) {
				rows = len(readings.Rows) + 1
			}
			var below canvas.Canvas
			c, below = c.CutTop(c.H - rows)
			document.Paste(below.Sub(1, 0, c.W-1, rows), lines)
			figure.NoLegend = true
		}
	}
	area := figure.Draw(c, f.style)
	if t.movesCursor {
		_, perWork := s.bufferAxis(plot.Log)
		f.Spots = append(f.Spots, Spot{Area: area, Kind: CursorSpot, axis: figure.X, perWork: perWork})
	}
}
