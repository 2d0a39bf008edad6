package cell

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"mfq/sample/internal/slots"
)

func IsDigit(c byte) bool { return c-'0' <= 9 }

func DigitsAt(text string, i int) int {
	n := 0
	for i+n < len(text) && IsDigit(text[i+n]) {
		n++
	}
	return n
}

// SplitNumber returns a cell's number as Go spells it, and any unit after it. The
// decimal mark is a comma or a point, and the other may group thousands.
func SplitNumber(cell string, decimalComma bool) (number, suffix string, ok bool) {
	cell = plain(cell)
	mark, group := byte('.'), byte(',')
	if decimalComma {
		mark, group = group, mark
	}
	i := 0
	if cell != "" && (cell[0] == '-' || cell[0] == '+') {
		i++
	}
	digits, respell := DigitsAt(cell, i), false
	mayGroup := digits >= 1 && digits <= 3 && cell[i] != '0'
	i += digits
	for mayGroup && i < len(cell) && (cell[i] == group || cell[i] == ' ' || cell[i] == '\'') && DigitsAt(cell, i+1) == 3 {
		i, respell = i+4, true
	}
	if i < len(cell) && cell[i] == mark {
		decimals := DigitsAt(cell, i+1)
		i, digits, respell = i+1+decimals, digits+decimals, respell || decimalComma
	}
	if digits == 0 {
		return cell, "", IsNotFinite(cell)
	}
	i += ExponentAt(cell, i)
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
	return number, suffix, suffix == "" || unicode.IsLetter(first) && (IsWorkUnit(suffix) || IsTimeUnit(suffix))
}

// ExponentAt returns the length of the exponent at i, if there is one.
func ExponentAt(text string, i int) int {
	if i+1 >= len(text) || text[i]|0x20 != 'e' {
		return 0
	}
	sign := 0
	if text[i+1] == '-' || text[i+1] == '+' {
		sign = 1
	}
	if digits := DigitsAt(text, i+1+sign); digits > 0 {
		return 1 + sign + digits
	}
	return 0
}

func IsNotFinite(cell string) bool {
	if cell == "" || IsDigit(cell[0]) {
		return false
	}
	word := strings.ToLower(strings.TrimLeft(cell, "+-"))
	return word == "nan" || word == "inf" || word == "infinity"
}

// ToFloat converts a number from SplitNumber. One too large becomes infinite.
func ToFloat(number string) float64 {
	value, err := strconv.ParseFloat(number, 64)
	if err != nil && !math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

func IsNumber(cell string) bool {
	_, _, withPoint := SplitNumber(cell, false)
	if withPoint {
		return true
	}
	_, _, withComma := SplitNumber(cell, true)
	return withComma
}

// DecimalsOf returns the power of ten that unit is, in nanoseconds, if it is one.
func DecimalsOf(unit time.Duration) (int, bool) {
	decimals := 0
	for ; unit > 1 && unit%10 == 0; unit /= 10 {
		decimals++
	}
	return decimals, unit == 1
}

// ToNanoseconds converts a number from SplitNumber by moving its decimal point, as
// a float64 cannot hold today's date to the nanosecond.
func ToNanoseconds(number string, unit time.Duration) (int64, bool) {
	shift, exact := DecimalsOf(unit)
	if !exact || IsNotFinite(number) {
		// Fractions of minutes, hours and days are seldom written to better than this.
		ns := math.Round(ToFloat(number)*float64(unit/time.Millisecond)) * 1e6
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

// A MarkVote counts cells that make sense with only one of the decimal marks, and
// those like 1,514 and 1.514 that make sense with both.
type MarkVote struct{ Point, Comma, EitherComma, EitherPoint, Bare int }

func (v *MarkVote) Add(cell string) {
	asPoint, _, point := SplitNumber(cell, false)
	asComma, _, comma := SplitNumber(cell, true)
	switch {
	case point && !comma:
		v.Point++
	case comma && !point:
		v.Comma++
	case !point:
	case asPoint == asComma:
		v.Bare++
	case strings.Contains(asComma, "."):
		v.EitherComma++
	default:
		v.EitherPoint++
	}
}

func IsFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func SecondsIn(text string) (int64, bool) {
	number, suffix, ok := SplitNumber(text, false)
	if !ok || suffix != "" {
		return 0, false
	}
	return ToNanoseconds(number, time.Second)
}
