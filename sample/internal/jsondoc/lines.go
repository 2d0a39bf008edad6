package jsondoc

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"strings"
)

// EachLeaf visits the strings and numbers in a line of JSON, each with its keys
// joined by points. It reports whether the line is valid. Walking the text is
// several times faster than decoding it into maps, and keeps the keys' order.
func EachLeaf(line string, visit func(path, value string)) bool {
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
		value, rest := CutString(text)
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
				key, text = CutString(text)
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

func CutString(text string) (value, rest string) {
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

// AsLines presents the items of a JSON array, or else a run of values, one a line.
func AsLines(text io.Reader, inArray bool) (io.Reader, error) {
	items, err := itemsOf(text, inArray)
	return &lineReader{write: items.writeNext}, err
}

// A lineReader yields the lines that write gives, until that fails.
type lineReader struct {
	write   func(*bytes.Buffer) error
	pending bytes.Buffer
}

func (l *lineReader) Read(p []byte) (int, error) {
	if l.pending.Len() == 0 {
		if err := l.write(&l.pending); err != nil {
			l.pending.Reset()
			return 0, err
		}
		l.pending.WriteByte('\n')
	}
	return l.pending.Read(p)
}

type items struct {
	decoder Decoder
	inArray bool // or in an object
	item    json.RawMessage
}

func itemsOf(text io.Reader, inArray bool) (l *items, err error) {
	l = &items{decoder: DecoderOf(text), inArray: inArray}
	if inArray {
		_, err = l.decoder.Token()
	}
	return l, Explain(err)
}

func (l *items) writeNext(line *bytes.Buffer) error {
	if l.inArray && !l.decoder.More() {
		if _, err := l.decoder.Token(); err == io.EOF {
			return io.ErrUnexpectedEOF
		} else if err != nil {
			return Explain(err)
		}
		if l.decoder.More() {
			return errors.New("more text follows the JSON array; give mfq one array a file")
		}
		return io.EOF
	}
	if err := DecodeNext(l.decoder, &l.item); err != nil {
		return err
	}
	return json.Compact(line, l.item)
}
