package canvas

import (
	"strings"
	"unicode/utf8"

	"charm.land/lipgloss/v2"

	"mfq/views/internal/memo"
)

// Printable is text as the theme spells it, less whatever takes no cell. Text must pass
// through it on its way to Lip Gloss, or Paste would take its escapes for styles.
func (t Theme) Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if runeWidth(r) == 0 {
			return -1
		}
		return r
	}, t.Spell(text))
}

// Paste draws what Lip Gloss has rendered in the theme's styles, and returns the column
// after its last line. Any other style comes out plain.
func (c Canvas) Paste(left, y int, styled string) int {
	inks, ink, x := c.pens().inks, Plain, left
	for styled != "" {
		r, size := utf8.DecodeRuneInString(styled)
		switch r {
		case '\n':
			x, y = left, y+1
		case '\x1b':
			size = max(1, strings.IndexByte(styled, 'm')+1)
			ink = inks[styled[:size]]
		default:
			x = c.put(x, y, r, ink)
		}
		styled = styled[size:]
	}
	return x
}

type boxKey struct {
	theme Theme
	w, h  int
}

var boxes memo.Cache[boxKey, Canvas]

// Box draws an empty box with a title, and returns its inside.
func (c Canvas) Box(title string) Canvas {
	box := boxes.Get(boxKey{c.Theme, c.W, c.H}, func() Canvas {
		box := New(c.W, c.H, c.Theme)
		box.Paste(0, 0, lipgloss.NewStyle().Border(lipgloss.RoundedBorder()).BorderForeground(c.Style(Frame).GetForeground()).
			Width(c.W).Height(c.H).Render(""))
		return box
	})
	for y := range c.H {
		copy(c.row(y), box.row(y))
	}
	if title != "" {
		c.Sub(0, 0, c.W-1, 1).Text(1, 0, " "+title+" ", Strong)
	}
	return c.Sub(1, 1, c.W-2, c.H-2)
}
