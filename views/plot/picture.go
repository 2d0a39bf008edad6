package plot

import (
	"image/color"
	"math"
	"slices"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"mfq/views/canvas"
)

const pictureWidth, pictureHeight = 8 * vg.Inch, 5 * vg.Inch

// bandAlpha is the opacity of a band.
const bandAlpha = 0x28

func lettering(size vg.Length, ink canvas.Ink) text.Style {
	return text.Style{Color: ink.OnPaper(), Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: gonum.DefaultTextHandler}
}

// fitText shortens a line to a width.
func fitText(style text.Style, line string, width vg.Length) string {
	for runes := []rune(line); style.Width(line) > width && len(runes) > 1; {
		runes = runes[:len(runes)-1]
		line = string(runes) + "…"
	}
	return line
}

// wrapText breaks between words, into three lines at most.
func wrapText(style text.Style, whole string, width vg.Length) []string {
	words := strings.Split(whole, " ")
	lines := []string{words[0]}
	for _, word := range words[1:] {
		if longer := lines[len(lines)-1] + " " + word; len(lines) == 3 || style.Width(longer) <= width {
			lines[len(lines)-1] = longer
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// paint draws the figure for a page. gonum lays out the axes, over the unit square;
// the ticks and the clipping are those of the terminal.
func (f Figure) paint(page draw.Canvas) {
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	page = draw.Crop(page, 12, -28, 10, -12)
	for _, line := range []struct {
		text  string
		style text.Style
	}{{f.Title, lettering(16, canvas.Plain)}, {f.Caption, lettering(10, canvas.Muted)}} {
		for _, part := range wrapText(line.style, line.text, page.Size().X) {
			page.Max.Y -= line.style.Font.Size * 1.3
			page.FillText(line.style, vg.Point{X: page.Min.X, Y: page.Max.Y}, fitText(line.style, part, page.Size().X))
		}
	}
	page.Max.Y = f.paintLegend(page) - 14

	strip := f.ratios(1)
	if strip.Curves == nil {
		f.axes().Draw(page)
		return
	}
	above, below := f.axes(), strip.axes()
	above.X.Label.Text, above.X.Tick.Marker = "", gonum.ConstantTicks{}
	below.Title.Text, below.Title.TextStyle.Font = strip.Title, lettering(10, 0).Font
	height := page.Size().Y
	top, bottom := draw.Crop(page, 0, 0, 0.42*height, 0), draw.Crop(page, 0, 0, 0, -0.6*height)
	// The two share an x axis, so their insides must line up.
	inTop, inBottom := above.DataCanvas(top), below.DataCanvas(bottom)
	left, right := max(inTop.Min.X, inBottom.Min.X), min(inTop.Max.X, inBottom.Max.X)
	above.Draw(draw.Crop(top, left-inTop.Min.X, right-inTop.Max.X, 0, 0))
	below.Draw(draw.Crop(bottom, left-inBottom.Min.X, right-inBottom.Max.X, 0, 0))
}

// axes is the figure without its title and legend.
func (f Figure) axes() *gonum.Plot {
	p := gonum.New()
	for axis, ours := range map[*gonum.Axis]Axis{&p.X: f.X, &p.Y: f.Y} {
		var ticks gonum.ConstantTicks
		for _, t := range ours.ticks(8) {
			ticks = append(ticks, gonum.Tick{Value: max(0, min(1, t.at)), Label: t.label})
		}
		axis.Min, axis.Max, axis.Padding, axis.Tick.Marker, axis.Tick.Length = 0, 1, 0, ticks, 4
		axis.Label.Text, axis.Label.Padding = ours.title(), 6
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = lettering(13, 0).Font, lettering(11, 0).Font
	}
	p.Add(painter{f})
	return p
}

// dots are for guides and Dotted curves. Dashes only ever mean little evidence.
var dots = []vg.Length{1.2, 1.8}

func lineStyle(c Curve, dashed bool) draw.LineStyle {
	style := draw.LineStyle{Color: c.Ink.OnPaper(), Width: 1.6}
	if c.Faint {
		style.Color, style.Width = canvas.Frame.OnPaper(), 1
	}
	if len(c.Y) > 300 {
		style.Width = 0.6
	}
	if dashed {
		style.Dashes = []vg.Length{6, 3}
	} else if c.Shape == Dotted {
		style.Dashes = dots
	}
	return style
}

// paintMarker draws the terminal's shapes as polygons, and any other marker as the character that it is.
func paintMarker(page draw.Canvas, c Curve, at vg.Point) {
	if c.Marker == 0 || c.Shape == Stacked {
		return
	}
	type polygon struct {
		corners      int
		turn, radius float64
	}
	circle, square, triangle, diamond := polygon{24, 0, 3.2}, polygon{4, 0.5, 4}, polygon{3, 0, 4.2}, polygon{4, 0, 4.2}
	shape, solid := map[rune]polygon{'●': circle, '■': square, '▲': triangle, '◆': diamond, '@': {24, 0, 5}}[c.Marker]
	outline, hollow := map[rune]polygon{'○': circle, '□': square, '△': triangle, '◇': diamond}[c.Marker]
	if hollow {
		shape = outline
	} else if !solid {
		shape = polygon{24, 0, 4.2} // clears the line from behind a character
	}
	var corners []vg.Point
	for i := range shape.corners + 2 {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + shape.turn) / float64(shape.corners))
		corners = append(corners, at.Add(vg.Point{X: vg.Length(sin * shape.radius), Y: vg.Length(cos * shape.radius)}))
	}
	if solid {
		page.FillPolygon(c.Ink.OnPaper(), corners)
		return
	}
	page.FillPolygon(color.White, corners)
	if hollow {
		page.StrokeLines(draw.LineStyle{Color: c.Ink.OnPaper(), Width: 1.2}, corners)
		return
	}
	style := lettering(11, c.Ink)
	style.XAlign = text.XCenter
	page.FillText(style, at.Sub(vg.Point{Y: 5}), string(c.Marker))
}

// A painter draws what lies inside the axes.
type painter struct{ Figure }

// Plot implements gonum's Plotter.
func (f painter) Plot(page draw.Canvas, _ *gonum.Plot) {
	at := func(p point) vg.Point { return vg.Point{X: page.X(p.x), Y: page.Y(p.y)} }
	stroke := func(style draw.LineStyle, points ...point) {
		var line []vg.Point
		for _, p := range points {
			line = append(line, at(p))
		}
		page.StrokeLines(style, page.ClipLinesXY(line)...)
	}
	fill := func(ink canvas.Ink, alpha uint8, points []point) {
		var outline []vg.Point
		for _, p := range points {
			outline = append(outline, at(point{max(0, min(1, p.x)), max(0, min(1, p.y))}))
		}
		colour := ink.OnPaper()
		colour.A = alpha
		page.FillPolygon(colour, outline)
	}

	grid := draw.LineStyle{Color: color.Gray{Y: 0xe8}, Width: 0.5}
	for _, t := range f.X.ticks(8) {
		stroke(grid, point{t.at, 0}, point{t.at, 1})
	}
	for _, t := range f.Y.ticks(8) {
		stroke(grid, point{0, t.at}, point{1, t.at})
	}
	if f.Y.Notation == factor {
		stroke(draw.LineStyle{Color: color.Black, Width: 0.6}, point{0, 0.5}, point{1, 0.5})
	}
	layers := f.layers()
	for _, c := range layers {
		if low, high := f.band(c); low != nil {
			slices.Reverse(low)
			fill(c.Ink, bandAlpha, append(high, low...))
		}
	}
	f.paintStack(page)
	for layer, c := range layers {
		points, solid := f.path(c)
		switch {
		case len(points) == 0 || c.Shape == Stacked:
		case c.Shape == Area:
			fill(c.Ink, 0xd0, append(points, point{points[len(points)-1].x, 0}, point{points[0].x, 0}))
		case c.Shape != Points:
			firm, dashed := lineStyle(c, false), lineStyle(c, true)
			// A line is drawn wider where a later one would hide it, and so shows on both sides.
			if f.hidden(points, layers[layer+1:]) && !c.Faint {
				firm.Width *= 2.4
			}
			stroke(firm, points[:solid]...)
			stroke(dashed, points[max(0, solid-1):]...)
		}
		// A curve of few points is marked at each, so that no marker suggests a false one.
		marks := points
		if c.Shape != Points && (len(points) > 24 || len(points) == 2) {
			marks = nil
			for x := 0.03 + 0.025*float64(layer%6); x < 1; x += 0.15 {
				if y, ok := heightAt(points, x); ok {
					marks = append(marks, point{x, y})
				}
			}
		}
		for _, p := range marks {
			if p.inside() {
				paintMarker(page, c, at(p))
			}
		}
	}
	for _, g := range f.Guides {
		x, y := f.X.Position(g.At), f.Y.Position(g.At)
		from, to, style := point{x, 0}, point{x, 1}, lettering(10, g.Ink)
		label := at(from).Add(vg.Point{X: 3, Y: 4})
		if g.Horizontal {
			from, to = point{0, y}, point{1, y}
			label = at(from).Add(vg.Point{X: 3, Y: 4})
		}
		if from.inside() {
			stroke(draw.LineStyle{Color: g.Ink.OnPaper(), Width: 0.8, Dashes: dots}, from, to)
			page.FillText(style, label, g.Label)
		}
	}
}

// hidden says whether one of the other lines covers a quarter or more of a path.
func (f Figure) hidden(points []point, others []Curve) bool {
	return slices.ContainsFunc(others, func(other Curve) bool {
		if other.Shape != Line {
			return false
		}
		over, _ := f.path(other)
		covered := 0
		for _, p := range points {
			if y, ok := heightAt(over, p.x); ok && p.inside() && math.Abs(y-p.y) < 0.004 {
				covered++
			}
		}
		return covered > 2 && 4*covered >= len(points)
	})
}
