package plot

import (
	"math"
	"slices"
	"strings"

	"github.com/guptarohit/asciigraph"
)

// A linePen draws with asciigraph. That has no x-y input, log axis or clipping, so
// each curve goes in alone, as one row number a column, and its cells are copied out.
type linePen struct{ area }

var asciiCorners = strings.NewReplacer("╭", ".", "╮", ".", "╰", "'", "╯", "'")

func (l linePen) stroke(points []point, solid int) (t trail) {
	// One spare row above and below takes the parts of the curve that are off the plot.
	heights, drawn := make([]float64, l.W+1), false
	for x := range heights {
		heights[x] = math.NaN()
		if y, ok := heightAt(points, l.position(min(x, l.W-1))); ok {
			heights[x], drawn = float64(max(0, min(l.H+1, l.H-l.row(y)))), true
		}
	}
	if !drawn {
		return nil
	}
	graph := asciigraph.Plot(heights, asciigraph.LowerBound(0), asciigraph.UpperBound(float64(l.H+1)), asciigraph.Height(l.H+1))
	if l.ASCII {
		graph = asciiCorners.Replace(graph)
	}
	dashedFrom := l.W
	if solid < len(points) {
		dashedFrom = l.column(points[solid].x)
	}
	for y, line := range strings.Split(graph, "\n") {
		cells := []rune(line[strings.IndexAny(line, "┤┼"):])[1:]
		for x, r := range cells {
			if r == ' ' || x >= l.W || y < 1 || y > l.H {
				continue
			}
			if x >= dashedFrom && r == '│' {
				r = '┊'
			} else if x >= dashedFrom && r == '─' {
				r = '┈'
			}
			t = append(t, mark{x, y - 1, r})
		}
	}
	slices.SortStableFunc(t, func(a, b mark) int { return a.x - b.x })
	return t
}
