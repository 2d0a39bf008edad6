package table

import (
	"cmp"
	"slices"

	"mfq/sample/internal/page"
	"mfq/sample/internal/slots"
)

const mostBatchCells = 4 * mostColumns

// A batch reads a page of lines in a few short loops: one cuts them, one reads their times
// and one their values. It looks at no other cell, and marks any line that is not plain as odd.
type batch struct {
	*plan
	cutter *cutter   // nil if every line is odd
	width  int       // how many cells of a line are cut
	order  dateOrder // as it stood when the chunk was read
	hour   hour
	stem   stem

	page  page.Page
	text  string // what the page starts with
	lines []page.Span
	cells []page.Span
	odd   []bool
}

// load reads the first lines of text, and appends a record for each. It returns the bytes that they use.
func (b *batch) load(text string, records []slots.Record) (_ []slots.Record, used int) {
	stops := new(page.Sets)
	if b.cutter != nil {
		stops = &b.cutter.stops
	}
	b.text = text
	b.lines, used = b.page.Load(text, stops, b.lines[:0], mostBatchCells/b.width)
	n := len(b.lines)
	b.odd, b.cells = slices.Grow(b.odd[:0], n)[:n], slices.Grow(b.cells[:0], n*b.width)[:n*b.width]
	records = slices.Grow(records, n)[:len(records)+n]
	added := records[len(records)-n:]
	b.cut()
	switch {
	case b.time == nil:
		clear(added)
	case b.timeUnit == 0:
		b.readDates(added)
	default:
		b.readTimes(added)
	}
	b.readValues(added)
	return records, used
}

func (b *batch) textOf(span page.Span) string { return b.text[span.From:span.To] }

// mayBeNoRow holds for the first character of any comment, byte-order mark or total.
var mayBeNoRow = func() (table [256]bool) {
	for c := range table {
		table[c] = int8(c) <= '\'' || slices.Contains([]byte("/`tTgGsS"), byte(c))
	}
	return table
}()

func (b *batch) cut() {
	if clear(b.cells); b.cutter == nil {
		for i := range b.odd {
			b.odd[i] = true
		}
		return
	}
	whole := b.rigid || b.time == nil // a further cell may change what the row is
	cut, rest, odd := b.cutter.cut, b.cells, b.odd[:len(b.lines)]
	for i, line := range b.lines {
		cells := rest[:b.width]
		ok, more := cut(&b.page, line, cells)
		odd[i] = !ok || more && whole || mayBeNoRow[b.page.Text[cells[0].From]] && b.isNoRow(line, cells[0])
		rest = rest[len(cells):]
	}
}

func (b *batch) isNoRow(line, first page.Span) bool {
	cell := b.textOf(first)
	return isRemark(b.textOf(line)) || b.separator != 0 && (cell != "" && !isBare(cell) || b.isTotal(cell))
}

// A stem is a number but for its last few digits. Most times share it with the line before.
type stem struct {
	page.Literal
	length, last uint16 // of a whole cell, and of the digits after the stem
	at, tick     uint64 // in nanoseconds: the stem, and a step of the last digit
}

// read takes times from every so many cells for as long as they have the stem, and returns how many.
// Loops like this one are apart from their calls so that they fit the registers.
func (s *stem) read(p *page.Page, cells []page.Span, step int, records []slots.Record) int {
	for i := range records {
		cell := cells[i*step]
		last, ok := wholeNumber(p.Word(cell.To-s.last), s.last)
		if !ok || cell.To-cell.From != s.length || !p.Starts(cell.From, &s.Literal) {
			return i
		}
		records[i].At = int64(s.at + last*s.tick)
	}
	return len(records)
}

