package plot

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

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

// paintEndLabels names each line beside its last point in view, if that hides no line or label.
func (f Figure) paintEndLabels(page draw.Canvas, layers []Curve) {
	if len(layers) < 2 {
		return
	}
	var paths [][]point
	for _, c := range layers {
		points, _ := f.path(c)
		paths = append(paths, points)
	}
	for n, c := range slices.Backward(layers) {
		style := lettering(10, c.Ink)
		w, h := float64(style.Width(c.label())/page.Size().X), float64(12/page.Size().Y)
		blocked := func(corner point) bool {
			inBox := func(p point) point { return point{(p.x - corner.x) / w, (p.y - corner.y) / h} }
			for _, path := range paths {
				for i := 1; i < len(path); i++ {
					if _, _, crosses := clip(inBox(path[i-1]), inBox(path[i])); crosses {
						return true
					}
				}
			}
			return !corner.inside() || !(point{corner.x + w, corner.y + h}).inside()
		}
		// Above or after the line is best, and below it will do.
		var above, below []point
		for _, p := range slices.Backward(paths[n][len(paths[n])/2:]) {
			if p.inside() && w > 0 && len(above) < 40 {
				above, below = append(above, point{p.x + 0.01, p.y + h/4}), append(below, point{p.x - w - 0.01, p.y - 1.2*h})
			}
		}
		corners := append(above, below...)
		if i := slices.IndexFunc(corners, func(p point) bool { return !blocked(p) }); i >= 0 {
			at := corners[i]
			page.FillText(style, vg.Point{X: page.X(at.x), Y: page.Y(at.y)}, c.label())
			paths = append(paths, []point{at, {at.x + w, at.y}, {at.x + w, at.y + h}, {at.x, at.y + h}, at})
		}
	}
}
