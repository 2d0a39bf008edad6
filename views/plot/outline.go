package plot

import (
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// outlined draws text as filled shapes. vgpdf writes text in a Western code page,
// which has no τ₀ and garbles a file's name.
type outlined struct{ vg.CanvasSizer }

// FillString implements vg.Canvas.
func (c outlined) FillString(face font.Face, at vg.Point, text string) {
	var buffer sfnt.Buffer
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	scale := face.Font.Size / vg.Length(em)
	place := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: at.X + scale*vg.Length(p.X), Y: at.Y - scale*vg.Length(p.Y)}
	}
	var path vg.Path
	for _, r := range text {
		// A glyph that the font lacks or cannot load is left as a gap.
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		var last vg.Point
		for _, s := range segments {
			first, second := place(s.Args[0]), place(s.Args[1])
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(first)
				last = first
			case sfnt.SegmentOpLineTo:
				path.Line(first)
				last = first
			case sfnt.SegmentOpQuadTo:
				path.CubeTo(last.Add(first.Sub(last).Scale(2.0/3)), second.Add(first.Sub(second).Scale(2.0/3)), second)
				last = second
			}
		}
		at.X += face.Width(string(r))
	}
	if path != nil {
		c.Fill(path)
	}
}
