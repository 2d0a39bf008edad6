package sample

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable spells out, as \x1b or \u202e, whatever in s could drive a terminal or
// reorder a line: control characters, bidirectional marks and invalid UTF-8. So
// are noncharacters, which XML forbids. Applying it twice changes nothing more.
func Printable(s string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case size == 1 && (r == utf8.RuneError || unicode.IsControl(r)):
			fmt.Fprintf(&out, `\x%02x`, s[0])
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point):
			fmt.Fprintf(&out, `\u%04x`, r)
		default:
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}

func printableAll(texts []string) []string {
	var out []string
	for _, text := range texts {
		out = append(out, Printable(text))
	}
	return out
}
