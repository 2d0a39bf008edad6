package table

import (
	"cmp"
	"encoding/binary"
	"slices"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/page"
	"mfq/sample/internal/slots"
)

const mostBatchCells = 4 * MostColumns

// A batch reads a page of lines in a few short loops: one cuts them, one reads their times
// and one their values. It looks at no other cell, and marks any line that is not plain as irregular.
type batch struct {
	*plan
	cutter      *Cutter        // nil if every line is irregular
	width       int            // how many cells of a line are cut
	order       cell.DateOrder // as it stood when the chunk was read
	hourPrefix  cell.HourPrefix
	digitPrefix digitPrefix

	page      page.Page
	text      string // what the page starts with
	lines     []page.Span
	cells     []page.Span
	irregular []bool
}

// load reads the first lines of text, and appends a record for each. It returns the bytes that they use.
func (b *batch) load(text string, records []slots.Record) (_ []slots.Record, used int) {
	stops := new(page.Sets)
	if b.cutter != nil {
		stops = &b.cutter.Stops
	}
	b.text = text
	b.lines, used = b.page.Load(text, stops, b.lines[:0], mostBatchCells/b.width)
	n := len(b.lines)
	b.irregular, b.cells = slices.Grow(b.irregular[:0], n)[:n], slices.Grow(b.cells[:0], n*b.width)[:n*b.width]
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
	if b.took != nil {
		b.readStarts(added)
	}
	return records, used
}

func (b *batch) textOf(span page.Span) string { return b.text[span.From:span.To] }

// mayStartCommentOrTotal holds for the first character of any comment, byte-order mark or total.
var mayStartCommentOrTotal = func() (table [256]bool) {
	for c := range table {
		table[c] = int8(c) <= '\'' || slices.Contains([]byte("/`tTgGsS"), byte(c))
	}
	return table
}()

func (b *batch) cut() {
	clear(b.cells)
	if b.cutter == nil {
		for i := range b.irregular {
			b.irregular[i] = true
		}
		return
	}
	whole := b.fixedWidth || b.time == nil // a further cell may change what the row is
	cut, rest, irregular := b.cutter.Cut, b.cells, b.irregular[:len(b.lines)]
	for i, line := range b.lines {
		cells := rest[:b.width]
		ok, more := cut(&b.page, line, cells)
		irregular[i] = !ok || more && whole || mayStartCommentOrTotal[b.page.Text[cells[0].From]] && b.isCommentOrTotal(line, cells[0])
		rest = rest[len(cells):]
	}
}

func (b *batch) isCommentOrTotal(line, first page.Span) bool {
	cell := b.textOf(first)
	return isCommentOrBOM(b.textOf(line)) || b.Separator != 0 && (cell != "" && !IsBare(cell) || b.isTotal(cell))
}

// A digitPrefix is a number but for its last few digits. Most times share it with the line before.
type digitPrefix struct {
	page.Literal
	length, last uint16 // of a whole cell, and of the digits after the prefix
	at, tick     uint64 // in nanoseconds: the prefix, and a step of the last digit
}

// read takes times from every so many cells for as long as they have the prefix, and returns how many.
// Loops like this one are apart from their calls so that they fit the registers.
func (s *digitPrefix) read(p *page.Page, cells []page.Span, step int, records []slots.Record) int {
	for i := range records {
		cell := cells[i*step]
		last, ok := page.WholeNumber(p.Word(cell.To-s.last), s.last)
		if !ok || cell.To-cell.From != s.length || !p.Starts(cell.From, &s.Literal) {
			return i
		}
		records[i].At = int64(s.at + last*s.tick)
	}
	return len(records)
}

// readPairs takes lines in one step, for as long as each is only a time with the prefix, the
// separator and a short whole number. It returns the bytes that they use.
func (s *digitPrefix) readPairs(text []byte, separator byte, records []slots.Record) (_ []slots.Record, used int) {
	lastAt, separatorAt := (s.length-s.last)&31, int(s.length&31) // the masks spare checks of the index
	for used+64 <= len(text) {
		line := (*[64]byte)(text[used:])
		last, ok := page.WholeNumber(binary.LittleEndian.Uint64(line[lastAt:]), s.last)
		size := binary.LittleEndian.Uint64(line[separatorAt+1:]) ^ page.ZeroDigits
		digits := page.LeadingDigits(size)
		end := separatorAt + 1 + digits
		if line[end] == '\r' {
			end++
		}
		if !ok || !s.Begins(line) || line[separatorAt] != separator || digits == 0 || line[end] != '\n' {
			break
		}
		records = append(records, slots.Record{At: int64(s.at + last*s.tick), Work: float64(int64(page.ValueOfDigits(size, digits)))})
		used += end + 1
	}
	return records, used
}

