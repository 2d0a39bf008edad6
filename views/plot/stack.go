package plot

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The fills tell the layers of a stack apart without colour.
const (
	Solid   = '█'
	Hatched = '▚'
	Ruled   = '≡'
	Crossed = '▒'
	Pale    = '░'
)

// stack is the Stacked curves from the bottom up, each with the height of its top as Y.
func (f Figure) stack() (layers []Curve) {
	for _, c := range f.Curves {
		if c.Shape != Stacked {
			continue
		}
		c.Y = slices.Clone(c.Y)
		for i := 0; i < len(c.Y) && layers != nil; i++ {
			c.Y[i] += layers[len(layers)-1].Y[i]
		}
		layers = append(layers, c)
	}
	return layers
}

// Total is the top of the stack; it has no points if there is no stack.
func (f Figure) Total() (top Curve) {
	if layers := f.stack(); layers != nil {
		top = layers[len(layers)-1]
	}
	return top
}

// drawStack gives each cell to the layer that fills most of it. A cell that is under half
// full gets a low bar, so that no traffic goes unseen.
func (f Figure) drawStack(a area) {
	layers := f.stack()
	var tops [][]point
	for _, c := range layers {
		points, _ := f.path(c)
		tops = append(tops, a.columns(points, c))
	}
	for x := 0; x < a.W && layers != nil; x++ {
		for row := range a.H {
			// The axis runs from the middle of the lowest cell to the middle of the highest.
			floor, ceiling := max(0, float64(row)-0.5), float64(row)+0.5
			widest, most, filled := 0, 0.0, floor
			for i := range layers {
				top := max(filled, min(ceiling, tops[i][x].y*float64(a.H-1)))
				if top-filled > most {
					widest, most = i, top-filled
				}
				filled = top
			}
			y, c, share := a.H-1-row, layers[widest], (filled-floor)/(ceiling-floor)
			switch {
			case most == 0:
			case share < 0.5 || c.Marker == Solid && !a.ASCII:
				a.Set(x, y, '▁'+rune(math.Ceil(8*share-1e-9)-1), c.Ink)
			default:
				a.Set(x, y, c.Marker, c.Ink)
			}
		}
	}
}

func (f Figure) paintStack(page draw.Canvas) {
	at := func(x, y float64) vg.Point {
		p := f.place(x, y)
		return vg.Point{X: page.X(max(0, min(1, p.x))), Y: page.Y(max(0, min(1, p.y)))}
	}
	layers := f.stack()
	for k, c := range layers {
		var boxes []vg.Rectangle
		for i, top := range c.Y {
			floor := 0.0
			if k > 0 {
				floor = layers[k-1].Y[i]
			}
			if top > floor {
				boxes = append(boxes, vg.Rectangle{Min: at(c.X[i], floor), Max: at(c.X[i+1], top)})
			}
		}
		paintLayer(page, c, boxes...)
	}
}

// paintLayer fills boxes as one path, which leaves no seams, and hatches them in white.
func paintLayer(page draw.Canvas, c Curve, boxes ...vg.Rectangle) {
	colour := c.Ink.OnPaper()
	if c.Marker == Pale {
		colour.A = 0x60
	}
	var outline vg.Path
	for _, box := range boxes {
		outline = append(outline, box.Path()...)
	}
	if outline == nil {
		return
	}
	page.SetColor(colour)
	page.Fill(outline)
	const gap = 5
	for _, slope := range map[rune][]vg.Length{Hatched: {-1}, Ruled: {0}, Crossed: {-1, 1}}[c.Marker] {
		for _, box := range boxes {
			// The lines y = slope·x + k·gap run on from one box into the next.
			left, right := slope*box.Min.X, slope*box.Max.X
			inside := draw.Canvas{Canvas: page.Canvas, Rectangle: box}
			for y := gap * vg.Length(math.Ceil(float64((box.Min.Y-max(left, right))/gap))); y < box.Max.Y-min(left, right); y += gap {
				line := []vg.Point{{X: box.Min.X, Y: y + left}, {X: box.Max.X, Y: y + right}}
				page.StrokeLines(draw.LineStyle{Color: color.White, Width: 0.7}, inside.ClipLinesXY(line)...)
			}
		}
	}
}
