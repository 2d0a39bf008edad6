package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"mfq/internal/doubt"
	"mfq/internal/notation"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/page"
	"mfq/sample/internal/slots"
)

const longestFooter = 50 // lines

// A rowReader follows a plan through the whole of a table.
type rowReader struct {
	*plan
	marker
	clock *cell.Clock
	wall  *slots.WallClock // nil unless the times are local
	sink  slots.Sink
	split splitter

	day     string // the date that the clock last began from
	line    int
	cells   []string
	records []slots.Record
	sent    int64

	// A row that is not data may be a note below the table. It is a fault only if
	// more data follows.
	pendingFault                               error
	footer, blank, summary, rejected, negative tally

	stray           tally // lines of another shape
	sentBeforeStray int64
}

// A tally counts the rows that one thing happened to.
type tally struct {
	rows int64
	line int // of the first
}

func (t *tally) add(line int) { t.rows, t.line = t.rows+1, cmp.Or(t.line, line) }

func (t tally) String() string {
	if t.rows == 1 {
		return fmt.Sprintf("1 row (line %d)", t.line)
	}
	return fmt.Sprintf("%s (the first on line %d)", notation.Counted(t.rows, "rows"), t.line)
}

func newRowReader(p *plan, m marker, c *cell.Clock, sink slots.Sink) *rowReader {
	if dates := cmp.Or(p.date, p.time); dates != nil {
		c.LearnOrder(dates.Cells)
	}
	return &rowReader{plan: p, marker: m, clock: c, sink: sink, split: splitter{Dialect: p.Dialect, fields: p.fields}}
}

