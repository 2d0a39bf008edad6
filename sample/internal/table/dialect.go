package table

import (
	"errors"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/page"
)

const (
	Spaces        = ' ' // as a separator: any run of spaces and tabs
	wholeLine     = '\n'
	LinesForSplit = 200 // how many lines the separator is judged from
)

// A Dialect cuts lines into cells.
type Dialect struct {
	Name      string
	Separator byte

	// A dialect without a separator has these instead. Extract returns no cells for a
	// line to pass over, and a single one for a line it cannot read.
	Extract Extractor
	Begin   func() Extractor // in its place, if lines depend on those before: a new one for each pass
	Names   []string
	Cutter  *Cutter // if it has one
	IsPure  bool    // Extract keeps nothing between lines, so several cores may call it at once

	AnyMark       bool          // its numbers follow the locale
	ManyRows      bool          // Extract may give several whole rows, end to end
	DatesFirstRow bool          // a date holds for the row where it changes, and later times of day run on from there
	SeesComments  bool          // Extract is given them too
	Step          time.Duration // how long a row lasts, if the text says

	Labels  []string // what a document calls the series, and its unit
	Guessed Evidence // in finding the rows

	Advisor      Advisor // nil if nothing is known of the table
	ValueWarning string  // given whenever a column of values is read
}

type Extractor = func(line string, cells []string) []string

var separatorNames = map[byte]string{'\t': "TSV", ';': "CSV", ',': "CSV", '|': "text", Spaces: "text", wholeLine: "text"}

func Separated(separator byte) Dialect {
	return Dialect{Name: separatorNames[separator], Separator: separator}
}

// Split appends a line's cells, and reports whether it ends inside quotes.
func (d Dialect) Split(line string, cells []string) (_ []string, open bool) {
	if d.Separator == 0 {
		return d.Extract(line, cells), false
	}
	return splitAt(d.Separator, line, cells)
}

// splitAt stands in for encoding/csv, which cannot split at runs of spaces and
// measured over twice as slow on short rows.
func splitAt(separator byte, line string, cells []string) (_ []string, open bool) {
	if separator == Spaces {
		return SplitAtSpaces(line, cells), false
	}
	for at := 0; at <= len(line); at++ {
		for page.ByteAt(line, at) == ' ' {
			at++
		}
		var cell string
		start := at
		if page.ByteAt(line, at) != '"' {
			at = page.Find(line, at, separator)
			cell = line[start:at]
		} else if at = page.Find(line, at+1, '"') + 1; at == len(line) || page.ByteAt(line, at) == separator {
			cell = line[start+1 : at-1]
		} else if end := start + closingQuote(line[start:]); end > start {
			at = page.Find(line, end+1, separator)
			cell = strings.ReplaceAll(line[start+1:end], `""`, `"`) + line[end+1:at]
		} else {
			return append(cells, line[start:]), true
		}
		if !IsBare(cell) {
			if cell = strings.TrimSpace(cell); len(cell) >= 2 && cell[0] == '\'' && cell[len(cell)-1] == '\'' {
				cell = cell[1 : len(cell)-1]
			}
		}
		cells = append(cells, cell)
	}
	return cells, false
}

func cutAt(text string, c byte) (before, after string, found bool) {
	i := page.Find(text, 0, c)
	return text[:i], text[min(i+1, len(text)):], i < len(text)
}

// IsBare is a quick test that a cell has no space or quote at either end.
func IsBare(cell string) bool {
	return cell != "" && int8(cell[0]) > '\'' && int8(cell[len(cell)-1]) > '\''
}

func closingQuote(cell string) int {
	for i := 1; i < len(cell); i++ {
		if cell[i] == '"' {
			if !strings.HasPrefix(cell[i+1:], `"`) {
				return i
			}
			i++
		}
	}
	return -1
}

// SplitAtSpaces keeps "quoted" and [bracketed] text together, as logs have it.
func SplitAtSpaces(line string, cells []string) []string {
	for {
		for line != "" && isGap(line[0]) {
			line = line[1:]
		}
		if line == "" {
			return cells
		}
		if closer := line[0]; closer == '"' || closer == '[' {
			if closer == '[' {
				closer = ']'
			}
			if inside, rest, ok := cutAt(line[1:], closer); ok {
				cells, line = append(cells, strings.TrimSpace(inside)), rest
				continue
			}
		}
		end := 1
		for end < len(line) && !isGap(line[end]) {
			end++
		}
		cells, line = append(cells, line[:end]), line[end:]
	}
}

func isGap(c byte) bool { return c == ' ' || c == '\t' }

var spreadsheetErrors = []string{"#DIV/0!", "#N/A", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}

func IsComment(line string) bool {
	switch line = strings.TrimLeft(line, " \t"); {
	case line == "" || cell.IsDigit(line[0]):
		return false
	case line[0] == '#':
		return !slices.ContainsFunc(spreadsheetErrors, func(e string) bool { return strings.HasPrefix(line, e) })
	}
	return line[0] == '%' || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
}

var errOpenQuote = errors.New("a quote is never closed; close or remove it")

// A splitter cuts the lines of a table into rows, joining those that a quoted
// cell runs across.
type splitter struct {
	Dialect
	open      string // the row so far, while a quote is open
	openLines int
	fields    w3cFields
}

