// Package table picks the reader for an input, in formats.go, and holds the readers
// of text: delimited tables, logs and JSON. It works out a layout from the first
// lines, says what it assumed, and returns a [Choice] where they leave real doubt.
package table

import (
	"bytes"
	"cmp"
	"io"
	"math/bits"
	"net/netip"
	"strings"
	"time"
	"unsafe"

	"mfq/internal/flows"
	"mfq/sample/internal/slots"
)

const (
	headSize    = 128 << 10 // the layout is judged from this much text
	longestLine = 1 << 20
	noColumn    = "none"
)

// Options are the flags that bear on a table. A zero value is worked out.
type Options struct {
	Kind              slots.Kind
	TimeCol, ValueCol string
	Slot, TimeUnit    time.Duration
	Unit              string
	FileName          string // a last resort, for a tool whose files all look alike
	Src, Dst          netip.Prefix
	Where             []string       // COLUMN=VALUE
	By                []string       // the columns that say who sent a row
	Flows             *flows.Builder // if not nil, records get marks, and it numbers their texts
}

// TableFlag names an option that is set and has a meaning only for tables.
func (o Options) TableFlag() string {
	switch {
	case o.TimeCol != "":
		return "--time-col"
	case o.ValueCol != "":
		return "--value-col"
	case o.TimeUnit != 0:
		return "--time-unit"
	case len(o.Where) > 0:
		return "--where"
	case len(o.By) > 0:
		return "--by"
	case o.Kind != slots.Unknown && o.Kind != slots.Events:
		return "--kind"
	}
	return ""
}

// A Choice is a question that the text cannot answer, and the flag that does.
type Choice struct {
	Question, Flag   string
	Choices, Preview []string
}

func (c *Choice) Error() string { return c.Question }

// A Reader reads the inputs of one trace in turn.
type Reader struct {
	Options
	// Waiting, if set, gets all the whole lines so far, each time more arrive and
	// they are still too few to settle the layout. It may keep them.
	Waiting func(lines []byte)
	// NeverWaits says that the inputs are ordinary files, in which it is safe to read ahead.
	NeverWaits bool

	earlier picks
	clock   clock // runs on from one table to the next
	careful bool  // do without the fast path
}

// readTable reads in as rows of the dialect d. lines are those of its head.
func (s *source) readTable(in *input, d dialect, lines []string) error {
	shape, err := layoutIn(d, lines)
	if err != nil {
		return err
	}
	return s.readRows(in, shape)
}

func (s *source) readRows(in *input, shape *layout) error {
	p, err := planFor(shape, s.Options, &s.earlier)
	if err != nil {
		return err
	}
	marker, err := markerFor(p)
	if err != nil {
		return err
	}
	if err := s.sink.Begin(p.form); err != nil {
		return err
	}
	s.sink.Describe(p.summary())
	for _, warning := range p.warnings {
		s.sink.Warn(warning)
	}
	return newRowReader(p, marker, &s.clock, s.sink).readAll(in, !s.careful && p.canScan(), s.NeverWaits)
}

// An input is text whose beginning has been read.
type input struct {
	head []byte
	rest io.Reader
	err  error // how the text ended, if it did within head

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
			waiting(in.head[:wholeLines(in.head)])
		}
	}
	if in.err != nil && in.err != io.EOF && in.err != io.ErrUnexpectedEOF {
		return nil, in.err
	}
	in.head = bytes.TrimPrefix(in.head, []byte(byteOrderMark))
	if in.err == nil && wholeLines(in.head) < headSize/2 { // a long line is under way
		more, err := io.ReadAll(io.LimitReader(r, longestLine))
		if in.head, in.err = append(in.head, more...), err; len(more) < longestLine {
			in.err = cmp.Or(err, io.EOF)
		} else if wholeLines(in.head) == 0 && !isJSON(in.head) {
			return nil, atLine(1, errLongLine)
		}
	}
	in.isJSON = isJSON(in.head)
	in.isJSONLines = in.isJSON && hasValuePerLine(in.head)
	return in, nil
}

const byteOrderMark = "\ufeff"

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

// headLines returns the whole lines of the head.
func (in *input) headLines() []string {
	text := in.head
	if in.err != io.EOF {
		text = text[:wholeLines(text)]
	}
	var lines []string
	for len(text) > 0 {
		var line []byte
		line, text = cutLine(text)
		lines = append(lines, string(line))
	}
	return lines
}

// wholeLines returns the length of text up to and with its last line end.
func wholeLines(text []byte) int { return bytes.LastIndexAny(text, "\r\n") + 1 }

// cutLine splits text after its first LF, CRLF or CR.
func cutLine(text []byte) (line, rest []byte) {
	for i := 0; i < len(text); i += 8 {
		word := wordAt(unsafe.String(&text[0], len(text)), i)
		if found := bytesBelow(word^'\n'*everyByte, 1) | bytesBelow(word^'\r'*everyByte, 1); found != 0 {
			if i += bits.TrailingZeros64(found) / 8; text[i] == '\r' && i+1 < len(text) && text[i+1] == '\n' {
				return text[:i], text[i+2:]
			}
			return text[:i], text[i+1:]
		}
	}
	return text, nil
}

// excerpt shortens text for a message.
func excerpt(text string, most int) string {
	runes := []rune(strings.ReplaceAll(asUTF8(text[:min(len(text), 4*most+4)]), "\t", "  "))
	if len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return string(runes)
}

func quote(text string) string { return `"` + excerpt(text, 40) + `"` }
