// Command screenshot turns a captured terminal screen into a picture.
//
//	tmux capture-pane -ep | go run ./scripts/screenshot -size 120x36 > screen.png
package main

import (
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"log"
	"os"
	"strings"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

const cellWidth, cellHeight, baseline, margin = 12, 24, 19, 12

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

func main() {
	size := flag.String("size", "80x24", "the terminal's columns and rows")
	light := flag.Bool("light", false, "draw on a light background")
	flag.Parse()
	var columns, rows int
	if _, err := fmt.Sscanf(*size, "%dx%d", &columns, &rows); err != nil {
		log.Fatal("-size: ", err)
	}
	text, err := io.ReadAll(os.Stdin)
	if err != nil {
		log.Fatal(err)
	}
	screen := vt.NewEmulator(columns, rows)
	fmt.Fprint(screen, strings.ReplaceAll(strings.TrimSuffix(string(text), "\n"), "\n", "\r\n"))

	var paper, ink color.Color = color.RGBA{0x16, 0x18, 0x1d, 0xff}, color.RGBA{0xe0, 0xe2, 0xe6, 0xff}
	if *light {
		paper, ink = color.White, color.Black
	}
	picture := image.NewRGBA(image.Rect(0, 0, columns*cellWidth+2*margin, rows*cellHeight+2*margin))
	fill(picture, picture.Bounds(), paper)
	regular, bold := face(dejavusansmono.TTF), face(dejavusansmonobold.TTF)
	for y := range rows {
		for x := range columns {
			cell := screen.CellAt(x, y)
			if cell == nil || cell.Content == "" {
				continue
			}
			box := image.Rect(0, 0, cellWidth, cellHeight).Add(image.Pt(margin+x*cellWidth, margin+y*cellHeight))
			colour, typeface := ink, regular
			if cell.Style.Fg != nil {
				colour = cell.Style.Fg
			}
			if cell.Style.Attrs&uv.AttrBold != 0 {
				typeface = bold
			}
			if cell.Style.Attrs&uv.AttrReverse != 0 {
				fill(picture, box, colour)
				colour = paper
			}
			paint(picture, box, cell.Content, colour, typeface)
		}
	}
	if err := png.Encode(os.Stdout, picture); err != nil {
		log.Fatal(err)
	}
}

func fill(picture draw.Image, box image.Rectangle, colour color.Color) {
	draw.Draw(picture, box, image.NewUniform(colour), image.Point{}, draw.Src)
}

// paint draws braille and blocks itself, as terminals do; the rest comes from the font.
func paint(picture draw.Image, box image.Rectangle, content string, colour color.Color, typeface font.Face) {
	switch r := []rune(content)[0]; {
	case r >= '⠀' && r <= '⣿':
		for bit, at := range []image.Point{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			if r&(1<<bit) != 0 {
				fill(picture, image.Rect(1, 1, 5, 5).Add(box.Min).Add(at.Mul(cellWidth/2)), colour)
			}
		}
	case r >= '▁' && r <= '█':
		box.Min.Y = box.Max.Y - int(r-'▁'+1)*cellHeight/8
		fill(picture, box, colour)
	default:
		pen := font.Drawer{Dst: picture, Src: image.NewUniform(colour), Face: typeface, Dot: fixed.P(box.Min.X, box.Min.Y+baseline)}
		pen.DrawString(content)
	}
}
