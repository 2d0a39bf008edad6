package table

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// readItems reads JSON values, one a line, as the rows of a table.
func (s *source) readItems(in *input) error {
	lines := in.headLines()
	if d, known := vpcLines(lines); known {
		d.tool = &vpcFlowLog
		return s.readTable(in, d, lines)
	}
	d := dialect{name: s.name, isPure: true}
	place := map[string]int{}
	for _, line := range lines[:min(len(lines), rowsForLayout)] {
		eachLeaf(line, func(path, _ string) {
			if _, known := place[path]; !known && len(place) < mostColumns {
				place[path], d.names = len(place), append(d.names, path)
			}
		})
	}
	width := len(d.names)
	d.cutter = outlineOf(lines, place)
	d.extract = func(line string, cells []string) []string {
		if cells = append(cells, make([]string, width)...); !s.careful && d.cutter.cutOne(line, cells) {
			for i, cell := range cells {
				if cell != "" && !isBare(cell) {
					if cell[0] == '"' {
						cell, _ = cutString(cell)
					}
					cells[i] = strings.TrimSpace(cell)
				}
			}
			return cells
		}
		if eachLeaf(line, func(path, value string) {
			if i, known := place[path]; known {
				cells[i] = value
			}
		}) {
			return cells
		}
		return append(cells[:0], strings.TrimSpace(line))
	}
	for i, name := range d.names {
		if digitsAt(name, 0) == len(name) {
			d.names[i] = "" // a place in an array is no name
		}
	}
	return s.readTable(in, d, lines)
}

// eachLeaf visits the strings and numbers in a line of JSON, each with its keys
// joined by points. It reports whether the line is valid. Walking the text is
// several times faster than decoding it into maps, and keeps the keys' order.
func eachLeaf(line string, visit func(path, value string)) bool {
	if !json.Valid([]byte(line)) {
		return false
	}
	walkValue(line, "", visit)
	return true
}

const longestPath = 256

// walkValue walks the valid value that text starts with, and returns the rest.
func walkValue(text, path string, visit func(path, value string)) string {
	const space = " \t\r\n"
	text = strings.TrimLeft(text, space)
	if len(path) > longestPath { // no column, and joining such paths takes quadratic time
		return text[new(nesting).delimiterIn(text):]
	}
	switch opener := text[0]; opener {
	case '"':
		value, rest := cutString(text)
		visit(path, strings.TrimSpace(value))
		return rest
	case '{', '[':
		if path != "" {
			path += "."
		}
		text = text[1:]
		for i := 1; ; i++ {
			if text = strings.TrimLeft(text, space+","); text[0] == '}' || text[0] == ']' {
				return text[1:]
			}
			key := strconv.Itoa(i)
			if opener == '{' {
				key, text = cutString(text)
				text = strings.TrimLeft(text, space+":")
			}
			text = walkValue(text, path+key, visit)
		}
	}
	end := strings.IndexAny(text, space+",]}")
	if end < 0 {
		end = len(text)
	}
	visit(path, text[:end])
	return text[end:]
}

func cutString(text string) (value, rest string) {
	end, escaped := 1, false
	for ; text[end] != '"'; end++ {
		if text[end] == '\\' {
			end, escaped = end+1, true
		}
	}
	if !escaped {
		return text[1:end], text[end+1:]
	}
	var unescaped string
	_ = json.Unmarshal([]byte(text[:end+1]), &unescaped) // known to be valid
	return unescaped, text[end+1:]
}

// An itemLines presents the items of a JSON array, or a run of values, one a line.
type itemLines struct {
	decoder valueDecoder
	inArray bool
	pending bytes.Buffer
	item    json.RawMessage
}

func (l *itemLines) Read(p []byte) (int, error) {
	if l.pending.Len() == 0 {
		if err := l.next(); err != nil {
			return 0, err
		}
	}
	return l.pending.Read(p)
}

func (l *itemLines) next() error {
	if l.inArray && !l.decoder.More() {
		if _, err := l.decoder.Token(); err != nil {
			return jsonError(cmp.Or(notEOF(err), io.ErrUnexpectedEOF))
		}
		if l.decoder.More() {
			return errors.New("more text follows the JSON array; give mfq one array a file")
		}
		return io.EOF
	}
	if err := decodeNext(l.decoder, &l.item); err != nil {
		return err
	}
	if err := json.Compact(&l.pending, l.item); err != nil {
		return err
	}
	return l.pending.WriteByte('\n')
}

func notEOF(err error) error {
	if err == io.EOF {
		return nil
	}
	return err
}

func jsonError(err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("not valid JSON: %w; check it with jq", syntax)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("the JSON has an unexpected %s at %s", mismatch.Value, quote(mismatch.Field))
	}
	return err
}

// readSequence reads the values in a text as the rows of a table.
func (s *source) readSequence(text io.Reader, inArray bool) error {
	decoder := decoderOf(text)
	if inArray {
		if _, err := decoder.Token(); err != nil {
			return jsonError(err)
		}
	}
	items, err := readHead(&itemLines{decoder: decoder, inArray: inArray}, nil)
	if err == nil {
		err = s.readItems(items)
	}
	return asItemError(err)
}

func asItemError(err error) error {
	if fault, ok := errors.AsType[*lineError](err); ok {
		fault.isItem = true
	}
	return err
}

// skipPreamble drops the blank lines and comments before the first line of data.
func skipPreamble(text []byte) []byte {
	for len(text) > 0 {
		line, rest := cutLine(text)
		if start := string(line[:min(len(line), 80)]); !isComment(start) && len(bytes.TrimSpace(line)) > 0 {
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

// hasValuePerLine reports whether JSON has a whole value on its first line, and a
// like one on the next.
func hasValuePerLine(head []byte) bool {
	text := skipPreamble(head)
	first, rest := cutLine(text)
	looksWhole := json.Valid(first) || text[0] == '{' && bytes.HasSuffix(first, []byte("}"))
	next := skipPreamble(rest)
	return looksWhole && len(next) > 0 && next[0] == text[0]
}

// isJSON tells JSON from a log whose lines start with a bracket.
func isJSON(head []byte) bool {
	text := skipPreamble(head)
	if len(text) == 0 || !slices.Contains([]byte("{["), text[0]) {
		return false
	}
	inside := bytes.TrimLeft(text[1:], " \t\r\n")
	if text[0] == '{' || len(inside) == 0 || inside[0] == '{' || inside[0] == '[' {
		return true
	}
	line, _ := cutLine(text)
	closing := bytes.IndexByte(line, ']')
	return closing < 0 || json.Valid(line)
}
