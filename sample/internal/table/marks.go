package table

import (
	"bytes"
	"net"
	"strings"

	"mfq/internal/flows"
	"mfq/sample/internal/slots"
)

// mostRemembered bounds the cells whose values are kept, to save parsing them again.
const mostRemembered = 1 << 16

// A marker gives a table's records their row numbers and senders.
type marker struct {
	flows    *flows.Builder // nil if no marks are wanted
	src, dst int            // columns, or -1
	values   map[string]flows.Value

	marks   []slots.Mark // of the first so many records that wait to be sent
	skipped int64        // rows of data that made no record
}

func markerFor(p *plan) marker {
	m := marker{flows: p.opt.Flows, src: -1, dst: -1, values: map[string]flows.Value{}}
	if m.flows == nil || p.form.Clockless || p.form.Kind >= slots.Series {
		return marker{src: -1, dst: -1}
	}
	if c := p.endColumn(sourceWords); c != nil {
		m.src = c.index
	}
	if c := p.endColumn(destinationWords); c != nil {
		m.dst = c.index
	}
	return m
}

// endColumn finds the addresses of one end, or else its names.
func (l *layout) endColumn(words map[string]bool) *column {
	if c := l.addressColumn(words); c != nil {
		return c
	}
	for _, c := range l.columns {
		if name := wordsOf(c.name); c.shape == textShape && hasWord(name, words) && !strings.Contains(strings.ToLower(c.name), "port") {
			return c
		}
	}
	return nil
}

func (m *marker) hasEnds() bool { return m.src >= 0 || m.dst >= 0 }

func (m *marker) valueOf(cell string) flows.Value {
	v, ok := m.values[cell]
	if ok || cell == "" {
		return v
	}
	if addr := addressIn(cell); addr.IsValid() {
		v = flows.OfIP(addr)
	} else if mac, err := net.ParseMAC(cell); err == nil && len(mac) == 6 {
		v = flows.OfMAC([6]byte(mac))
	} else {
		v = m.flows.Text(asUTF8(cell))
	}
	if len(m.values) == mostRemembered {
		clear(m.values)
	}
	m.values[strings.Clone(cell)] = v
	return v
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
	if !r.hasEnds() {
		return
	}
	f := r.mark()
	if r.src >= 0 {
		f.Src = r.valueOf(current.cell(r.src))
	}
	if r.dst >= 0 {
		f.Dst = r.valueOf(current.cell(r.dst))
	}
}

// markLines is markRow for lines that the fast scanner has read, and so are plain.
func (r *rowReader) markLines(text []byte) {
	for r.hasEnds() && len(text) > 0 {
		end := bytes.IndexByte(text, '\n')
		line, f := text[:end], r.mark()
		text = text[end+1:]
		for column := 0; column <= max(r.src, r.dst); column++ {
			var cell []byte
			switch cell, line = r.fast.cutCell(line); column {
			case r.src:
				f.Src = r.valueOfBytes(cell)
			case r.dst:
				f.Dst = r.valueOfBytes(cell)
			}
		}
	}
}

func (m *marker) valueOfBytes(cell []byte) flows.Value {
	if v, ok := m.values[string(cell)]; ok {
		return v
	}
	return m.valueOf(string(cell))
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
