// Package plot draws figures in a terminal and writes them to files. It knows
// nothing of traffic.
package plot

import (
	"slices"

	"mfq/views/canvas"
)

// A Figure is curves on a pair of axes.
type Figure struct {
	Title string
	// Caption says what the figure is of. A screen says that elsewhere; a file needs it.
	Caption string
	X, Y    Axis
	Curves  []Curve // drawn in order, measured ones last; a line under another shows by its markers
	Guides  []Guide
	// Gap names the strip of curves against their Base.
	Gap string
	// Note stands in the lower border of a screen's figure.
	Note string
	// Gutter is the least width of the y labels, to line up figures one above another.
	Gutter int
	// Legend, if set, is listed in place of the curves.
	Legend []Curve
	// NoLegend leaves the legend off a screen that has one nearby.
	NoLegend bool
	// SharesX leaves the x axis off a screen that has the same one just below.
	SharesX bool
	// Empty, if set, is shown instead of the plot.
	Empty string
}

// A Shape is how a curve is drawn.
type Shape int

// The shapes. Steps, Area, Envelope and Stacked have one more X than Y: the edges of their bins.
const (
	Line   Shape = iota
	Dotted       // in dots, since dashes are for Tentative points
	Points
	Steps
	Area
	Envelope // a line through the highest values
	Stacked  // an area on top of the Stacked curves before it, filled with its Marker
)

func (s Shape) binned() bool { return s == Steps || s == Area || s == Envelope || s == Stacked }

// A Role is why a curve is in its figure. It does not change how the curve is drawn.
type Role int

// The roles.
const (
	Subject Role = iota // what the figure is about
	Model               // a model's counterpart of the subject
	Aid                 // a line to read the others against: a reference slope, or a fit
	Remark              // an entry in the legend alone
)

// A Curve is points in rising order of X. Points that an axis cannot show, such as
// zero on a log scale, are clipped.
type Curve struct {
	Name      string // empty to stay out of the legend
	ShortName string // if set, stands in where the legend is crowded
	Series    string // if set, stands in for the name in CSV and JSON
	Ink       canvas.Ink
	Marker    rune // tells the curve apart without colour; 0 for none
	Shape     Shape
	Role      Role
	Measured  bool // drawn last
	Faint     bool // drawn first
	// Unlabelled leaves the name off the line's end.
	Unlabelled bool
	// Peaks keeps the highest, not the mean, of the bins that share a column.
	Peaks     bool
	X, Y      []float64
	Low, High []float64 // a band, if any
	// Band says what the band is; empty for a 95% interval.
	Band string
	// Tentative is how many points at the end have little evidence; they are dashed.
	Tentative int
	// Absent says why there are no points; the legend shows it.
	Absent string
	// The Reference is what a strip under the plot divides the other lines by, at the X that they share.
	Reference bool
	// Without a Reference, the strip has each curve that has a Base against that: one value for each of its first points.
	Base []float64
	// A Focused curve is drawn on top, with the others dim, and its About replaces the legend.
	Focused bool
	About   string
}

// A Guide is a line across the plot, such as a cursor or a limit.
type Guide struct {
	Horizontal bool
	At         float64
	Label      string // written beside the line
	Name       string // shown in the legend
	Ink        canvas.Ink
}

// A point is in the unit square, or outside it where the axes do not reach.
type point struct{ x, y float64 }

func (f Figure) place(x, y float64) point { return point{f.X.Position(x), f.Y.Position(y)} }

// path is a curve's line, and the index at which it turns tentative.
func (f Figure) path(c Curve) (points []point, solid int) {
	for i, y := range c.Y {
		points = append(points, f.place(c.X[i], y))
		if c.Shape.binned() {
			points = append(points, f.place(c.X[i+1], y))
		}
	}
	solid = len(points) - c.Tentative
	// A line ends at its last value, and does not plunge to the zero of a log scale.
	for c.Shape == Line && len(points) > 0 && points[len(points)-1].y == -farOutside {
		points = points[:len(points)-1]
	}
	return points, min(solid, len(points))
}

// band is the lower and upper edges of a curve's band.
func (f Figure) band(c Curve) (low, high []point) {
	for i := range c.Low {
		if top := f.place(c.X[i], c.High[i]); top.y > -farOutside {
			low, high = append(low, f.place(c.X[i], c.Low[i])), append(high, top)
		}
	}
	return low, high
}

func (p point) inside() bool { return p.x >= -1e-9 && p.x <= 1+1e-9 && p.y >= -1e-9 && p.y <= 1+1e-9 }

// clip cuts a segment to the unit square (Liang and Barsky).
func clip(a, b point) (from, to point, visible bool) {
	lo, hi := 0.0, 1.0
	for _, side := range [][2]float64{{a.x - b.x, a.x}, {b.x - a.x, 1 - a.x}, {a.y - b.y, a.y}, {b.y - a.y, 1 - a.y}} {
		toward, room := side[0], side[1]+1e-9
		switch {
		case toward < 0:
			lo = max(lo, room/toward)
		case toward > 0:
			hi = min(hi, room/toward)
		case room < 0:
			return a, b, false
		}
	}
	along := func(t float64) point { return point{a.x + t*(b.x-a.x), a.y + t*(b.y-a.y)} }
	return along(lo), along(hi), lo <= hi
}

// heightAt interpolates a path at x.
func heightAt(points []point, x float64) (float64, bool) {
	for i := 1; i < len(points); i++ {
		if a, b := points[i-1], points[i]; a.x-1e-9 <= x && x <= b.x+1e-9 && a.x < b.x {
			return a.y + (b.y-a.y)*(x-a.x)/(b.x-a.x), true
		}
	}
	return 0, false
}

// focused is the curve that has the focus, or nil.
func (f Figure) focused() *Curve {
	if at := slices.IndexFunc(f.Curves, func(c Curve) bool { return c.Focused }); at >= 0 {
		return &f.Curves[at]
	}
	return nil
}

// layers is the curves in drawing order, those out of focus made faint.
func (f Figure) layers() []Curve {
	var under, over []Curve
	hasFocus := f.focused() != nil
	for _, c := range f.Curves {
		if hasFocus && !c.Focused && c.Shape != Stacked {
			c.Ink, c.Faint, c.Measured, c.Low = canvas.Frame, true, false, nil
			if c.Shape == Points {
				c.Marker = '·'
			} else {
				c.Marker = 0
			}
		}
		switch {
		case c.Measured:
			over = append(over, c)
		case c.Faint:
			under = append([]Curve{c}, under...)
		default:
			under = append(under, c)
		}
	}
	return append(under, over...)
}

// tentative says whether any curve has a dashed end in view.
func (f Figure) tentative() bool {
	for _, c := range f.Curves {
		for i := len(c.Y) - c.Tentative; i < len(c.Y); i++ {
			if f.place(c.X[i], c.Y[i]).inside() {
				return true
			}
		}
	}
	return false
}

// legend is the named curves, each absent one with its reason.
func (f Figure) legend() []Curve {
	var entries []Curve
	if f.Legend != nil {
		f.Curves = f.Legend
	}
	for _, c := range f.Curves {
		if c.Absent != "" {
			c.Name += ": " + c.Absent
		}
		if c.Name != "" {
			entries = append(entries, c)
		}
	}
	for _, g := range f.Guides {
		if g.Name != "" {
			entries = append(entries, Curve{Name: g.Name, Ink: g.Ink, Shape: Dotted})
		}
	}
	return entries
}

const tentativeKey = "dashed: little evidence"
