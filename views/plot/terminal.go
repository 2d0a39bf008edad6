package plot

import (
	"math"
	"slices"

	"mfq/views/canvas"
)

// A Style is how lines are drawn in a terminal.
type Style string

// The styles.
const (
	Braille Style = "braille"
	Lines   Style = "line"
	ASCII   Style = "ascii"
)

// An area is the cells inside the axes. Each axis ends in the middle of its last cell.
type area struct{ canvas.Canvas }

func (a area) column(x float64) int { return int(math.Round(x * float64(a.W-1))) }
func (a area) row(y float64) int    { return int(math.Round((1 - y) * float64(a.H-1))) }

func (a area) position(column int) float64 { return float64(column) / float64(max(1, a.W-1)) }

// Draw fills c with the figure in a box, and returns the cells inside the axes.
func (f Figure) Draw(c canvas.Canvas, style Style) canvas.Canvas {
	inner := c.Box(f.Title)
	if f.Empty != "" {
		inner.Sub(2, 0, inner.W-4, inner.H).Paragraph(max(0, inner.H/2-1), f.Empty, canvas.Muted)
		return canvas.Canvas{}
	}
	// The borders carry the axes' names, which leaves the rows to the curves.
	if f.Y.Name != "" {
		c.Sub(0, 0, c.W-1, 1).Text(c.Width(f.Title)+3, 0, f.Y.Name+" ", canvas.Muted)
	}
	left := c.W
	if !f.SharesX {
		left = c.Right(c.W-2, c.H-1, " "+f.X.title()+" ", canvas.Muted)
	}
	x := 1
	if f.Note != "" && left > c.Width(f.Note)+3 {
		x = c.Text(2, c.H-1, " "+f.Note+" ", canvas.Plain)
	}
	if f.tentative() && left > x+c.Width(tentativeKey)+3 {
		c.Text(x+1, c.H-1, " "+tentativeKey+" ", canvas.Muted)
	}
	if focus := f.focused(); focus != nil {
		_, inner = inner.CutTop(focus.drawAbout(inner.Sub(1, 0, inner.W-2, max(2, inner.H/4))))
	} else if !f.NoLegend {
		_, inner = inner.CutTop(f.drawLegend(inner.Sub(1, 0, inner.W-1, max(1, inner.H/4))))
	}

	rows := inner.H - 2
	if f.SharesX {
		rows = inner.H
	}
	stripRows, decades := stripSize(rows)
	strip := f.ratios(decades)
	hasStrip := stripRows > 0 && strip.Curves != nil && !f.SharesX
	if hasStrip {
		rows, f.Gutter = rows-stripRows-1, max(f.Gutter, len("/100"))
	}
	var yTicks []tick
	f.Y, yTicks = f.Y.onRows(rows)
	for _, t := range yTicks {
		f.Gutter = max(f.Gutter, c.Width(t.label))
	}
	if hasStrip {
		var below canvas.Canvas
		inner, below = inner.CutTop(rows)
		strip.Gutter, f.SharesX = f.Gutter, true
		strip.drawStrip(below, style)
	}
	a := f.drawAxes(inner, yTicks)
	if a.W < 2 || a.H < 2 {
		return canvas.Canvas{}
	}
	s := f.drawCurves(a, style)
	for _, g := range f.Guides {
		f.drawGuideLabel(a, g)
		// Bars can cover a level from end to end, so it is also marked on the axis.
		if at := f.Y.Position(g.At); g.Horizontal && g.Name != "" && at >= 0 && at <= 1 {
			inner.Set(f.Gutter, a.row(at), '▸', g.Ink)
		}
	}
	s.drawEndLabels()
	return a.Canvas
}

// drawAbout stands in for the legend while a curve has the focus, and returns the rows it took.
func (c Curve) drawAbout(room canvas.Canvas) int {
	head := c.Key() + " " + c.Name
	if c.About == "" {
		room.Text(0, 0, head, c.Ink)
		return 1
	}
	rows := room.Paragraph(0, head+": "+c.About, canvas.Plain)
	room.Text(0, 0, head, c.Ink)
	return min(rows, room.H)
}

// Key is the sample of a curve that a legend shows.
func (c Curve) Key() string {
	switch {
	case c.Absent != "":
		return "✕"
	case c.Shape == Area:
		return "▇"
	case c.Shape == Points || c.Shape == Stacked:
		return string(c.Marker)
	case c.Shape == Dotted && c.Marker != 0:
		return "·" + string(c.Marker)
	case c.Shape == Dotted:
		return "┈┈"
	case c.Marker != 0:
		return "─" + string(c.Marker)
	}
	return "──"
}

// legendRows is the rows that entries need, counting more for one that is too long for a row.
func legendRows(c canvas.Canvas, entries []Curve) int {
	x, rows := 0, 1
	for _, entry := range entries {
		width := c.Width(entry.Key() + " " + entry.Name)
		if x > 0 && x+width > c.W {
			x, rows = 0, rows+1
		}
		x, rows = x+width+2, rows+(width-1)/max(1, c.W)
	}
	return rows
}

