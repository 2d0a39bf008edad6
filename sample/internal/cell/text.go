// Package cell reads one number, date, unit or name, in any of its usual spellings. It knows
// nothing of rows or files.
package cell

import (
	"cmp"
	"net/netip"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/width"
)

func NumberAfter(text, label string) string {
	_, after, _ := strings.Cut(text, label)
	return after[:DigitsAt(after, 0)]
}

// AsUTF8 takes text that is not UTF-8 to be Windows-1252. Only names and filters
// depend on the guess, since digits are the same in every code page.
func AsUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	decoded, _ := charmap.Windows1252.NewDecoder().String(text)
	return decoded
}

var typography = map[rune]rune{'\u2212': '-', '\u00a0': ' ', '\u202f': ' ', '\u2009': ' ', '\u2019': '\'', '\u03bc': 'u', '\u00b5': 'u', '\ufeff': -1}

// plain turns full-width and typographic characters into their ASCII forms.
func plain(text string) string {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return strings.TrimSpace(strings.Map(plainRune, AsUTF8(text)))
		}
	}
	return text
}

func plainRune(r rune) rune {
	if r < utf8.RuneSelf {
		return r
	}
	r = cmp.Or(width.LookupRune(r).Folded(), r)
	return cmp.Or(typography[r], r)
}

// IsMissing reports whether a cell is one of the usual ways to say "no value".
func IsMissing(cell string) bool {
	if cell == "" || IsDigit(cell[0]) {
		return cell == ""
	}
	switch strings.ToLower(cell) {
	case "-", "--", "na", "n/a", "#n/a", "null", "none", "nil", "undefined", "nan", "-nan":
		return true
	}
	return false
}

// Excerpt shortens text for a message.
func Excerpt(text string, most int) string {
	runes := []rune(strings.ReplaceAll(AsUTF8(text[:min(len(text), 4*most+4)]), "\t", "  "))
	if len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return string(runes)
}

func Quote(text string) string { return `"` + Excerpt(text, 40) + `"` }

// AddressIn reads an address, with or without a port after a colon or a point.
func AddressIn(cell string) netip.Addr {
	if addr, err := netip.ParseAddr(cell); err == nil {
		return addr
	}
	host := cell[:max(0, strings.LastIndexAny(cell, ".:"))]
	addr, _ := netip.ParseAddr(strings.Trim(host, "[]"))
	return addr
}
