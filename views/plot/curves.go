package plot

import (
	"cmp"
	"math"
	"slices"

	"mfq/views/canvas"
)

// A mark is what a curve puts in one cell, and a trail is its marks from left to right.
type (
	mark struct {
		x, y int
		r    rune
	}
	trail []mark
)

// A pen turns a path into cells of the area inside the axes.
type pen interface {
	// stroke is dashed from index solid on.
	stroke(points []point, solid int) trail
}

// A line is a curve as laid out in an area.
type line struct {
	Curve
	points []point
	trail  trail
}

// A sheet is an area with the lines on it.
type sheet struct {
	area
	fine   bool // drawn in braille
	lines  []line
	claims []int // how many lines, faint ones aside, pass through each cell
}

func (s sheet) claimsAt(x, y int) int { return s.claims[y*s.W+x] }

// drawCurves draws all that lies inside the axes, except for labels.
func (f Figure) drawCurves(a area, style Style) sheet {
	s := sheet{area: a, fine: style == Braille && !a.ASCII, claims: make([]int, a.W*a.H)}
	var p pen = linePen{a}
	if s.fine {
		p = braillePen{a}
	}
	layers := f.layers()
	for _, c := range layers {
		f.drawBand(a, c)
	}
	for _, g := range f.Guides {
		f.drawGuide(a, g)
	}
	for _, c := range layers {
		points, solid := f.path(c)
		switch {
		case c.Shape == Stacked:
		case c.Shape == Points:
			s.lines = append(s.lines, line{Curve: c, points: points})
		case c.Shape == Area && s.fine:
			a.drawArea(points, c)
		case c.Shape == Area || c.Shape == Envelope:
			for _, m := range p.stroke(a.columns(points, c), a.W) {
				a.Set(m.x, m.y, m.r, c.Ink)
			}
		case c.Shape == Dotted:
			s.lines = append(s.lines, line{c, points, a.dotted(p.stroke(points, solid), points[solid:])})
		default:
			s.lines = append(s.lines, line{c, points, p.stroke(points, solid)})
		}
	}
	// A strip of ratios is read to the dot, so there no dot may have another line's colour.
	s.drawLines(f.focused() != nil, s.fine && (f.Y.Notation != factor || !a.Colour))
	s.drawMarkers()
	f.drawStack(a)
	return s
}

// dotted thins a trail as far as its dashed end.
func (a area) dotted(t trail, dashed []point) trail {
	for i, m := range t {
		if len(dashed) == 0 || m.x < a.column(dashed[0].x) {
			t[i].r = thinned(m.r)
		}
	}
	return t
}

// drawLines gives a shared cell the ink of the last line through it. Merging their dots keeps
// each line unbroken. Without colour, lines out of focus are thinned.
func (s sheet) drawLines(hasFocus, merge bool) {
	for _, l := range s.lines {
		for _, m := range l.trail {
			if !l.Faint {
				s.claims[m.y*s.W+m.x]++
			}
		}
	}
	passed := make([]int, len(s.claims))
	for _, l := range s.lines {
		for _, m := range l.trail {
			at := m.y*s.W + m.x
			if l.Faint {
				if hasFocus && !s.Colour {
					m.r = thinned(m.r)
				}
				s.Set(m.x, m.y, m.r, l.Ink)
				continue
			}
			passed[at]++
			if passed[at] > 1 && merge {
				old, _ := s.Get(m.x, m.y)
				m.r |= old
			}
			s.Set(m.x, m.y, m.r, l.Ink)
		}
	}
}

// thinned keeps one dot of a cell.
func thinned(r rune) rune {
	if isBraille(r) {
		dots := r - blankBraille
		return blankBraille + dots&-dots
	}
	return '·'
}