// rowWidth is how many of one line's cells make a row.
func (d *Dialect) rowWidth(cells []string) int {
	if d.ManyRows {
		return len(d.Names)
	}
	return max(1, len(cells))
}

// next returns the cells of the row that ends on this line, if one does.
func (s *splitter) next(line string, number int, cells []string) ([]string, error) {
	const mostLines = 100
	if s.Begin != nil {
		s.Extract, s.Begin = s.Begin(), nil
	}
	line = strings.TrimPrefix(line, ByteOrderMark)
	if s.openLines > 0 {
		line = s.open + " " + line
	} else if IsComment(line) && !s.SeesComments {
		s.fields.note(line)
		return nil, nil
	}
	cells, open := s.Split(line, cells)
	if open {
		s.open, s.openLines = line, s.openLines+1
		if s.openLines > mostLines || len(line) > LongestLine {
			return nil, AtLine(number-s.openLines+1, errOpenQuote)
		}
		return nil, nil
	}
	s.open, s.openLines = "", 0
	if !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
		return nil, nil
	}
	return s.fields.arrange(cells), nil
}

// SampleOf returns the first lines that are neither blank nor comments.
func SampleOf(lines []string) []string {
	var sample []string
	for _, line := range lines {
		if len(sample) < LinesForSplit && !IsComment(line) && strings.TrimSpace(line) != "" {
			sample = append(sample, line)
		}
	}
	return sample
}

// DialectOf picks the separator that the lines with data share.
func DialectOf(lines []string) Dialect {
	for _, line := range lines {
		if named, ok := strings.CutPrefix(strings.Trim(line, `"`), "sep="); ok && len(named) == 1 && separatorNames[named[0]] != "" {
			return Separated(named[0])
		}
	}
	sample := SampleOf(lines)
	if d, ok := pairsDialect(lines, sample); ok {
		return d
	}
	data := slices.DeleteFunc(slices.Clone(sample), func(line string) bool { return !strings.ContainsAny(line, "0123456789") })
	data = data[len(data)/4:] // past any title
	for _, separator := range []byte{'\t', ';', '|', ','} {
		d := Separated(separator)
		switch {
		case !Mostly(data, d.findsData):
		case separator == '\t' && tabsOnlyAlign(sample):
			return Separated(Spaces)
		case separator != ',' || !commasAreInNumbers(sample, data):
			return d
		}
	}
	if Mostly(data, func(line string) bool {
		text := strings.Trim(line, "\" \t")
		_, isStamp := cell.ParseStamp(text)
		number, suffix, _ := cell.SplitNumber(text, false)
		return isStamp || len(SplitAtSpaces(line, nil)) == 1 || number != "" && suffix != "" && cell.IsNumber(text)
	}) {
		return Separated(wholeLine)
	}
	return Separated(Spaces)
}

// Mostly reports whether something holds for more than half of the items.
func Mostly[T any](items []T, holds func(T) bool) bool { return count(items, holds)*2 > len(items) }

func count[T any](items []T, holds func(T) bool) (n int) {
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}

func (d Dialect) findsData(line string) bool {
	cells, _ := d.Split(line, nil)
	return len(cells) > 1 && slices.ContainsFunc(cells, cell.IsDatum)
}

// tabsOnlyAlign reports whether runs of tabs line cells up, and mark no empty ones.
func tabsOnlyAlign(lines []string) bool {
	filled, padded := 0, false
	for _, line := range lines {
		if !strings.Contains(line, "\t") {
			continue
		}
		cells, _ := Separated('\t').Split(line, nil)
		words := len(SplitAtSpaces(line, nil))
		padded = padded || slices.Contains(cells, "")
		cells = slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })
		if filled != 0 && words != filled || words != len(cells) {
			return false
		}
		filled = words
	}
	return padded
}

// commasAreInNumbers tells "0,5 66" and a lone column of "0,05" from CSV.
func commasAreInNumbers(all, data []string) bool {
	withComma, severalWords, telltale := 0, 0, false
	for _, line := range data {
		words := SplitAtSpaces(line, nil)
		if slices.ContainsFunc(words, func(word string) bool { return strings.Contains(word, ",") && !cell.IsDatum(word) }) {
			return false
		}
		cells, _ := Separated(',').Split(line, nil)
		if len(cells) == 1 {
			continue
		}
		withComma++
		if len(words) > 1 && slices.ContainsFunc(cells, func(text string) bool {
			_, isStamp := cell.ParseStamp(text)
			return strings.Contains(text, " ") && !isStamp
		}) {
			severalWords++
		}
		last := cells[len(cells)-1]
		telltale = telltale || len(last) > 1 && last[0] == '0' && cell.DigitsAt(last, 0) == len(last)
	}
	isCSVHeader := func(line string) bool {
		cells, _ := Separated(',').Split(line, nil)
		return len(cells) > 1 && !slices.ContainsFunc(SplitAtSpaces(line, cells), cell.IsDatum)
	}
	if slices.ContainsFunc(all, isCSVHeader) {
		return false
	}
	hasOneName := len(cell.WordsOf(all[0])) == 1 && !strings.ContainsAny(all[0], ",0123456789")
	return severalWords*2 > len(data) || telltale || hasOneName || len(data)-withComma > 1+len(data)/20
}
