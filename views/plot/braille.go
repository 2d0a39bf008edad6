package plot

import (
	"math"

	"mfq/views/canvas"
)

// A braillePen draws with the two by four dots of each cell.
type braillePen struct{ area }

const blankBraille = '⠀'

var brailleDots = [4][2]rune{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}

// dot lights one dot. A cell has one ink, so a curve takes over the cells it enters.
func (b braillePen) dot(x, y int, ink canvas.Ink) {
	r, old := b.Get(x/2, y/4)
	if old != ink || r < blankBraille || r > blankBraille+0xff {
		r = blankBraille
	}
	b.Set(x/2, y/4, r|brailleDots[y%4][x%2], ink)
}

func (b braillePen) stroke(points []point, solid int, ink canvas.Ink) {
	dots := func(p point) (x, y float64) { return 0.5 + 2*p.x*float64(b.W-1), 1.5 + 4*(1-p.y)*float64(b.H-1) }
	lastX, lastY, count := -1, -1, 0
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
			if lastX, lastY, count = x, y, count+1; i < solid || count%3 == 0 {
				b.dot(x, y, ink)
			}
		}
	}
}