// drawMarkers spreads each line's markers along it, closer without colour. Since a marker
// fills the middle of its cell, it goes where the line passes nearest to a middle.
func (s sheet) drawMarkers() {
	gap, tolerance := 12, 0.5
	if s.Colour {
		gap = max(17, s.W/4)
	}
	if s.Colour && s.fine {
		tolerance = 0.2
	}
	taken := make([]bool, len(s.claims))
	for n, l := range s.lines {
		if l.Shape == Points {
			s.drawPoints(l, s.lines[:n])
		}
		if l.Marker == 0 {
			continue
		}
		last := -gap
		for stretch := range slices.Chunk(l.trail, gap) {
			best, least := mark{}, math.Inf(1)
			for i, m := range stretch {
				y, _ := heightAt(l.points, s.position(m.x))
				off := math.Abs((1-y)*float64(s.H-1) - float64(m.y))
				// Where lines run together, only a marker shows the one beneath.
				fits := off <= tolerance || off <= 0.5 && s.claimsAt(m.x, m.y) > 1
				if !fits || taken[m.y*s.W+m.x] || m.x < last+gap/3 {
					continue
				}
				if !s.fine {
					off = 0
				}
				// A cell of the line's own is better, and lines that run together are staggered.
				stagger := math.Abs(float64(i-(2+5*n)%gap)) / float64(gap)
				if cost := 2*off + float64(min(2, s.claimsAt(m.x, m.y))) + stagger/2; cost < least {
					best, least = m, cost
				}
			}
			if !math.IsInf(least, 1) {
				s.Set(best.x, best.y, l.Marker, l.Ink)
				taken[best.y*s.W+best.x], last = true, best.x
				if best.x+1 < s.W {
					taken[best.y*s.W+best.x+1] = true
				}
			}
		}
	}
}

// drawPoints moves aside an earlier lone point that a lone point would hide.
func (s sheet) drawPoints(l line, earlier []line) {
	for _, p := range l.points {
		if !p.inside() {
			continue
		}
		x, y := s.column(p.x), s.row(p.y)
		for _, e := range earlier {
			if len(l.points) == 1 && len(e.points) == 1 && s.column(e.points[0].x) == x && s.row(e.points[0].y) == y {
				s.Set(max(x-1, 1-x), y, e.Marker, e.Ink)
			}
		}
		s.Set(x, y, l.Marker, l.Ink)
	}
}

// label is what is written at a curve's end; it is empty for a curve that has none.
func (c Curve) label() string {
	if c.Faint || c.Unlabelled || c.Shape != Line || len(c.Y) == 0 {
		return ""
	}
	return cmp.Or(c.ShortName, c.Name)
}

// drawEndLabels names each line at its end, or as near to that as there is room.
func (s sheet) drawEndLabels() {
	if len(s.lines) < 2 {
		return
	}
	for _, l := range slices.Backward(s.lines) {
		label := l.label()
		if label != "" && !s.Colour && l.Marker != 0 {
			label = string(l.Marker) + " " + label
		}
		width := s.Width(label)
		if width == 0 || width > s.W/3 {
			continue
		}
		for i := len(l.trail) - 1; i >= len(l.trail)/2; i-- {
			m := l.trail[i]
			places := [][2]int{{m.x + 2, m.y}, {m.x - width + 1, m.y - 1}, {m.x, m.y - 1}, {m.x - width + 1, m.y + 1}, {m.x - width - 1, m.y}}
			at := slices.IndexFunc(places, func(p [2]int) bool { return s.isFree(p[0], p[1], width) })
			if at >= 0 && (s.claimsAt(m.x, m.y) == 1 || i == len(l.trail)-1) {
				s.Text(places[at][0], places[at][1], label, l.Ink)
				break
			}
		}
	}
}

// isFree says whether a label would hide nothing, and touch nothing on either side.
func (a area) isFree(x, y, width int) bool {
	if x < 0 || x+width > a.W || y < 0 || y >= a.H {
		return false
	}
	for i := -1; i <= width; i++ {
		if r, ink := a.Get(x+i, y); r != ' ' && (ink != canvas.Frame || r != '░' && r != ':') {
			return false
		}
	}
	return true
}

// drawBand shades a band wherever it is wider than its line.
func (f Figure) drawBand(a area, c Curve) {
	if c.Low == nil {
		return
	}
	low, high := f.band(c)
	for x := range a.W {
		bottom, covered := heightAt(low, a.position(x))
		top, _ := heightAt(high, a.position(x))
		if !covered || (top-bottom)*float64(a.H) < 0.7 {
			continue
		}
		first, last := math.Ceil((1-top)*float64(a.H-1)-0.2), math.Floor((1-bottom)*float64(a.H-1)+0.2)
		for y := max(0, int(first)); y <= min(a.H-1, int(last)); y++ {
			a.Shade(x, y)
			if !a.Colour {
				a.Set(x, y, '░', canvas.Frame)
			}
		}
	}
}
