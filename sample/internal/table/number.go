package table

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/width"

	"mfq/sample/internal/slots"
)

// asUTF8 takes text that is not UTF-8 to be Windows-1252. Only names and filters
// depend on the guess, since digits are the same in every code page.
func asUTF8(text string) string {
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
			return strings.TrimSpace(strings.Map(plainRune, asUTF8(text)))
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

func isDigit(c byte) bool { return c-'0' <= 9 }

func digitsAt(text string, i int) int {
	n := 0
	for i+n < len(text) && isDigit(text[i+n]) {
		n++
	}
	return n
}

// isMissing reports whether a cell is one of the usual ways to say "no value".
func isMissing(cell string) bool {
	if cell == "" || isDigit(cell[0]) {
		return cell == ""
	}
	switch strings.ToLower(cell) {
	case "-", "--", "na", "n/a", "#n/a", "null", "none", "nil", "undefined", "nan", "-nan":
		return true
	}
	return false
}

// splitNumber returns a cell's number as Go spells it, and any unit after it. The
// decimal mark is a comma or a point, and the other may group thousands.
func splitNumber(cell string, decimalComma bool) (number, suffix string, ok bool) {
	cell = plain(cell)
	mark, group := byte('.'), byte(',')
	if decimalComma {
		mark, group = group, mark
	}
	i := 0
	if cell != "" && (cell[0] == '-' || cell[0] == '+') {
		i++
	}
	digits, respell := digitsAt(cell, i), false
	mayGroup := digits >= 1 && digits <= 3 && cell[i] != '0'
	i += digits
	for mayGroup && i < len(cell) && (cell[i] == group || cell[i] == ' ' || cell[i] == '\'') && digitsAt(cell, i+1) == 3 {
		i, respell = i+4, true
	}
	if i < len(cell) && cell[i] == mark {
		decimals := digitsAt(cell, i+1)
		i, digits, respell = i+1+decimals, digits+decimals, respell || decimalComma
	}
	if digits == 0 {
		return cell, "", isNotFinite(cell)
	}
	i += exponentAt(cell, i)
	number, suffix = cell[:i], strings.TrimSpace(cell[i:])
	if respell {
		number = strings.Map(func(r rune) rune {
			switch r {
			case rune(mark):
				return '.'
			case rune(group), ' ', '\'':
				return -1
			}
			return r
		}, number)
	}
	first, _ := utf8.DecodeRuneInString(suffix)
	return number, suffix, suffix == "" || unicode.IsLetter(first) && (isWorkUnit(suffix) || isTimeUnit(suffix))
}

// exponentAt returns the length of the exponent at i, if there is one.
func exponentAt(text string, i int) int {
	if i+1 >= len(text) || text[i]|0x20 != 'e' {
		return 0
	}
	sign := 0
	if text[i+1] == '-' || text[i+1] == '+' {
		sign = 1
	}
	if digits := digitsAt(text, i+1+sign); digits > 0 {
		return 1 + sign + digits
	}
	return 0
}

func isNotFinite(cell string) bool {
	if cell == "" || isDigit(cell[0]) {
		return false
	}
	word := strings.ToLower(strings.TrimLeft(cell, "+-"))
	return word == "nan" || word == "inf" || word == "infinity"
}

// toFloat converts a number from splitNumber. One too large becomes infinite.
func toFloat(number string) float64 {
	value, err := strconv.ParseFloat(number, 64)
	if err != nil && !math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

func isNumber(cell string) bool {
	_, _, withPoint := splitNumber(cell, false)
	if withPoint {
		return true
	}
	_, _, withComma := splitNumber(cell, true)
	return withComma
}

// decimalsOf returns the power of ten that unit is, in nanoseconds, if it is one.
func decimalsOf(unit time.Duration) (int, bool) {
	decimals := 0
	for ; unit > 1 && unit%10 == 0; unit /= 10 {
		decimals++
	}
	return decimals, unit == 1
}

// toNanoseconds converts a number from splitNumber by moving its decimal point, as
// a float64 cannot hold today's date to the nanosecond.
func toNanoseconds(number string, unit time.Duration) (int64, bool) {
	shift, exact := decimalsOf(unit)
	if !exact || isNotFinite(number) {
		// Fractions of minutes, hours and days are seldom written to better than this.
		ns := math.Round(toFloat(number)*float64(unit/time.Millisecond)) * 1e6
		return int64(ns), math.Abs(ns) < slots.MostTime
	}
	if e := max(strings.IndexByte(number, 'e'), strings.IndexByte(number, 'E')); e >= 0 {
		exponent, _ := strconv.ParseInt(number[e+1:], 10, 12) // saturates
		number, shift = number[:e], shift+int(exponent)
	}
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(number, "+"), "-"), ".")
	digit := func(i int) int64 {
		switch {
		case i < 0 || i >= len(whole)+len(fraction):
			return 0
		case i < len(whole):
			return int64(whole[i] - '0')
		}
		return int64(fraction[i-len(whole)] - '0')
	}
	var ns int64
	for i := range len(whole) + shift {
		if ns > slots.MostTime/10 {
			return 0, false
		}
		ns = ns*10 + digit(i)
	}
	if digit(len(whole)+shift) >= 5 {
		ns++
	}
	if number[0] == '-' {
		return -ns, ns <= slots.MostTime
	}
	return ns, ns <= slots.MostTime
}

// A markVote counts cells that make sense with only one of the decimal marks, and
// those like 1,514 and 1.514 that make sense with both.
type markVote struct{ point, comma, eitherComma, eitherPoint, bare int }

func (v *markVote) add(cell string) {
	asPoint, _, point := splitNumber(cell, false)
	asComma, _, comma := splitNumber(cell, true)
	switch {
	case point && !comma:
		v.point++
	case comma && !point:
		v.comma++
	case !point:
	case asPoint == asComma:
		v.bare++
	case strings.Contains(asComma, "."):
		v.eitherComma++
	default:
		v.eitherPoint++
	}
}
