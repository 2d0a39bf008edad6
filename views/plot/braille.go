package plot

import "math"

// A braillePen draws with the two by four dots of each cell.
type braillePen struct{ area }

const blankBraille = '⠀'

var brailleDots = [4][2]rune{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}

func isBraille(r rune) bool { return r >= blankBraille && r <= blankBraille+0xff }

// withDot lights one dot. A path enters a cell again only soon after leaving it.
func (t trail) withDot(x, y int) trail {
	dot := blankBraille | brailleDots[y%4][x%2]
	for i := len(t) - 1; i >= 0 && t[i].x == x/2; i-- {
		if t[i].y == y/4 {
			t[i].r |= dot
			return t
		}
	}
	return append(t, mark{x / 2, y / 4, dot})
}

func (b braillePen) stroke(points []point, solid int) trail {
	dots := func(p point) (x, y float64) { return 0.5 + 2*p.x*float64(b.W-1), 1.5 + 4*(1-p.y)*float64(b.H-1) }
	t := make(trail, 0, b.W+b.H)
	lastX, lastY, dashed := -1, -1, 0
	for i := 1; i < len(points); i++ {
		from, to, visible := clip(points[i-1], points[i])
		if !visible {
			continue
		}
		x0, y0 := dots(from)
		x1, y1 := dots(to)
		steps := math.Ceil(max(1, math.Abs(x1-x0), math.Abs(y1-y0)))
		for k := 0.0; k <= steps; k++ {
			x, y := int(math.Round(x0+(x1-x0)*k/steps)), int(math.Round(y0+(y1-y0)*k/steps))
			if x == lastX && y == lastY {
				continue
			}
			lastX, lastY = x, y
			if i >= solid {
				dashed++
			}
			if (dashed+2)%6 >= 2 { // four dots on, two off
				t = t.withDot(x, y)
			}
		}
	}
	return t
}