func (b *batch) readTimes(records []slots.Record) {
	scale, isDecimal := cell.DecimalsOf(b.timeUnit)
	isDecimal = isDecimal && b.timeUnit != fileTimeTick
	p, cells := &b.page, b.cells[min(b.time.Index, len(b.cells)):]
	for i := 0; i < len(records); i++ {
		if i += b.digitPrefix.read(p, cells[i*b.width:], b.width, records[i:]); i == len(records) {
			break
		}
		cell := cells[i*b.width]
		value, digits, decimals := page.DecimalIn(p, cell)
		if digits == 0 || digits+max(0, scale-decimals) > page.MostDigits || !isDecimal || b.time.decimalComma && digits < int(cell.To-cell.From) {
			if b.irregular[i] = b.irregular[i] || !IsBare(b.textOf(cell)); !b.irregular[i] {
				at, err := b.time.nanosecondsIn(b.textOf(cell), b.timeUnit)
				records[i].At, b.irregular[i] = at, err != nil
			}
			continue
		}
		if decimals > scale { // finer than a nanosecond
			value = (value/page.PowersOfTen[decimals-scale-1] + 5) / 10
			records[i].At = int64(value)
			continue
		}
		tick, last := page.PowersOfTen[scale-decimals], uint16(min(8, cmp.Or(decimals, digits)))
		records[i].At, b.irregular[i] = int64(value*tick), b.irregular[i] || value*tick > slots.MostTime
		lastValue, ok := page.WholeNumber(p.Word(cell.To-last), last)
		if at := (value - lastValue) * tick; ok && at <= slots.MostTime && page.PowersOfTen[last]*tick <= slots.MostTime-at && cell.To-last-cell.From <= 16 {
			b.digitPrefix = digitPrefix{p.Literal(cell.From, cell.To-last), cell.To - cell.From, last, at, tick}
		}
	}
}

func (b *batch) readDates(records []slots.Record) {
	irregular, cells, p := b.irregular[:len(records)], b.cells, &b.page
	for i := range records {
		if irregular[i] {
			continue
		}
		cell, date := cells[i*b.width+b.time.Index], page.Span{}
		at, ok := b.hourPrefix.TimeIn(p, cell)
		if b.date != nil {
			date = cells[i*b.width+b.date.Index]
			ok = ok && b.hourPrefix.IsOn(p, date)
		}
		if !ok && IsBare(b.textOf(cell)) && (b.date == nil || IsBare(b.textOf(date))) {
			if at, ok = b.stampIn(b.textOf(date), b.textOf(cell)); ok {
				b.hourPrefix.Learn(p, b.textOf(date), cell, at)
			}
		}
		records[i].At, irregular[i] = at, !ok
	}
}

// stampIn reads a time unless that would change the order of day and month. A time of day
// is counted from its own midnight.
func (b *batch) stampIn(date, text string) (int64, bool) {
	s, ok := cell.ParseStamp(cell.WithDate(date, text))
	if !ok || cell.IsMissing(text) || b.date != nil && date == "" || s.HasDate == b.hasTimesOfDay() {
		return 0, false
	}
	c := cell.Clock{DateOrder: b.order}
	at, ok := c.Timestamp(s)
	return at, ok && c.DateOrder == b.order
}

// readSizes is [digitPrefix.read] for values that are short whole numbers.
//
//go:noinline
func readSizes(p *page.Page, cells []page.Span, step int, records []slots.Record) int {
	for i := range records {
		cell := cells[i*step]
		value, ok := page.WholeNumber(p.Word(cell.From), cell.To-cell.From)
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
	p, cells := &b.page, b.cells[min(b.value.Index, len(b.cells)):]
	for i := 0; i < len(records); i++ {
		if i += readSizes(p, cells[i*b.width:], b.width, records[i:]); i == len(records) {
			break
		}
		const exactDigits = 15 // both operands are then exact, so the quotient is rounded correctly
		text := cells[i*b.width]
		value, digits, decimals := page.DecimalIn(p, text)
		switch isPlain := digits > 0 && (!b.value.decimalComma || digits == int(text.To-text.From)); {
		case b.irregular[i]:
		case isPlain && digits <= exactDigits:
			records[i].Work = float64(int64(value)) / float64(int64(page.PowersOfTen[decimals]))
		case isPlain && digits <= 2*page.MostDigits:
			records[i].Work = cell.ToFloat(b.textOf(text))
		case !IsBare(b.textOf(text)):
			b.irregular[i] = true
		default:
			work, err := b.workIn(b.textOf(text))
			records[i].Work, b.irregular[i] = work, err != nil || work < 0
		}
	}
}

// readStarts moves each record back by its duration.
func (b *batch) readStarts(records []slots.Record) {
	scale, _ := cell.DecimalsOf(b.hints.Service.Unit)
	for i := range records {
		span := b.cells[i*b.width+b.took.Index]
		switch value, digits, decimals := page.DecimalIn(&b.page, span); {
		case b.irregular[i] || span.From == span.To:
		case digits > 0 && decimals <= scale && digits+scale-decimals < page.MostDigits && !b.took.decimalComma:
			records[i].At = b.earlierBy(records[i].At, int64(value*page.PowersOfTen[scale-decimals]))
		case IsBare(b.textOf(span)):
			records[i].At = b.backdate(records[i].At, b.textOf(span))
		default:
			b.irregular[i] = true
		}
	}
}

// fill sets some columns of cells from line i, and reports whether they are all exact.
func (b *batch) fill(cells []string, columns []int, i int) bool {
	for _, column := range columns {
		cell := b.textOf(b.cells[i*b.width+column])
		cells[column] = cell
		if cell != "" && !IsBare(cell) {
			return false
		}
	}
	return true
}