// readLines is the plain path, which can read any line.
func (r *rowReader) readLines(text []byte) error {
	for len(text) > 0 {
		var line []byte
		line, text = page.CutLine(text)
		r.line++
		cells, err := r.split.next(string(line), r.line, r.cells[:0])
		if cells != nil {
			r.cells = cells
		}
		for row := range slices.Chunk(cells, r.rowWidth(cells)) {
			err = cmp.Or(err, r.take(Row{r.line, row}))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *rowReader) send() error {
	if r.skipped > 0 {
		r.markRest()
	}
	records, marks := r.records, r.marks
	r.sent, r.records, r.marks = r.sent+int64(len(records)), records[:0], marks[:0]
	if r.wall != nil && r.wall.Unfold(records) {
		r.sink.Warn("the hour from " + time.Unix(r.wall.Repeated*3600, 0).UTC().Format("15:04 on 2006-01-02") +
			" comes twice, as when summer time ends; the second was put after the first")
	}
	return r.sink.Add(records, marks)
}

var (
	errBlank     = errors.New("a cell is empty")
	summaryWords = cell.WordSet("total totals sum sums subtotal mean average averages avg median max maximum min minimum summe gesamt")
)

// take turns a row into a record, or accounts for why not.
func (r *rowReader) take(current Row) error {
	if slices.Equal(current.Cells, r.Header) {
		return nil
	}
	at, err := r.timeOf(current)
	if (err != nil || r.time == nil) && r.isSummary(current) || r.isTotal(current.Cells[0]) {
		r.summary.add(r.line)
		return nil
	}
	if err == errBlank {
		if r.keeps(current) {
			r.blank.add(r.line)
		}
		r.skipRow()
		return nil
	}
	if err == nil && r.keeps(current) {
		err = r.checkWidth(current)
	}
	if r.isStray(current, err) {
		r.stray.add(r.line)
		if r.stray.rows == 1 {
			r.sentBeforeStray = r.sent + int64(len(r.records))
		}
		return nil
	}
	if err != nil {
		return r.deferFault(err)
	}
	if r.form.Kind == slots.Gaps {
		if at, err = r.afterGap(at); err != nil {
			return r.fault(err)
		}
	}
	if r.allSeries != nil && r.couldKeep(current) {
		r.allSeries.add(current, at, r.value.AmountIn(current))
	}
	if !r.keeps(current) {
		r.rejected.add(r.line)
		r.skipRow()
		return r.pendingFault
	}
	work, err := r.workOf(current)
	if work < 0 {
		r.negative.add(r.line)
	}
	switch {
	case err == errBlank:
		r.blank.add(r.line)
		if r.time != nil || r.form.Kind == slots.Counter {
			r.skipRow()
			return nil
		}
	case err != nil && r.time == nil && cell.ShapeOf(current.Cell(r.value.Index)) == cell.TextShape && !r.startsLikeData(current):
		return r.deferFault(err)
	case err != nil:
		return r.fault(err)
	}
	if r.service != nil && r.service.AtEnd {
		at = r.startOf(at, work)
	} else if r.took != nil {
		at = r.backdate(at, current.Cell(r.took.Index))
	}
	if r.rowDuration != nil {
		return r.addSpan(current, at, work)
	}
	r.records = append(r.records, slots.Record{At: at, Work: work})
	r.markRow(current)
	return r.pendingFault
}

// isStray tells a banner or a message from a row of data with a bad cell: it has
// words, and the time or the width is wrong as well as every value.
func (r *rowReader) isStray(current Row, fault error) bool {
	if r.time == nil || fault == nil && len(current.Cells) == len(r.Columns) {
		return false
	}
	_, untimed := r.timeOf(current)
	if untimed == nil && (r.value == nil || cell.IsNumber(current.Cell(r.value.Index))) {
		return false
	}
	fitting, _ := r.fit(current)
	if untimed == nil {
		fitting -= len(r.Where(func(c *Column) bool { return c == r.time || c == r.date }))
	}
	isJSON := r.Separator == 0 && strings.ContainsAny(current.Cells[0][:min(1, len(current.Cells[0]))], "{[")
	hasWords := slices.ContainsFunc(current.Cells, func(text string) bool { return cell.ShapeOf(text) == cell.TextShape && !cell.IsDigit(text[0]) })
	isProse := r.Separator == Spaces && fault != nil && len(current.Cells) != len(r.Columns) && cell.ShapeOf(current.Cells[0]) == cell.TextShape
	return hasWords && !isJSON && (fitting <= 0 || isProse)
}

func (r *rowReader) startsLikeData(current Row) bool {
	first := current.Cell(0)
	return first != "" && (cell.IsDigit(first[0]) || first[0] == '#')
}

func (r *rowReader) fault(err error) error {
	return cmp.Or(r.pendingFault, AtLine(r.line, err))
}

func (r *rowReader) deferFault(err error) error {
	r.pendingFault = r.fault(err)
	r.footer.add(r.line)
	if r.footer.rows > longestFooter {
		return r.pendingFault
	}
	return nil
}

// isSummary recognises a spreadsheet's total by a label where data has none.
func (p *plan) isSummary(current Row) bool {
	for i, text := range current.Cells {
		if text == "" || cell.IsDigit(text[0]) {
			continue
		}
		words := cell.WordsOf(text)
		isUsual := i < len(p.Columns) && p.Columns[i].Shape == cell.TextShape && p.Columns[i].holdsOften(text)
		if len(words) <= 3 && cell.HasWord(words, summaryWords) && !isUsual {
			return true
		}
	}
	return false
}

// isTotal recognises the first cell of a row that sums every column, times included.
func (p *plan) isTotal(text string) bool {
	return text != "" && !cell.IsDigit(text[0]) && p.Separator != 0 && slices.ContainsFunc([]string{"total", "totals", "grand total", "sum"},
		func(label string) bool { return strings.EqualFold(strings.TrimSuffix(text, ":"), label) }) && !p.isFiltered(p.Columns[0])
}

func (p *plan) checkWidth(current Row) error {
	have, want := len(current.Cells), len(p.Columns)
	extra := have > want && slices.ContainsFunc(current.Cells[want:], cell.IsDatum) && have > len(p.Header)
	cutOff := p.value != nil && have <= p.value.Index
	if cutOff || p.fixedWidth && (extra || have < want && p.Separator == Spaces) {
		return fmt.Errorf("%s where the other rows have %d; correct or remove the line", notation.Counted(int64(have), "cells"), want)
	}
	return nil
}

func (r *rowReader) afterGap(gap int64) (int64, error) {
	if gap < 0 {
		return 0, errors.New("a gap is negative; if these are times, pass --kind events")
	}
	at, ok := r.clock.AfterGap(gap, r.gapsToNext)
	if !ok {
		return 0, errors.New("the gaps add up to over a century; check --time-unit")
	}
	return at, nil
}

func (r *rowReader) finish() error {
	switch {
	case r.split.openLines > 1:
		return AtLine(r.line-r.split.openLines+1, errOpenQuote)
	case r.split.openLines == 1:
		r.footer.add(r.line)
	}
	switch {
	case r.stray.rows > max(r.sent+r.rejected.rows+r.blank.rows, longestFooter) || r.stray.rows > 0 && r.sent+r.rejected.rows+r.blank.rows == 0:
		return cmp.Or(r.pendingFault, fmt.Errorf("%v could not be read as data, which is most of the table; remove them, or pass --time-col", r.stray))
	case r.sent > 0:
	case r.pendingFault != nil:
		return r.pendingFault
	case r.rejected.rows > 0:
		f := r.filters[0].column
		return fmt.Errorf("%w: no row matches the selection; %s has values like %s", slots.ErrEmpty, f.title(), f.examples())
	case r.blank.rows > 0 && r.service != nil:
		return fmt.Errorf("%w: no row has both a time and a duration; pick columns with --time-col and --service-col", slots.ErrEmpty)
	case r.blank.rows > 0:
		return fmt.Errorf("%w: the time or the value is empty in every row; pick columns with --time-col and --value-col", slots.ErrEmpty)
	default:
		return fmt.Errorf("%w: there are no rows below the heading", slots.ErrEmpty)
	}
	if err := r.checkAllSeries(); err != nil {
		return err
	}
	strays := "left out %v of another shape than the data"
	if r.sentBeforeStray == r.sent {
		strays = "left out %v below the data that could not be read"
	}
	negatives := "negative work in %v, which lowers the totals"
	if r.own || r.isOwnCSV() {
		negatives = "negative work in %v, which a Gaussian model can produce"
	}
	blanks, blankKind := "left out %v with no time or no value", slots.Blank
	if r.time == nil && r.form.Kind != slots.Counter {
		blanks, blankKind = "%v had no value and counted as zero", doubt.Reading
	} else if r.service != nil {
		blanks, blankKind = "left out %v with no duration or no time", doubt.Reading
	}
	if r.blank.rows > 0 {
		r.sink.Raise(doubt.New(blankKind, fmt.Sprintf(blanks, r.blank)))
	}
	for _, note := range []struct {
		tally
		format string
	}{
		{r.summary, "left out %v of totals"},
		{r.footer, "left out %v below the data that could not be read"},
		{r.stray, strays},
		{r.negative, negatives},
	} {
		if note.rows > 0 {
			r.sink.Warn(fmt.Sprintf(note.format, note.tally))
		}
	}
	return nil
}