// drawLegend returns the rows it took.
func (f Figure) drawLegend(c canvas.Canvas) int {
	entries := f.legend()
	if legendRows(c, entries) > max(1, min(2, c.H/3)) {
		// Only its name says what a layer of a stack is, so as many keep theirs as two rows allow.
		for _, stacked := range []bool{false, true} {
			for i, entry := range slices.Backward(entries) {
				if entry.ShortName != "" && entry.Absent == "" && stacked == (entry.Shape == Stacked) && (!stacked || legendRows(c, entries) > min(2, c.H)) {
					entries[i].Name = entry.ShortName
				}
			}
		}
	}
	x, y := 0, 0
	for _, entry := range entries {
		if x > 0 && x+c.Width(entry.Key()+" "+entry.Name) > c.W && y < c.H-1 {
			x, y = 0, y+1
		}
		x = c.Text(x, y, entry.Key(), entry.Ink)
		x = c.Text(x+1, y, entry.Name, canvas.Plain) + 2
	}
	return y + min(1, x)
}

func (f Figure) drawAxes(c canvas.Canvas, yTicks []tick) area {
	rows := c.H - 2
	if f.SharesX {
		rows = c.H
	}
	gutter := f.Gutter
	a := area{c.Sub(gutter+1, 0, c.W-gutter-2, rows)}
	for y := range rows {
		c.Set(gutter, y, '│', canvas.Frame)
	}
	for _, t := range yTicks {
		if r, _ := c.Get(gutter-1, a.row(t.at)); r == ' ' {
			c.Right(gutter, a.row(t.at), t.label, canvas.Muted)
			c.Set(gutter, a.row(t.at), '┤', canvas.Frame)
		}
	}
	c.Set(gutter, rows, '└', canvas.Frame)
	c.Fill(gutter+1, rows, a.W, '─', canvas.Frame)

	// Use as many x ticks as have room for their labels.
	start := func(t tick) int {
		return max(0, min(c.W-c.Width(t.label), gutter+1+a.column(t.at)-c.Width(t.label)/2))
	}
	var xTicks []tick
	for most, crowded := min(10, a.W/7), true; crowded && most >= 1; most-- {
		xTicks, crowded = f.X.ticks(most), false
		for i := 1; i < len(xTicks); i++ {
			crowded = crowded || start(xTicks[i]) < start(xTicks[i-1])+c.Width(xTicks[i-1].label)+2
		}
	}
	free := 0
	for _, t := range xTicks {
		if start(t) >= free {
			c.Set(gutter+1+a.column(t.at), rows, '┬', canvas.Frame)
			free = c.Text(start(t), rows+1, t.label, canvas.Muted) + 1
		}
	}
	return a
}

func (f Figure) drawGuide(a area, g Guide) {
	if g.Horizontal {
		for x := range a.W {
			if !a.ASCII || x%2 == 0 { // a full row of hyphens would pass for a curve
				a.Set(x, a.row(f.Y.Position(g.At)), '╌', g.Ink)
			}
		}
		return
	}
	for y := range a.H {
		a.Set(a.column(f.X.Position(g.At)), y, '┊', g.Ink)
	}
}

// drawGuideLabel finds a place along the guide where the label hides no curve.
func (f Figure) drawGuideLabel(a area, g Guide) {
	width := a.Width(g.Label)
	var places [][2]int
	if at := f.Y.Position(g.At); g.Horizontal && at >= 0 && at <= 1 {
		for x := 1; x <= a.W-width; x++ {
			places = append(places, [2]int{x, a.row(at)})
		}
	} else if at := f.X.Position(g.At); !g.Horizontal && at >= 0 && at <= 1 {
		for y := a.H - 1; y >= 0; y-- {
			places = append(places, [2]int{a.column(at) + 1, y}, [2]int{a.column(at) - width, y})
		}
	}
	for _, place := range places {
		free := place[0] >= 0 && place[0]+width <= a.W
		for i := range width {
			r, ink := a.Get(place[0]+i, place[1])
			free = free && (r == ' ' || r == '░' && ink == canvas.Frame || (r == '╌' || r == '-') && ink == g.Ink && g.Horizontal)
		}
		if free {
			a.Text(place[0], place[1], g.Label, g.Ink)
			return
		}
	}
}

// columns reduces a path of bins to one point a column.
func (a area) columns(points []point, c Curve) []point {
	sums, counts := make([]float64, a.W), make([]float64, a.W)
	for i := 0; i+1 < len(points); i += 2 {
		from, to, y := a.column(points[i].x), a.column(points[i+1].x), points[i].y
		for x := max(0, from); x < a.W && (x < to || x == from || x == to && i+2 == len(points)); x++ {
			if c.Peaks || c.Shape == Envelope {
				sums[x], counts[x] = max(sums[x], y), 1
			} else {
				sums[x], counts[x] = sums[x]+y, counts[x]+1
			}
		}
	}
	reduced := make([]point, a.W)
	for x := range reduced {
		reduced[x] = point{a.position(x), sums[x] / max(1, counts[x])}
	}
	return reduced
}

// drawArea fills each column, in eighths of a cell.
func (a area) drawArea(points []point, c Curve) {
	for x, p := range a.columns(points, c) {
		top := min(1, p.y)
		eighths := int(math.Ceil(8*top*float64(a.H-1) + 4*min(1, top*float64(a.H))))
		for y := a.H - 1; eighths > 0; y, eighths = y-1, eighths-8 {
			a.Set(x, y, '▁'+rune(min(8, eighths)-1), c.Ink)
		}
	}
}
