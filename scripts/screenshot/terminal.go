package main

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"log"
	"strings"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

const cellWidth, cellHeight, baseline, margin = 12, 24, 19, 12

// A terminal draws text with escape sequences as a terminal would.
type terminal struct {
	columns, rows           int
	paper, ink              color.Color
	regular, bold, fallback font.Face
}

func newTerminal(columns, rows int, light bool) terminal {
	t := terminal{columns, rows, color.RGBA{0x16, 0x18, 0x1d, 0xff}, color.RGBA{0xe0, 0xe2, 0xe6, 0xff},
		face(dejavusansmono.TTF), face(dejavusansmonobold.TTF), face(dejavusans.TTF)}
	if light {
		t.paper, t.ink = color.White, color.Black
	}
	return t
}

func face(ttf []byte) font.Face {
	parsed, err := opentype.Parse(ttf)
	if err != nil {
		log.Fatal(err)
	}
	f, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: 20, DPI: 72})
	if err != nil {
		log.Fatal(err)
	}
	return f
}

func (t terminal) draw(text string) *image.RGBA {
	screen := vt.NewEmulator(t.columns, t.rows)
	fmt.Fprint(screen, strings.ReplaceAll(strings.TrimSuffix(text, "\n"), "\n", "\r\n"))
	picture := image.NewRGBA(image.Rect(0, 0, t.columns*cellWidth+2*margin, t.rows*cellHeight+2*margin))
	fill(picture, picture.Bounds(), t.paper)
	for y := range t.rows {
		for x := range t.columns {
			if cell := screen.CellAt(x, y); cell != nil && cell.Content != "" {
				t.cell(picture, image.Rect(0, 0, max(1, cell.Width)*cellWidth, cellHeight).Add(image.Pt(margin+x*cellWidth, margin+y*cellHeight)), cell)
			}
		}
	}
	return picture
}

func (t terminal) cell(picture draw.Image, box image.Rectangle, cell *uv.Cell) {
	style := cell.Style
	ink, paper := cmp.Or(style.Fg, t.ink), cmp.Or(style.Bg, t.paper)
	if style.Attrs&uv.AttrReverse != 0 {
		ink, paper = paper, ink
	}
	if style.Attrs&uv.AttrFaint != 0 {
		ink = blend(paper, ink, 0.5)
	}
	fill(picture, box, paper)
	if style.Underline != 0 {
		fill(picture, image.Rect(box.Min.X, box.Min.Y+baseline+2, box.Max.X, box.Min.Y+baseline+3), ink)
	}
	r := []rune(cell.Content)[0]
	if drawShape(picture, box, r, ink, paper) {
		return
	}
	typeface := t.regular
	if style.Attrs&uv.AttrBold != 0 {
		typeface = t.bold
	}
	for _, other := range []font.Face{t.regular, t.fallback} {
		if _, has := typeface.GlyphAdvance(r); !has {
			typeface = other
		}
	}
	pen := font.Drawer{Dst: picture, Src: image.NewUniform(ink), Face: typeface, Dot: fixed.P(box.Min.X, box.Min.Y+baseline)}
	pen.DrawString(cell.Content)
}

// quadrants has, for ▖ to ▟, a bit for each filled quarter in reading order.
var quadrants = [...]int{4, 8, 1, 13, 9, 7, 11, 2, 6, 14}

// drawShape draws braille and blocks to fill the cell, as terminals do. It is false for what the font draws.
func drawShape(picture draw.Image, box image.Rectangle, r rune, ink, paper color.Color) bool {
	part := func(x0, y0, x1, y1 int) { fill(picture, image.Rect(x0, y0, x1, y1).Add(box.Min), ink) }
	const w, h = cellWidth, cellHeight
	switch {
	case r >= '⠀' && r <= '⣿':
		for bit, at := range []image.Point{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			at = at.Mul(w / 2)
			if r&(1<<bit) != 0 {
				part(at.X+1, at.Y+1, at.X+5, at.Y+5)
			}
		}
	case r == '▀':
		part(0, 0, w, h/2)
	case r >= '▁' && r <= '█':
		part(0, h-int(r-'▀')*h/8, w, h)
	case r >= '▉' && r <= '▏':
		part(0, 0, int('▐'-r)*w/8, h)
	case r == '▐':
		part(w/2, 0, w, h)
	case r >= '░' && r <= '▓':
		fill(picture, box, blend(paper, ink, float64(r-'▐')/4))
	case r >= '▖' && r <= '▟':
		for bit := range 4 {
			x, y := bit%2*w/2, bit/2*h/2
			if quadrants[r-'▖']&(1<<bit) != 0 {
				part(x, y, x+w/2, y+h/2)
			}
		}
	default:
		return false
	}
	return true
}

func fill(picture draw.Image, box image.Rectangle, colour color.Color) {
	draw.Draw(picture, box, image.NewUniform(colour), image.Point{}, draw.Src)
}

func blend(from, to color.Color, share float64) color.Color {
	mix := func(a, b uint32) uint8 { return uint8((float64(a)*(1-share) + float64(b)*share) / 257) }
	r0, g0, b0, _ := from.RGBA()
	r1, g1, b1, _ := to.RGBA()
	return color.RGBA{mix(r0, r1), mix(g0, g1), mix(b0, b1), 0xff}
}
