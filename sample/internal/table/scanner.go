package table

import (
	"slices"
	"strings"
	"unsafe"

	"mfq/sample/internal/slots"
)

// A scanner reads the ordinary rows of a chunk, knowing nothing of the chunks before.
// It gives exactly what [rowReader.take] would, and leaves to it any line that is not
// plainly a record or a row that a filter rejects.
type scanner struct {
	*plan
	senders
	decimals  int  // of a time that make a nanosecond
	isDecimal bool // the time is a number with a point, in such a unit
	isPairs   bool
	hour      hour
	whole     string // a recent time in this chunk, up to and with its point
	wholeAt   uint64

	cells []string
	found run // all of the chunk's runs, end to end
}

// A run is some ordinary lines, and the odd ones that follow them.
type run struct {
	text, odd []byte
	lines     int // in text
	records   []slots.Record

	rejectedBefore []int32  // each record, in this run; only with filters
	clueCells      []string // of each record in turn
}

// canScan reports whether a row's record follows from that row alone.
func (p *plan) canScan() bool {
	if p.separator == 0 && !p.isPure || p.watch != nil || p.date != nil || p.fraction != nil || p.lasting != nil || p.addend != nil || p.form.Kind == slots.Gaps {
		return false
	}
	if p.time == nil || p.timeUnit != 0 {
		return true
	}
	return p.time.shape != clockShape && slices.ContainsFunc(p.time.cells, func(cell string) bool {
		s, _ := parseStamp(cell)
		return !s.unordered
	})
}

func newScanner(p *plan, who senders) *scanner {
	s := &scanner{plan: p, senders: who}
	if p.time != nil && !p.time.decimalComma {
		s.decimals, s.isDecimal = decimalsOf(p.timeUnit)
	}
	s.isPairs = s.isDecimal && p.separator != 0 && p.separator != wholeLine && len(p.columns) == 2 && p.time.index == 0 && p.value != nil && !p.value.decimalComma &&
		len(p.filters)+len(who.clues) == 0 && (len(p.header) == 0 || !isNumber(p.header[0]))
	return s
}

// scan appends the runs in text. They hold until the next scan, or until text changes:
// cells are views of it, so that no row is copied.
func (s *scanner) scan(text []byte, runs []run) []run {
	view, f := unsafe.String(unsafe.SliceData(text), len(text)), &s.found
	const usualLine = 24 // bytes, or more
	f.records, f.rejectedBefore, f.clueCells = slices.Grow(f.records[:0], len(text)/usualLine), f.rejectedBefore[:0], f.clueCells[:0]
	s.whole = ""
	hasCR := strings.IndexByte(view, '\r') >= 0
	for at := 0; at < len(text); {
		start, before, rejected := at, *f, 0
		next := at
		for ; at < len(text); at = next {
			if s.isPairs {
				f.records, at = s.scanPairs(text, at, f.records)
			}
			line := view[at:]
			next = len(text)
			if end := strings.IndexByte(line, '\n'); end >= 0 {
				line, next = line[:end], at+end+1
			}
			if hasCR {
				if line = strings.TrimSuffix(line, "\r"); strings.IndexByte(line, '\r') >= 0 {
					break
				}
			}
			record, kept, ok := s.read(line)
			if !ok {
				break
			}
			if !kept {
				rejected++
				continue
			}
			if f.records = append(f.records, record); len(s.filters) > 0 {
				f.rejectedBefore = append(f.rejectedBefore, int32(rejected))
			}
			if len(s.clues) > 0 {
				f.clueCells = s.appendClues(f.clueCells, row{cells: s.cells})
			}
		}
		if last := len(runs) - 1; at == start && last >= 0 {
			runs[last].odd = text[start-len(runs[last].odd) : next]
		} else {
			records := f.records[len(before.records):]
			runs = append(runs, run{text[start:at], text[at:next], len(records) + rejected, records,
				f.rejectedBefore[len(before.rejectedBefore):], f.clueCells[len(before.clueCells):]})
		}
		at = next
	}
	return runs
}

// read reads one line, if it is ordinary.
func (s *scanner) read(line string) (record slots.Record, kept, ok bool) {
	if line == "" || !isDigit(line[0]) && line[0] != '"' && line[0] != '{' && (isComment(line) || strings.HasPrefix(line, byteOrderMark)) {
		return record, false, false
	}
	var open bool
	if s.separator == 0 {
		s.cells = s.extract(line, s.cells[:0])
	} else {
		s.cells, open = splitAt(s.separator, line, s.cells[:0])
	}
	current := row{cells: s.cells}
	if open || len(s.cells) == 0 || s.startsAsTotal(current) || slices.Equal(s.cells, s.header) {
		return record, false, false
	}
	if s.time != nil {
		record.At, ok = s.timeIn(current.cell(s.time.index))
	} else {
		ok = !s.isSummary(current)
	}
	if !ok || len(s.cells) != len(s.columns) && s.checkWidth(current) != nil {
		return record, false, false
	}
	if kept = len(s.filters) == 0 || s.keeps(current); !kept && s.time != nil && len(s.cells) == len(s.columns) {
		return record, false, true
	}
	record.Work, ok = s.workIn(current)
	return record, kept, ok
}

func (s *scanner) timeIn(cell string) (int64, bool) {
	if s.timeUnit == 0 {
		if at, ok := s.hour.timeIn(cell); ok {
			return at, true
		}
		return s.hour.learn(cell)
	}
	if n := len(cell) - len(s.whole); s.whole != "" && n > 0 && n <= min(8, s.decimals) && cell[:len(s.whole)] == s.whole {
		if word := wordAt(cell, len(s.whole)) ^ zeroDigits; leadingDigits(word) == n {
			at := s.wholeAt + valueOfDigits(word, n)*powersOfTen[s.decimals-n]
			return int64(at), at <= slots.MostTime
		}
	}
	if value, digits, decimals := plainDecimal(cell); s.isDecimal && digits > 0 && decimals <= s.decimals && digits-decimals+s.decimals <= mostDigits {
		at := value * powersOfTen[s.decimals-decimals]
		if decimals > 0 {
			s.whole, s.wholeAt = cell[:len(cell)-decimals], at-at%powersOfTen[s.decimals]
		}
		return int64(at), at <= slots.MostTime
	}
	at, err := s.time.nanosecondsIn(cell, s.timeUnit)
	return at, err == nil
}

func (s *scanner) workIn(current row) (float64, bool) {
	if s.value == nil {
		return 1, true
	}
	switch value, digits, decimals := plainDecimal(current.cell(s.value.index)); {
	case digits == 0 || digits > 15 || s.value.decimalComma:
		work, err := s.workOf(current)
		return work, err == nil && work >= 0
	case decimals == 0:
		return float64(int64(value)), true
	default: // both operands are exact, so the quotient is rounded correctly
		return float64(int64(value)) / float64(int64(powersOfTen[decimals])), true
	}
}
