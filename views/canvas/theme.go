package canvas

import (
	"image/color"
	"strconv"
	"strings"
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

// The colours follow Okabe and Ito's palette for colour-blind readers, in mid-tones
// that show on light and dark backgrounds alike, so the terminal is never asked
// which it has.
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

var palette = [...]struct {
	xterm int
	rgb   uint32
}{
	Plain: {}, Strong: {}, Selected: {},
	Muted: {244, 0x707070}, Frame: {242, 0xb0b0b0},
	Blue: {33, 0x0072b2}, Orange: {172, 0xe69f00}, Green: {36, 0x009e73}, Pink: {169, 0xcc79a7},
	Sky: {74, 0x56b4e9}, Gold: {142, 0xa39b1c}, Red: {166, 0xd55e00}, Violet: {99, 0x7a5fd0},
}

// OnPaper is the ink's colour on a white page.
func (ink Ink) OnPaper() color.NRGBA {
	rgb := palette[ink].rgb
	return color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}
}

var colourCodes = func() (codes [len(palette)]string) {
	for ink := Muted; int(ink) < len(palette); ink++ {
		codes[ink] = ";38;5;" + strconv.Itoa(palette[ink].xterm)
	}
	return codes
}()

// attributes is the ink as SGR parameters.
func (t Theme) attributes(ink Ink) string {
	switch {
	case ink == Strong && t.Emphasis:
		return ";1"
	case ink == Selected && t.Emphasis:
		return ";1;7"
	case t.Colour:
		return colourCodes[ink]
	}
	return ""
}

// shade is the SGR parameters of a background a little off the terminal's own.
func (t Theme) shade() string {
	if t.Light {
		return ";48;5;254"
	}
	return ";48;5;236"
}

var spellings = func() map[rune]string {
	table := map[rune]string{
		'τ': "tau", 'α': "alpha", 'β': "beta", 'γ': "gamma", 'λ': "lambda", 'σ': "sigma", 'θ': "theta", 'Δ': "delta",
		'…': "...", '≤': "<=", '≥': ">=", '±': "+/-", '½': "1/2", '∞': "inf", '²': "^2", '³': "^3", '⏎': "Enter", '√': "sqrt",
	}
	for plain, runes := range map[string]string{
		"%": "▚", "-": "─╌−–—╴╶", "|": "│╎", "+": "╭╮╰╯┤┬└┼├◇", "=": "━≡", "#": "█▇▆▅■", "_": "▄▃▂▁", ":": "┊░", ".": "⋯┈·",
		"o": "●○", "^": "▲△", "*": "◆•", "x": "▒×✕□", "<": "‹", ">": "›▸", "~": "≈", "'": "’‘", `"`: "“”",
		"0": "₀", "1": "₁", "2": "₂", "u": "µμ", "a": "á", "e": "é",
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
