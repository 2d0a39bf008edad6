package table

import (
	"bytes"

	"mfq/internal/flows"
	"mfq/sample/internal/slots"
)

// A marker gives a table's records their row numbers and senders.
type marker struct {
	flows *flows.Builder // nil if no marks are wanted
	senders

	marks   []slots.Mark // of the first so many records that wait to be sent
	skipped int64        // rows of data that made no record
}

func markerFor(p *plan) (marker, error) {
	who, err := sendersFor(p)
	if err != nil || p.opt.Flows == nil || p.form.Clockless || p.form.Kind >= slots.Series {
		return marker{}, err
	}
	if who.by != nil {
		p.opt.Flows.GoBy(who.by)
	}
	return marker{flows: p.opt.Flows, senders: who}, nil
}

// mark adds the next record's mark.
func (r *rowReader) mark() *flows.Flow {
	r.marks = append(r.marks, slots.Mark{Number: r.sent + r.skipped + int64(len(r.marks)) + 1})
	return &r.marks[len(r.marks)-1].Flow
}

// markRest numbers the records that have no mark yet.
func (r *rowReader) markRest() {
	for r.flows != nil && len(r.marks) < len(r.records) {
		r.mark()
	}
}

// skipRow keeps later rows' numbers right when a row is left out.
func (r *rowReader) skipRow() {
	r.markRest()
	r.skipped++
}

func (r *rowReader) markRow(current row) {
	if len(r.clues) == 0 {
		return
	}
	var fields flows.Pattern
	for _, c := range r.clues {
		r.scratch = append(r.scratch[:0], current.cell(c.column)...)
		c.read(r.scratch, &fields)
	}
	r.fill(r.mark(), &fields)
}

// markLines is markRow for lines that the fast scanner has read, and so are plain.
func (r *rowReader) markLines(text []byte) {
	for len(r.clues) > 0 && len(text) > 0 {
		end := bytes.IndexByte(text, '\n')
		line, column := text[:end], -1
		text = text[end+1:]
		var fields flows.Pattern
		var cell []byte
		for _, c := range r.clues {
			for ; column < c.column; column++ {
				cell, line = r.fast.cutCell(line)
			}
			c.read(cell, &fields)
		}
		r.fill(r.mark(), &fields)
	}
}

func (f *fastScanner) cutCell(line []byte) (cell, rest []byte) {
	if f.separator != spaces {
		cell, rest, _ = bytes.Cut(line, []byte{f.separator})
		return bytes.TrimSpace(cell), rest
	}
	line, end := bytes.TrimSpace(line), 0
	for end < len(line) && line[end] != ' ' && line[end] != '\t' {
		end++
	}
	return line[:end], line[end:]
}