func (b *batch) readTimes(records []slots.Record) {
	scale, isDecimal := decimalsOf(b.timeUnit)
	p, cells := &b.page, b.cells[min(b.time.index, len(b.cells)):]
	for i := 0; i < len(records); i++ {
		if i += b.stem.read(p, cells[i*b.width:], b.width, records[i:]); i == len(records) {
			break
		}
		cell := cells[i*b.width]
		value, digits, decimals := decimalIn(p, cell)
		if digits == 0 || digits+max(0, scale-decimals) > mostDigits || !isDecimal || b.time.decimalComma && digits < int(cell.To-cell.From) {
			if b.odd[i] = b.odd[i] || !isBare(b.textOf(cell)); !b.odd[i] {
				at, err := b.time.nanosecondsIn(b.textOf(cell), b.timeUnit)
				records[i].At, b.odd[i] = at, err != nil
			}
			continue
		}
		if decimals > scale { // finer than a nanosecond
			value = (value/powersOfTen[decimals-scale-1] + 5) / 10
			records[i].At = int64(value)
			continue
		}
		tick, last := powersOfTen[scale-decimals], uint16(min(8, cmp.Or(decimals, digits)))
		records[i].At, b.odd[i] = int64(value*tick), b.odd[i] || value*tick > slots.MostTime
		lastValue, ok := wholeNumber(p.Word(cell.To-last), last)
		if at := (value - lastValue) * tick; ok && at <= slots.MostTime && powersOfTen[last]*tick <= slots.MostTime-at && cell.To-last-cell.From <= 16 {
			b.stem = stem{p.Literal(cell.From, cell.To-last), cell.To - cell.From, last, at, tick}
		}
	}
}

func (b *batch) readDates(records []slots.Record) {
	odd, cells, p := b.odd[:len(records)], b.cells, &b.page
	for i := range records {
		if odd[i] {
			continue
		}
		cell, date := cells[i*b.width+b.time.index], page.Span{}
		at, ok := b.hour.timeIn(p, cell)
		if b.date != nil {
			date = cells[i*b.width+b.date.index]
			ok = ok && b.hour.isOn(p, date)
		}
		if !ok && isBare(b.textOf(cell)) && (b.date == nil || isBare(b.textOf(date))) {
			if at, ok = b.stampIn(b.textOf(date), b.textOf(cell)); ok {
				b.hour.learn(p, b.textOf(date), cell, at)
			}
		}
		records[i].At, odd[i] = at, !ok
	}
}

// stampIn reads a time unless that would change the order of day and month. A time of day
// is counted from its own midnight.
func (b *batch) stampIn(date, cell string) (int64, bool) {
	s, ok := parseStamp(withDate(date, cell))
	if !ok || isMissing(cell) || b.date != nil && date == "" || s.hasDate == b.hasTimesOfDay() {
		return 0, false
	}
	c := clock{dateOrder: b.order}
	at, ok := c.timestamp(s)
	return at, ok && c.dateOrder == b.order
}

// readSizes is [stem.read] for values that are short whole numbers.
//
//go:noinline
func readSizes(p *page.Page, cells []page.Span, step int, records []slots.Record) int {
	for i := range records {
		cell := cells[i*step]
		value, ok := wholeNumber(p.Word(cell.From), cell.To-cell.From)
		if !ok {
			return i
		}
		records[i].Work = float64(int64(value))
	}
	return len(records)
}

func (b *batch) readValues(records []slots.Record) {
	if b.value == nil {
		for i := range records {
			records[i].Work = 1
		}
		return
	}
	p, cells := &b.page, b.cells[min(b.value.index, len(b.cells)):]
	for i := 0; i < len(records); i++ {
		if i += readSizes(p, cells[i*b.width:], b.width, records[i:]); i == len(records) {
			break
		}
		const exactDigits = 15 // both operands are then exact, so the quotient is rounded correctly
		cell := cells[i*b.width]
		value, digits, decimals := decimalIn(p, cell)
		switch isPlain := digits > 0 && (!b.value.decimalComma || digits == int(cell.To-cell.From)); {
		case b.odd[i]:
		case isPlain && digits <= exactDigits:
			records[i].Work = float64(int64(value)) / float64(int64(powersOfTen[decimals]))
		case isPlain && digits <= 2*mostDigits:
			records[i].Work = toFloat(b.textOf(cell))
		case !isBare(b.textOf(cell)):
			b.odd[i] = true
		default:
			work, err := b.workIn(b.textOf(cell))
			records[i].Work, b.odd[i] = work, err != nil || work < 0
		}
	}
}

// fill sets some columns of cells from line i, and reports whether they are all exact.
func (b *batch) fill(cells []string, columns []int, i int) bool {
	for _, column := range columns {
		cell := b.textOf(b.cells[i*b.width+column])
		if cells[column] = cell; cell != "" && !isBare(cell) {
			return false
		}
	}
	return true
}
