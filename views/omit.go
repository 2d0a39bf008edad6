package views

import (
	"slices"

	"mfq/views/plot"
)

// omit takes the named parts out of a figure. Only the guides of a tail plot are a target and
// a cursor, and a model is left out only beside a trace.
func omit(f *plot.Figure, parts []string, isTail, hasTrace bool) {
	omits := func(part string) bool { return slices.Contains(parts, part) }
	f.Guides = slices.DeleteFunc(slices.Clone(f.Guides), func(g plot.Guide) bool {
		return isTail && (g.Horizontal && omits("target") || !g.Horizontal && omits("cursor"))
	})
	if omits("model") && hasTrace {
		f.Curves, f.Legend = slices.DeleteFunc(f.Curves, isModel), slices.DeleteFunc(f.Legend, isModel)
	}
	for i := range f.Curves {
		if omits("ratio") {
			f.Curves[i].Reference, f.Curves[i].Base = false, nil
		}
	}
	if !drawsModel(*f) {
		f.Note = ""
	}
}

func isModel(c plot.Curve) bool { return c.Role == plot.Model }

// drawsModel says whether any of a figure's points are the model's.
func drawsModel(f plot.Figure) bool {
	return slices.ContainsFunc(f.Curves, func(c plot.Curve) bool { return isModel(c) && len(c.Y) > 0 })
}
