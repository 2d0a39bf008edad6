// Package canvas is a grid of terminal cells. All text reaches the terminal through
// it, so this is where control characters are dropped, wide characters measured and
// Unicode replaced for terminals that lack it.
package canvas

import (
	"strings"
	"unicode"

	"github.com/charmbracelet/x/ansi"
)

type cell struct {
	r      rune // 0 for the second half of a wide character
	ink    Ink
	shaded bool
}

// A Canvas is a rectangle of cells. Drawing outside it does nothing.
type Canvas struct {
	Theme
	X, Y, W, H int // X and Y are its place on the whole screen

	cells  []cell
	stride int
}

// New returns a blank canvas.
func New(w, h int, theme Theme) Canvas {
	w, h = max(0, w), max(0, h)
	c := Canvas{Theme: theme, W: w, H: h, cells: make([]cell, w*h), stride: w}
	c.Clear()
	return c
}

// Sub is a window onto part of c.
func (c Canvas) Sub(x, y, w, h int) Canvas {
	x, y = max(0, min(x, c.W)), max(0, min(y, c.H))
	c.X, c.Y, c.W, c.H = c.X+x, c.Y+y, max(0, min(w, c.W-x)), max(0, min(h, c.H-y))
	return c
}

// CutTop splits off the first h rows.
func (c Canvas) CutTop(h int) (top, rest Canvas) { return c.Sub(0, 0, c.W, h), c.Sub(0, h, c.W, c.H) }

// CutLeft splits off the first w columns.
func (c Canvas) CutLeft(w int) (left, rest Canvas) { return c.Sub(0, 0, w, c.H), c.Sub(w, 0, c.W, c.H) }

// Contains says whether a point of the whole screen lies in c.
func (c Canvas) Contains(x, y int) bool { return x >= c.X && x < c.X+c.W && y >= c.Y && y < c.Y+c.H }

// Clear blanks every cell.
func (c Canvas) Clear() {
	for y := range c.H {
		row := c.row(y)
		for x := range row {
			row[x] = cell{r: ' '}
		}
	}
}

func (c Canvas) row(y int) []cell { return c.cells[(c.Y+y)*c.stride+c.X:][:c.W] }

// Shade gives a cell a quiet background, which stays behind whatever is drawn there. It needs colour.
func (c Canvas) Shade(x, y int) {
	if at := c.at(x, y); at != nil {
		at.shaded = c.Colour
	}
}

func (c Canvas) at(x, y int) *cell {
	if x < 0 || y < 0 || x >= c.W || y >= c.H {
		return nil
	}
	return &c.cells[(c.Y+y)*c.stride+c.X+x]
}

// Get returns what a cell holds.
func (c Canvas) Get(x, y int) (rune, Ink) {
	if at := c.at(x, y); at != nil {
		return at.r, at.ink
	}
	return ' ', Plain
}

// Set draws a symbol that is one cell wide.
func (c Canvas) Set(x, y int, r rune, ink Ink) {
	if c.ASCII && r > '~' {
		r = rune(c.Spell(string(r))[0])
	}
	if at := c.at(x, y); at != nil {
		at.r, at.ink = r, ink
	}
}

// Fill draws a symbol n times in a row.
func (c Canvas) Fill(x, y, n int, r rune, ink Ink) {
	for i := range n {
		c.Set(x+i, y, r, ink)
	}
}

func runeWidth(r rune) int {
	switch {
	case r >= ' ' && r <= '~', r >= '─' && r <= '▟', r >= '⠀' && r <= '⣿': // nearly every cell
		return 1
	case !unicode.IsGraphic(r) || unicode.IsMark(r):
		return 0
	}
	return ansi.StringWidth(string(r))
}

// Width is the number of cells that text takes.
func (t Theme) Width(text string) (width int) {
	for _, r := range t.Spell(text) {
		width += runeWidth(r)
	}
	return width
}

// Text draws text, ending in … if it does not fit, and returns the column after it.
func (c Canvas) Text(x, y int, text string, ink Ink) int {
	for _, r := range c.Shorten(text, c.W-x) {
		x = c.put(x, y, r, ink)
	}
	return x
}

// put draws a character of any width, and returns the column after it.
func (c Canvas) put(x, y int, r rune, ink Ink) int {
	width := runeWidth(r)
	if width > 0 {
		c.Set(x, y, r, ink)
	}
	if width == 2 {
		c.Set(x+1, y, 0, ink)
	}
	return x + width
}

// Right draws text so that it ends before column end, and returns where it starts.
func (c Canvas) Right(end, y int, text string, ink Ink) int {
	x := max(0, end-c.Width(text))
	c.Sub(0, 0, end, c.H).Text(x, y, text, ink)
	return x
}

// Shorten cuts text to a width, marking the cut.
func (t Theme) Shorten(text string, width int) string {
	if t.Width(text) <= width {
		return t.Spell(text)
	}
	return ansi.Truncate(t.Spell(text), max(0, width), t.Spell("…"))
}

// Wrap breaks text into lines of at most the given width. ansi.Wrap does not serve, since
// it always breaks at a hyphen, which cuts flags and numbers in two: --slot, 1e-3, -0.03.
func (t Theme) Wrap(text string, width int) []string {
	var lines []string
	for paragraph := range strings.SplitSeq(t.Spell(text), "\n") {
		line := ""
		for word := range strings.FieldsSeq(paragraph) {
			if line != "" && t.Width(line)+1+t.Width(word) > width {
				lines, line = append(lines, line), ""
			}
			line = strings.TrimPrefix(line+" "+word, " ")
			if t.Width(line) > width {
				parts := strings.Split(ansi.Hardwrap(line, max(2, width), false), "\n")
				lines, line = append(lines, parts[:len(parts)-1]...), parts[len(parts)-1]
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// Paragraph draws wrapped text from row y, and returns the row after it. If rows run
// out, the last one ends in ….
func (c Canvas) Paragraph(y int, text string, ink Ink) int {
	lines := c.Wrap(text, c.W)
	for i, line := range lines {
		if y == c.H-1 {
			line = strings.Join(lines[i:], " ")
		}
		c.Text(0, y, line, ink)
		y++
	}
	return y
}

// String is the canvas as lines of text, with colour if the theme has it.
func (c Canvas) String() string {
	var out strings.Builder
	out.Grow(3 * c.W * c.H)
	pens := c.pens()
	for y := range c.H {
		if y > 0 {
			out.WriteByte('\n')
		}
		row := c.row(y)
		for len(row) > 0 && row[len(row)-1] == (cell{r: ' '}) {
			row = row[:len(row)-1]
		}
		pen := ""
		for x, at := range row {
			if at.r == 0 {
				if x > 0 && runeWidth(row[x-1].r) == 2 {
					continue
				}
				at.r = ' ' // its first half has been drawn over
			} else if runeWidth(at.r) == 2 && (x+1 == len(row) || row[x+1].r != 0) {
				at.r = ' ' // its second half has
			}
			want := pens.plain[at.ink]
			if at.shaded {
				want = pens.shaded[at.ink]
			}
			if want != pen {
				if pen != "" {
					out.WriteString(ansi.ResetStyle)
				}
				out.WriteString(want)
				pen = want
			}
			out.WriteRune(at.r)
		}
		if pen != "" {
			out.WriteString(ansi.ResetStyle)
		}
	}
	return out.String()
}
