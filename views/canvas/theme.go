package canvas

import (
	"image/color"
	"strings"

	"charm.land/lipgloss/v2"

	"mfq/views/internal/memo"
)

// A Theme is what the terminal can show.
type Theme struct {
	Colour bool
	// Emphasis is bold and reverse video, which NO_COLOR leaves on.
	Emphasis bool
	ASCII    bool
	// Light says that the terminal's background is light.
	Light bool
}

// An Ink is a colour or an emphasis.
type Ink uint8

// The colours follow Okabe and Ito's palette for colour-blind readers.
const (
	Plain Ink = iota
	Strong
	Selected
	Muted
	Frame
	Blue
	Orange
	Green
	Pink
	Sky
	Gold
	Red
	Violet

	Accent  = Blue
	Warning = Orange
)

// The dark colours are mid-tones that also show on white, for a terminal that does not
// say what its background is.
var palette = [...]struct {
	dark, light lipgloss.ANSIColor
	rgb         uint32
}{
	Plain: {}, Strong: {}, Selected: {},
	Muted: {245, 242, 0x707070}, Frame: {240, 249, 0xb0b0b0},
	Blue: {33, 26, 0x0072b2}, Orange: {172, 166, 0xe69f00}, Green: {36, 29, 0x009e73}, Pink: {169, 162, 0xcc79a7},
	Sky: {74, 31, 0x56b4e9}, Gold: {142, 100, 0xa39b1c}, Red: {166, 124, 0xd55e00}, Violet: {99, 92, 0x7a5fd0},
}

// OnPaper is the ink's colour on a white page.
func (ink Ink) OnPaper() color.NRGBA {
	rgb := palette[ink].rgb
	return color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}
}

// Style is an ink as Lip Gloss draws it.
func (t Theme) Style(ink Ink) lipgloss.Style {
	style := lipgloss.NewStyle().Bold(t.Emphasis && (ink == Strong || ink == Selected))
	switch {
	case ink == Selected && t.Colour:
		return style.Foreground(lipgloss.ANSIColor(231)).Background(lipgloss.ANSIColor(26))
	case ink == Selected:
		return style.Reverse(t.Emphasis)
	case ink >= Muted && t.Colour:
		return style.Foreground(t.pick(palette[ink].light, palette[ink].dark))
	}
	return style
}

func (t Theme) pick(light, dark lipgloss.ANSIColor) color.Color {
	return lipgloss.LightDark(!t.Light)(light, dark)
}

// pens are the escape sequences that start each ink's style, and the way back from them.
type pens struct {
	plain, shaded [len(palette)]string
	inks          map[string]Ink
}

var pensByTheme memo.Cache[Theme, *pens]

func (t Theme) pens() *pens {
	return pensByTheme.Get(t, func() *pens {
		start := func(style lipgloss.Style) string {
			sequence, _, _ := strings.Cut(style.Render("x"), "x")
			return sequence
		}
		p := &pens{inks: map[string]Ink{start(lipgloss.NewStyle().Reverse(true)): Selected}} // the cursor of a text input
		for ink := range Ink(len(palette)) {
			p.plain[ink] = start(t.Style(ink))
			p.shaded[ink] = start(t.Style(ink).Inherit(lipgloss.NewStyle().Background(t.pick(254, 236))))
			p.inks[p.plain[ink]] = ink
		}
		return p
	})
}

var spellings = func() map[rune]string {
	table := map[rune]string{
		'τ': "tau", 'α': "alpha", 'β': "beta", 'γ': "gamma", 'λ': "lambda", 'σ': "sigma", 'θ': "theta", 'Δ': "delta",
		'…': "...", '≤': "<=", '≥': ">=", '±': "+/-", '½': "1/2", '∞': "inf", '²': "^2", '³': "^3", '⏎': "Enter", '√': "sqrt",
	}
	for plain, runes := range map[string]string{
		"%": "▚", "/": "÷", "-": "─╌−–—╴╶", "|": "│╎", "+": "╭╮╰╯┤┬└┼├◇", "=": "━≡", "#": "┃█▇▆▅■", "_": "▄▃▂▁", ":": "┊░", ".": "⋯┈·",
		"o": "●○", "^": "▲△", "*": "◆•", "x": "▒×✕□", "<": "‹◂", ">": "›▸", "~": "≈", "'": "’‘", `"`: "“”",
		"0": "₀", "1": "₁", "2": "₂", "u": "µμ", "a": "á", "e": "é", "n": "ₙ",
	} {
		for _, r := range runes {
			table[r] = plain
		}
	}
	return table
}()

var phrases = strings.NewReplacer(" · ", " | ", "↑↓", "Up/Down", "←→", "Left/Right", "↓ more", "v more", "↑ more", "^ more",
	"←", "Left", "→", "Right", "↑", "Up", "↓", "Down")

// Spell is text as the theme can show it.
func (t Theme) Spell(text string) string {
	if !t.ASCII {
		return text
	}
	var out strings.Builder
	for _, r := range phrases.Replace(text) {
		if r <= '~' {
			out.WriteRune(r)
		} else if spelt, ok := spellings[r]; ok {
			out.WriteString(spelt)
		} else {
			out.WriteByte('?')
		}
	}
	return out.String()
}
