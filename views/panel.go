package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/views/internal/document"
	"mfq/views/plot"
)

// A panel is one figure or one table. Its declaration, beside the function that builds
// it, is all that the views, the plot command and the exports know of it.
type panel struct {
	name, summary string
	figure        func(Scene) plot.Figure
	table         func(Scene) document.Table
	wants         analysis.Wants
	// bears says whether the panel has anything to show for a scene; nil if it always has.
	bears func(Scene) bool
	// ofCourse panels take the place of the others in the overview of a textbook queue.
	ofCourse bool
	// places are the views that show the panel. The first is its home.
	places []place

	// leastWidth is set by a panel that needs more than the usual width.
	leastWidth int
	// readings replace a figure's legend when it has its home view to itself.
	readings func(Scene) document.Table
	// movesCursor says that the x axis is the buffer, which a click then sets.
	movesCursor bool
	// pinned picks what to show of an earlier result's figure, and may make room for it; nil for all its lines.
	pinned func(s Scene, f *plot.Figure, old plot.Figure) []plot.Curve
	// unpinned figures would only be cluttered by an earlier result.
	unpinned bool
}

// A place is where a panel stands in one view.
type place struct {
	view string
	// rank says which panels stay when room is short. The view's main figure has rank 1.
	rank int
	// row and column give the order in which v steps. A figure in a table's row is shown only beside it.
	row, column int
	// Strips stand one above another, over one time axis, and together are the main plot.
	strip bool
	// An extra panel is in no layout. It is drawn, and worked out, only when v steps to it.
	extra bool
}

func readingOrder(a, b place) int {
	return cmp.Or(slices.Index(analysis.Views, a.view)-slices.Index(analysis.Views, b.view), a.row-b.row, a.column-b.column)
}

// panels are in the reading order of their homes.
var panels []panel

func declare(p panel) struct{} {
	panels = append(panels, p)
	slices.SortStableFunc(panels, func(a, b panel) int { return readingOrder(a.places[0], b.places[0]) })
	return struct{}{}
}

// A tile is a panel at one of its places.
type tile struct {
	panel
	place
}

// tilesOf lists a view's panels as v steps through them: the main figure, and then the
// others in reading order.
func tilesOf(view string) (tiles []tile) {
	for _, p := range panels {
		for _, at := range p.places {
			if at.view == view {
				tiles = append(tiles, tile{p, at})
			}
		}
	}
	slices.SortStableFunc(tiles, func(a, b tile) int {
		return cmp.Or(min(a.rank, 2)-min(b.rank, 2), readingOrder(a.place, b.place))
	})
	return tiles
}

func namesOf(tiles []tile) (names []string) {
	for _, t := range tiles {
		names = append(names, t.name)
	}
	return names
}

func findPanel(name string) (panel, bool) {
	at := slices.IndexFunc(panels, func(p panel) bool { return p.name == name })
	if at < 0 {
		return panel{}, false
	}
	return panels[at], true
}

// Figures lists the name and a summary of each figure.
func Figures() (list [][2]string) {
	for _, p := range panels {
		if p.figure != nil {
			list = append(list, [2]string{p.name, p.summary})
		}
	}
	return list
}

// FigureWants is what the analysis must supply for a figure.
func FigureWants(name string) (analysis.Wants, error) {
	if p, ok := findPanel(name); ok && p.figure != nil {
		return p.wants, nil
	}
	var names []string
	for _, f := range Figures() {
		names = append(names, f[0])
	}
	return analysis.Wants{}, fmt.Errorf("there is no figure %q; choose one of %s", name, strings.Join(names, ", "))
}

// UnusedFlags lists the choices of curves and axes in sc that a figure has no use for.
func UnusedFlags(sc analysis.Scenario, figure string) (flags []string) {
	if figure == "tails" {
		return nil
	}
	unused := slices.DeleteFunc(slices.Clone(sc.Curves), func(key string) bool {
		isVariant := func(m *analysis.Method) bool { return m.Variant && m.Name == strings.TrimPrefix(key, "model.") }
		return slices.Contains([]string{"scaling", "factor", "bend"}, figure) && slices.ContainsFunc(analysis.Methods, isVariant)
	})
	if len(unused) > 0 {
		flags = append(flags, "--curves "+strings.Join(unused, ","))
	}
	if sc.Axes != "" {
		flags = append(flags, "--axes")
	}
	return flags
}

// bearingTiles leaves out the panels that have nothing to say of what is loaded, unless one was asked for.
func (s Scene) bearingTiles(view, enlarged string) []tile {
	return slices.DeleteFunc(tilesOf(view), func(t tile) bool {
		if view == "overview" && t.ofCourse != (s.Course != nil) {
			return t.name != enlarged || !s.HasTraffic()
		}
		return t.rank > 1 && t.name != enlarged && (t.bears != nil && !t.bears(s) || !s.hasView(t.places[0].view) && t.places[0].view != view)
	})
}
