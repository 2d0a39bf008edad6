package main

import (
	"cmp"
	"image"
	"image/color"
	"image/gif"
	"io"
	"maps"
	"slices"
)

// Delays are in hundredths of a second.
const frameDelay, firstDelay = 45, 200

// animate writes a looping GIF. To keep it small, a frame holds only the pixels that changed.
func animate(w io.Writer, frames []*image.RGBA) error {
	opaque := commonColours(frames, 255)
	palette, unchanged := append(slices.Clone(opaque), color.Transparent), uint8(len(opaque))
	nearest := map[color.RGBA]uint8{}
	var film gif.GIF
	for i, frame := range frames {
		out := image.NewPaletted(frame.Rect, palette)
		for p := range out.Pix {
			c := pixel(frame, p)
			if i > 0 && c == pixel(frames[i-1], p) {
				out.Pix[p] = unchanged
				continue
			}
			if _, known := nearest[c]; !known {
				nearest[c] = uint8(opaque.Index(c))
			}
			out.Pix[p] = nearest[c]
		}
		film.Image, film.Delay, film.Disposal = append(film.Image, out), append(film.Delay, frameDelay), append(film.Disposal, gif.DisposalNone)
	}
	film.Delay[0] = firstDelay
	return gif.EncodeAll(w, &film)
}

func pixel(frame *image.RGBA, p int) color.RGBA {
	return color.RGBA{frame.Pix[4*p], frame.Pix[4*p+1], frame.Pix[4*p+2], 0xff}
}

// commonColours are the most used colours, leaving out those too near a more common one to tell apart.
func commonColours(frames []*image.RGBA, most int) (palette color.Palette) {
	counts := map[color.RGBA]int{}
	for _, frame := range frames {
		for p := range len(frame.Pix) / 4 {
			counts[pixel(frame, p)]++
		}
	}
	taken := map[[3]uint8]bool{}
	for _, c := range slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	}) {
		if near := [3]uint8{c.R >> 3, c.G >> 3, c.B >> 3}; !taken[near] && len(palette) < most {
			taken[near], palette = true, append(palette, c)
		}
	}
	return palette
}
