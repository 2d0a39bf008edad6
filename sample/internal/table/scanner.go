package table

import (
	"cmp"
	"slices"
	"strings"
	"unsafe"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/page"
	"mfq/sample/internal/sender"
	"mfq/sample/internal/slots"
)

// A scanner reads the ordinary rows of a chunk, knowing nothing of the chunks before.
// It gives exactly what [rowReader.take] would, and leaves to it any line that is not
// plainly a record or a row that a filter rejects.
type scanner struct {
	batch
	senders   sender.Reader
	inspected []int // the columns that matter beside the time and the value

	row   []string
	found run // all of the chunk's runs, end to end
	runs  []run
	// The run under way starts here in the chunk and in found, and has rejected this many rows.
	start, firstRecord, rejected int
}

// A run is some ordinary lines, and the irregular ones that follow them.
type run struct {
	text, irregular []byte
	lines           int // in text
	records         []slots.Record

	rejectedBefore []int32  // each record, in this run; only with filters
	senderCells    []string // of each record in turn
}

// canScan reports whether a row's record follows from that row alone, but for the midnights before it.
// Those are counted as the records are merged, so no row may be left out.
func (p *plan) canScan() bool {
	return (p.Separator != 0 || p.IsPure) && p.allSeries == nil && p.fraction == nil && p.rowDuration == nil &&
		(p.service == nil || p.service.Unit != 0 && !p.service.AtEnd) &&
		p.form.Kind != slots.Gaps && (p.date == nil || p.timeUnit == 0) && (!p.hasTimesOfDay() || len(p.filters) == 0 && p.took == nil)
}

func newScanner(p *plan, who sender.Reader) *scanner {
	s := &scanner{senders: who}
	s.plan, s.width = p, 1
	for i, c := range p.Columns {
		// Without a time, only a look at every cell shows that a row is no summary.
		if p.time == nil && c != p.value || slices.Contains(p.workColumns(), c) || slices.ContainsFunc(p.filters, func(f filter) bool { return f.column == c }) ||
			slices.ContainsFunc(who.Columns, func(by sender.Column) bool { return by.Index == i }) {
			s.inspected = append(s.inspected, i)
		} else if c != p.time && c != p.date && c != p.value && c != p.took && !p.fixedWidth {
			continue
		}
		s.width = i + 1
	}
	// A header that comes again must not pass for a row.
	if cmp.Or(p.time, p.value) != nil && !s.isRecord(Row{Cells: p.Header}) {
		s.cutter = cutterOf(p.Dialect)
	}
	return s
}

func (s *scanner) isRecord(r Row) bool {
	if s.time != nil {
		_, err := (&rowReader{plan: s.plan, clock: new(cell.Clock)}).timeOf(r)
		return err == nil
	}
	_, err := s.workOf(r)
	return err == nil
}

// scan returns the runs in text. They hold until the next scan, or until text changes:
// cells are views of it, so that no row is copied.
func (s *scanner) scan(text []byte, order cell.DateOrder) []run {
	if order != s.order {
		s.order, s.hourPrefix = order, cell.HourPrefix{}
	}
	view, f := unsafe.String(unsafe.SliceData(text), len(text)), &s.found
	f.records, f.rejectedBefore, f.senderCells = f.records[:0], f.rejectedBefore[:0], f.senderCells[:0]
	s.runs, s.start, s.firstRecord = s.runs[:0], 0, 0
	mayBePairs := s.Separator != 0 && s.width == 2 && s.time != nil && s.time.Index == 0 && s.value != nil && s.value.Index == 1 && s.took == nil && len(s.inspected) == 0
	for at, used := 0, 0; at < len(text); at += used {
		end := len(text)
		if mayBePairs {
			f.records, used = s.digitPrefix.readPairs(text[at:], s.Separator, f.records)
			if at += used; used > 128 { // most likely the prefix has changed, and one line gives the next
				_, rest := page.CutLine(text[at:])
				end -= len(rest)
			}
		}
		had := len(f.records)
		if f.records, used = s.load(view[at:end], f.records); used == 0 { // the line is longer than a page
			_, rest := page.CutLine(text[at:])
			used = len(text) - at - len(rest)
			s.endRun(text, at, at+used)
		} else if len(s.inspected) > 0 || slices.Contains(s.irregular, true) {
			s.keepWanted(text, at, had)
		}
	}
	s.endRun(text, len(text), len(text))
	return s.runs
}

