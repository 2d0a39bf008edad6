// Package drawing adds to and takes from finished figures, without need of a Result.
package drawing

import (
	"cmp"
	"slices"
	"unicode"

	"mfq/views/canvas"
	"mfq/views/plot"
)

// Omit takes the named parts out of a figure. Only the guides of a tail plot are a target and
// a cursor, and a model is left out only beside a trace.
func Omit(f *plot.Figure, parts []string, isTail, hasTrace bool) {
	omits := func(part string) bool { return slices.Contains(parts, part) }
	f.Guides = slices.DeleteFunc(slices.Clone(f.Guides), func(g plot.Guide) bool {
		return isTail && (g.Horizontal && omits("target") || !g.Horizontal && omits("cursor"))
	})
	if omits("model") && hasTrace {
		f.Curves, f.Legend = slices.DeleteFunc(f.Curves, isModel), slices.DeleteFunc(f.Legend, isModel)
	}
	for i := range f.Curves {
		f.Curves[i].Reference = f.Curves[i].Reference && !omits("ratio")
	}
}

func isModel(c plot.Curve) bool { return c.Role == plot.Model }

// DrawsModel says whether any of a figure's points are the model's.
func DrawsModel(f plot.Figure) bool {
	return slices.ContainsFunc(f.Curves, func(c plot.Curve) bool { return isModel(c) && len(c.Y) > 0 })
}

// SecondMarker is the hollow or capital counterpart of a marker.
func SecondMarker(r rune) rune {
	return cmp.Or(map[rune]rune{'●': '○', '▲': '△', '■': '□', '◆': '◇', '×': '+', '8': 'E', '9': 'G'}[r], unicode.ToUpper(r))
}

// NoMemory is the line of slope −1 from the start of a variance-time curve.
func NoMemory(c plot.Curve, x plot.Axis) plot.Curve {
	return plot.Curve{Name: "no memory", Role: plot.Aid, Ink: canvas.Sky, Marker: '×', X: []float64{c.X[0], x.Max}, Y: []float64{c.Y[0], c.Y[0] * c.X[0] / x.Max}}
}
