package plot

import (
	"math"
	"slices"

	"mfq/internal/notation"
	"mfq/views/canvas"
)

// ratios is the figure of every other line divided by the Reference, over the given number
// of decades either way. It has no curves if there is nothing to compare.
func (f Figure) ratios(decades float64) Figure {
	at := slices.IndexFunc(f.Curves, func(c Curve) bool { return c.Reference && len(c.Y) > 1 })
	if at < 0 {
		return f.gaps(decades)
	}
	reference, reach := f.Curves[at], math.Pow(10, decades)
	strip := Figure{Title: "ratio to " + reference.label(), X: f.X, Y: Axis{Scale: Log, Min: 1 / reach, Max: reach, Notation: factor}}
	for _, g := range f.Guides {
		if !g.Horizontal {
			strip.Guides = append(strip.Guides, Guide{At: g.At, Ink: g.Ink})
		}
	}
	for k, c := range f.Curves {
		if k == at || c.Shape != Line || c.Faint {
			continue
		}
		ratio := Curve{Ink: c.Ink, Marker: c.Marker, Measured: c.Measured, Focused: c.Focused}
		for i, y := range c.Y {
			j, shared := slices.BinarySearch(reference.X, c.X[i])
			if !shared || reference.Y[j] <= 0 {
				continue
			}
			ratio.X, ratio.Y = append(ratio.X, c.X[i]), append(ratio.Y, y/reference.Y[j])
			if i >= len(c.Y)-c.Tentative || j >= len(reference.Y)-reference.Tentative {
				ratio.Tentative++
			}
			if c.Low != nil && c.Focused {
				ratio.Low, ratio.High = append(ratio.Low, c.Low[i]/reference.Y[j]), append(ratio.High, c.High[i]/reference.Y[j])
			}
		}
		if len(ratio.Y) > 1 {
			strip.Curves = append(strip.Curves, ratio)
		}
	}
	return strip
}

// gaps is the figure of each curve divided by its Base or, on a linear scale, less its Base.
func (f Figure) gaps(reach float64) Figure {
	strip := Figure{Title: f.Gap, X: f.X, Y: Axis{Min: -reach, Max: reach}}
	gap := func(y, base float64) float64 { return y - base }
	if f.Y.Scale == Log {
		strip.Y = Axis{Scale: Log, Min: math.Pow(10, -reach), Max: math.Pow(10, reach), Notation: factor}
		gap = func(y, base float64) float64 { return y / base }
	}
	for _, c := range f.Curves {
		if len(c.Base) < 2 {
			continue
		}
		line := Curve{Ink: c.Ink, Marker: c.Marker, Focused: c.Focused, X: c.X[:len(c.Base)]}
		for i, base := range c.Base {
			line.Y = append(line.Y, gap(c.Y[i], base))
		}
		strip.Curves = append(strip.Curves, line)
	}
	return strip
}

// factorTicks are the half decades, which pass for 3, 30 and so on, or else the decades.
func (a Axis) factorTicks(most int) (ticks []tick) {
	halves := int(math.Round(2 * math.Log10(a.Max)))
	for k := -halves; k <= halves; k++ {
		if k%2 != 0 && 2*halves >= most {
			continue
		}
		size, sign := max(k, -k), "×"
		if k < 0 {
			sign = "÷"
		}
		ticks = append(ticks, tick{0.5 + float64(k)/float64(2*halves), sign + notation.Tick(math.Pow10(size/2)*float64(1+2*(size%2)))})
	}
	return ticks
}

// stripSize shares out a plot's rows. Each row of the strip is half a decade, if there is room.
func stripSize(rows int) (stripRows int, decades float64) {
	switch {
	case rows >= 32:
		return 9, 2
	case rows >= 24:
		return 7, 1.5
	case rows >= 14:
		return 5, 1
	case rows >= 11:
		return 3, 1
	}
	return 0, 1
}

// drawStrip draws a figure of ratios under a rule that names it.
func (f Figure) drawStrip(c canvas.Canvas, style Style) {
	rule, c := c.CutTop(1)
	rule.Set(f.Gutter, 0, '├', canvas.Frame)
	rule.Fill(f.Gutter+1, 0, rule.W-f.Gutter-2, '─', canvas.Frame)
	rule.Text(f.Gutter+2, 0, " "+f.Title+" ", canvas.Muted)
	a := f.drawAxes(c, f.Y.ticks(c.H-2))
	if a.W < 2 {
		return
	}
	a.Fill(0, a.row(0.5), a.W, '┈', canvas.Frame)
	f.drawCurves(a, style)
	f.drawOffScale(a)
}

// drawOffScale points from the strip's edge to each line that has left it.
func (f Figure) drawOffScale(a area) {
	const gap = 6
	for k, c := range f.layers() {
		points, _ := f.path(c)
		for x := k % gap; x < a.W; x += gap {
			switch y, _ := heightAt(points, a.position(x)); {
			case y > 1+1e-9:
				a.Set(x, 0, '^', c.Ink)
			case y < -1e-9:
				a.Set(x, a.H-1, 'v', c.Ink)
			}
		}
	}
}