// keepWanted goes through the batch's records, from the first that it added, and keeps those that count.
func (s *scanner) keepWanted(text []byte, offset, first int) {
	f := &s.found
	added := f.records[first:]
	f.records = f.records[:first]
	for i, record := range added {
		kept, ok := true, !s.irregular[i]
		if s.row = slices.Grow(s.row[:0], s.width)[:s.width]; ok && s.fill(s.row, s.inspected, i) {
			ok = s.time != nil || !s.isSummary(Row{Cells: s.row})
			kept = s.keeps(Row{Cells: s.row})
			if s.combines() && ok {
				work, err := s.workOf(Row{Cells: s.row})
				record.Work, ok = work, err == nil && work >= 0
			}
		} else {
			record, kept, ok = s.read(s.textOf(s.lines[i]))
		}
		switch {
		case !ok:
			_, rest := page.CutLine(text[offset+int(s.lines[i].To):])
			s.endRun(text, offset+int(s.lines[i].From), len(text)-len(rest))
		case !kept:
			s.rejected++
		default:
			f.records = append(f.records, record)
			if len(s.filters) > 0 {
				f.rejectedBefore = append(f.rejectedBefore, int32(s.rejected))
			}
			f.senderCells = appendSenderCells(f.senderCells, s.senders.Columns, Row{Cells: s.row})
		}
	}
}

// endRun ends the run under way with an irregular line, which goes from one offset to another.
func (s *scanner) endRun(text []byte, from, to int) {
	f := &s.found
	if last := len(s.runs) - 1; from == s.start && last >= 0 {
		s.runs[last].irregular = text[from-len(s.runs[last].irregular) : to]
	} else {
		records := f.records[s.firstRecord:]
		s.runs = append(s.runs, run{text[s.start:from], text[from:to], len(records) + s.rejected, records,
			f.rejectedBefore[min(s.firstRecord, len(f.rejectedBefore)):], f.senderCells[s.firstRecord*len(s.senders.Columns):]})
	}
	s.start, s.firstRecord, s.rejected = to, len(f.records), 0
}

func isCommentOrBOM(line string) bool {
	return IsComment(line) || strings.HasPrefix(line, ByteOrderMark)
}

// read reads a line that the batch could not, if it is still ordinary.
func (s *scanner) read(line string) (record slots.Record, kept, ok bool) {
	if line == "" || isCommentOrBOM(line) {
		return record, false, false
	}
	var open bool
	s.row, open = s.Split(line, s.row[:0])
	current := Row{Cells: s.row}
	if open || len(s.row) == 0 || s.isTotal(s.row[0]) || slices.Equal(s.row, s.Header) {
		return record, false, false
	}
	if s.time != nil {
		record.At, ok = s.timeIn(current)
	} else {
		ok = !s.isSummary(current)
	}
	if !ok || len(s.row) != len(s.Columns) && s.checkWidth(current) != nil {
		return record, false, false
	}
	if kept = s.keeps(current); !kept && s.time != nil && len(s.row) == len(s.Columns) {
		return record, false, true
	}
	if s.took != nil {
		record.At = s.backdate(record.At, current.Cell(s.took.Index))
	}
	work, err := s.workOf(current)
	return slots.Record{At: record.At, Work: work}, kept, err == nil && work >= 0
}

func (s *scanner) timeIn(current Row) (int64, bool) {
	cell := current.Cell(s.time.Index)
	if s.date != nil {
		return s.stampIn(current.Cell(s.date.Index), cell)
	} else if s.timeUnit == 0 {
		return s.stampIn("", cell)
	}
	at, err := s.time.nanosecondsIn(cell, s.timeUnit)
	return at, err == nil
}
