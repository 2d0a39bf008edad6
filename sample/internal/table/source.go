package table

import (
	"bufio"
	"fmt"
	"io"

	"mfq/sample/internal/slots"
	"mfq/sample/internal/stream"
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

	decoded   *input
	headLines []string
	object    *object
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
	if s.headLines == nil && !s.text().isJSON {
		s.headLines = s.text().headLines()
	}
	return s.headLines
}

// document returns the members of the JSON object that the text starts with. It is
// nil for any other text, and for JSON Lines.
func (s *source) document() document {
	if s.object == nil {
		s.object = &object{}
		if in := s.text(); in.isJSON && !in.isJSONLines && skipPreamble(in.head)[0] == '{' {
			s.object.rest = bufio.NewReaderSize(in.withoutPreamble(), chunkSize)
			s.err = s.object.read()
		}
	}
	return s.object.members
}

// A lineError is a fault at one line of a table, or at one item of a JSON list.
type lineError struct {
	number int
	isItem bool
	cause  error
}

func atLine(number int, cause error) error { return &lineError{number: number, cause: cause} }

func (e *lineError) Unwrap() error { return e.cause }

func (e *lineError) Error() string {
	if e.isItem {
		return fmt.Sprintf("item %d: %v", e.number, e.cause)
	}
	return fmt.Sprintf("line %d: %v", e.number, e.cause)
}
