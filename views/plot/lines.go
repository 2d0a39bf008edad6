package plot

import (
	"math"
	"strings"

	"github.com/guptarohit/asciigraph"

	"mfq/views/canvas"
)

// A linePen draws with asciigraph. That has no x-y input, log axis or clipping, so
// each curve goes in alone, as one row number a column, and its cells are copied out.
type linePen struct{ area }

var asciiCorners = strings.NewReplacer("╭", ".", "╮", ".", "╰", "'", "╯", "'")

func (l linePen) stroke(points []point, solid int, ink canvas.Ink) {
	// One spare row above and below takes the parts of the curve that are off the plot.
	heights, drawn := make([]float64, l.W+1), false
	for x := range heights {
		heights[x] = math.NaN()
		if y, ok := heightAt(points, l.position(min(x, l.W-1))); ok {
			heights[x], drawn = float64(max(0, min(l.H+1, l.H-l.row(y)))), true
		}
	}
	if !drawn {
		return
	}
	graph := asciigraph.Plot(heights, asciigraph.LowerBound(0), asciigraph.UpperBound(float64(l.H+1)), asciigraph.Height(l.H+1))
	if l.ASCII {
		graph = asciiCorners.Replace(graph)
	}
	dottedFrom := l.W
	if solid < len(points) {
		dottedFrom = l.column(points[solid].x)
	}
	for y, line := range strings.Split(graph, "\n") {
		cells := []rune(line[strings.IndexAny(line, "┤┼"):])[1:]
		for x, r := range cells {
			if r != ' ' && x >= dottedFrom {
				r = '┈'
			}
			if r != ' ' {
				l.Set(x, y-1, r, ink)
			}
		}
	}
}
