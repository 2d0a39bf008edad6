package textbook

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Numbers that are put in have more digits than results, so that they give those results.
const (
	operandDigits = 6
	resultDigits  = 4
	lineWidth     = 70
)

// A formula has its symbols in braces. A product is * where print leaves it out, and · where print keeps it.
var (
	inSymbols = strings.NewReplacer("{", "", "}", "", "*", "")
	inNumbers = strings.NewReplacer("*", " × ", "·", " × ")
)

func symbolic(formula string) string { return inSymbols.Replace(formula) }

// numeric puts the numbers into a formula.
func (s *sheet) numeric(formula string) string {
	var text strings.Builder
	for formula != "" {
		var before, symbol string
		before, formula, _ = strings.Cut(formula, "{")
		symbol, formula, _ = strings.Cut(formula, "}")
		text.WriteString(inNumbers.Replace(before))
		text.WriteString(s.symbols[symbol])
	}
	return text.String()
}

// operand writes a number with so many digits, and with more near 1, where 1 − v would lose them.
func operand(v float64, digits int) string {
	if gap := math.Abs(1 - v); gap > 0 && gap < 0.1 {
		digits = min(15, digits-int(math.Log10(gap)))
	}
	return significant(v, digits)
}

func significant(v float64, digits int) string {
	if v >= math.Pow10(digits-1) && v < 1e12 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

// written is a result with its unit.
func (q *Queue) written(v float64, kind Kind) string {
	text := significant(v, resultDigits)
	switch {
	case q.Unit != "" && kind == Time:
		return text + " " + q.Unit
	case q.Unit != "" && kind == Rate:
		return text + "/" + q.Unit
	}
	return text
}

// equation sets the steps under each other, with their equals signs in line.
func equation(symbol string, steps ...string) (lines []string) {
	margin := strings.Repeat(" ", utf8.RuneCountInString(symbol))
	for _, step := range slices.Compact(steps) {
		lines = append(lines, wrap(symbol+" = "+step, margin+"     ")...)
		symbol = margin
	}
	return lines
}

// aside is an equation on one line, if it fits.
func aside(symbol string, steps ...string) []string {
	steps = slices.Compact(steps)
	line := symbol + " = " + strings.Join(steps, " = ")
	if utf8.RuneCountInString(line) > lineWidth {
		return equation(symbol, steps...)
	}
	return []string{line}
}

func wrap(line, margin string) (lines []string) {
	for utf8.RuneCountInString(line) > lineWidth {
		at := breakPoint(line)
		if at == 0 {
			break
		}
		lines = append(lines, line[:at])
		line = margin + line[at+1:]
	}
	return append(lines, line)
}

// breakPoint is the last space before a sign that fits in the line, within as few brackets as can be.
// A sum breaks sooner than a product.
func breakPoint(line string) (at int) {
	column, depth, best := 0, 0, math.MaxInt
	for i, r := range line {
		column++
		if column > lineWidth {
			break
		}
		cost := math.MaxInt
		switch rest := line[i:]; {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case strings.HasPrefix(rest, " + "), strings.HasPrefix(rest, " − "):
			cost = 2 * depth
		case strings.HasPrefix(rest, " × "):
			cost = 2*depth + 1
		}
		if cost < math.MaxInt && cost <= best && column > lineWidth/3 {
			at = i
			best = cost
		}
	}
	return at
}

// A sum of up to wholeSum terms is written out, and a longer one by its firstTerms.
const (
	wholeSum   = 12
	firstTerms = 4
)

// series writes the sum of term(n) for n from first to last, which may be Infinite. Empty terms are left out.
func series(first, last int, term func(n int) string) string {
	var terms []string
	shown := last
	if last-first >= wholeSum {
		shown = first + firstTerms - 1
	}
	for n := first; n <= shown; n++ {
		if text := term(n); text != "" {
			terms = append(terms, text)
		}
	}
	if shown < last {
		terms = append(terms, "…")
	}
	if len(terms) == 0 {
		return "0"
	}
	return strings.Join(terms, " + ")
}

// subscript writes n below the line.
func subscript(n int) string {
	return strings.Map(func(digit rune) rune { return digit - '0' + '₀' }, strconv.Itoa(n))
}
