package formats

import (
	"bytes"
	"cmp"
	"io"

	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/page"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/stream"
	"mfq/sample/internal/table"
)

// A source is one input, as the tests and readers in [formats] see it. Each view of
// it is made when first asked for, so a test waits only for what it looks at. A view
// that cannot be made is empty, and leaves the reason in err.
type source struct {
	*Reader
	raw  *stream.Input
	sink slots.Sink
	name string // of the format, once it is known
	err  error

	decoded *input
	object  *jsondoc.Object
	found   []jsondoc.Series // in the object
}

// text returns the input as text whose head has been read.
func (s *source) text() *input {
	if s.decoded != nil {
		return s.decoded
	}
	var r io.Reader
	if r, s.err = s.raw.Text(); s.err == nil {
		s.decoded, s.err = readHead(r, s.Waiting)
	}
	if s.err != nil {
		s.decoded = &input{err: s.err}
	}
	return s.decoded
}

// lines returns the whole lines in the head of the text, or none if it is JSON.
func (s *source) lines() []string {
	if s.text().isJSON {
		return nil
	}
	return s.text().HeadLines()
}

// document returns the members of the JSON object that the text starts with. It is
// nil for any other text, and for JSON Lines.
func (s *source) document() jsondoc.Document {
	if s.object == nil {
		s.object = &jsondoc.Object{}
		if in := s.text(); in.isJSON && !in.isJSONLines && skipPreamble(in.head)[0] == '{' {
			s.object = jsondoc.Open(in.withoutPreamble())
			s.err = s.object.Read()
		}
	}
	return s.object.Members
}

// skipPreamble drops the blank lines and comments before the first line of data.
func skipPreamble(text []byte) []byte {
	for len(text) > 0 {
		line, rest := page.CutLine(text)
		if start := string(line[:min(len(line), 80)]); !table.IsComment(start) && len(bytes.TrimSpace(line)) > 0 {
			break
		}
		text = rest
	}
	return bytes.TrimLeft(text, " \t")
}

func (in *input) withoutPreamble() *input {
	in.head = skipPreamble(in.head)
	return in
}

const headSize = 128 << 10 // the layout is judged from this much text

// An input is text whose beginning has been read.
type input struct {
	head  []byte
	rest  io.Reader
	err   error    // how the text ended, if it did within head
	lines []string // of head, once asked for

	isJSON, isJSONLines bool
}

// readHead reads the same bytes however a pipe delivers them, so that a pipe and a
// file are judged alike.
func readHead(r io.Reader, waiting func([]byte)) (*input, error) {
	in := &input{head: make([]byte, 0, headSize), rest: r}
	for len(in.head) < headSize && in.err == nil {
		var n int
		n, in.err = r.Read(in.head[len(in.head):headSize])
		in.head = in.head[:len(in.head)+n]
		if waiting != nil && bytes.ContainsAny(in.head[len(in.head)-n:], "\r\n") {
			waiting(in.head[:page.WholeLines(in.head)])
		}
	}
	if in.err != nil && in.err != io.EOF && in.err != io.ErrUnexpectedEOF {
		return nil, in.err
	}
	in.head = bytes.TrimPrefix(in.head, []byte(table.ByteOrderMark))
	if in.err == nil && page.WholeLines(in.head) < headSize/2 { // a long line is under way
		more, err := io.ReadAll(io.LimitReader(r, table.LongestLine))
		in.head, in.err = append(in.head, more...), err
		if len(more) < table.LongestLine {
			in.err = cmp.Or(err, io.EOF)
		} else if page.WholeLines(in.head) == 0 && !isJSON(in.head) {
			return nil, table.AtLine(1, table.ErrLongLine)
		}
	}
	in.isJSON = isJSON(in.head)
	in.isJSONLines = in.isJSON && hasValuePerLine(in.head)
	return in, nil
}

// Read yields the whole text, head included.
func (in *input) Read(p []byte) (int, error) {
	if len(in.head) > 0 {
		n := copy(p, in.head)
		in.head = in.head[n:]
		return n, nil
	}
	if in.err != nil {
		return 0, in.err
	}
	return in.rest.Read(p)
}

// HeadLines returns the whole lines of the head.
func (in *input) HeadLines() []string {
	if in.lines != nil {
		return in.lines
	}
	text := in.head
	if in.err != io.EOF {
		text = text[:page.WholeLines(text)]
	}
	for len(text) > 0 {
		var line []byte
		line, text = page.CutLine(text)
		in.lines = append(in.lines, string(line))
	}
	return in.lines
}
