package table

import (
	"encoding/json"
	"math/bits"
	"strings"
)

// An outline is the text between the values of some lines of JSON, as a tree that
// forks where they differ. A line that follows it with valid values is valid, and
// is cut into cells in one pass.
type outline struct {
	text        string   // before a value, or after the last
	column      int      // of that value, or -1
	next, other *outline // next is nil at the end of a line; other is tried if this fails
}

// outlineOf outlines the valid lines, given the column of each path.
func outlineOf(lines []string, place map[string]int) (root *outline) {
	const mostLayouts = 64
	cells, layouts := make([]string, len(place)), 0
	for _, line := range lines {
		if layouts == mostLayouts || root.read(line, cells) {
			continue
		}
		var paths []string
		if !eachLeaf(line, func(path, _ string) { paths = append(paths, path) }) {
			continue
		}
		layouts++
		texts, link := textsBetweenValues(line), &root
		if len(texts) != len(paths)+1 { // some path is too long to follow
			continue
		}
		for i, text := range texts {
			for *link != nil && ((*link).text != text || (*link).next == nil || i == len(paths)) {
				link = &(*link).other
			}
			if *link == nil {
				*link = &outline{text: text, column: -1}
			}
			if i < len(paths) {
				if column, known := place[paths[i]]; known {
					(*link).column = column
				}
				link = &(*link).next
			}
		}
	}
	return root
}

func textsBetweenValues(valid string) (texts []string) {
	start := 0
	for i := 0; i < len(valid); {
		end, _ := endOfValue(valid, i)
		if end < 0 {
			i++
			continue
		}
		if isKey := strings.HasPrefix(strings.TrimLeft(valid[end:], " \t"), ":"); !isKey {
			texts, start = append(texts, valid[start:i]), end
		}
		i = end
	}
	return append(texts, valid[start:])
}

// read fills in cells as eachLeaf would, if the line follows the outline.
func (o *outline) read(line string, cells []string) bool {
	for at := 0; o != nil; {
		start, end, escaped := at+len(o.text), -1, false
		switch {
		case start > len(line) || line[at:start] != o.text:
		case o.next != nil:
			end, escaped = endOfValue(line, start)
		case start == len(line):
			return true
		}
		if end < 0 {
			o = o.other
			continue
		}
		if o.column >= 0 {
			cell := line[start:end]
			if cell[0] == '"' {
				if cell = cell[1 : len(cell)-1]; escaped {
					cell, _ = cutString(line[start:])
				}
				if !isBare(cell) {
					cell = strings.TrimSpace(cell)
				}
			}
			cells[o.column] = cell
		}
		at, o = end, o.next
	}
	return false
}

// endOfValue passes over a valid string, number, true, false or null, or returns -1.
func endOfValue(line string, start int) (end int, escaped bool) {
	i := start
	switch c := byteAt(line, i); {
	case c == '"':
		for i++; ; i += 2 {
			var found uint64
			for ; ; i += 8 { // the zeros past the end of the line count as control characters
				word := wordAt(line, i)
				if found = bytesBelow(word^'"'*everyByte, 1) | bytesBelow(word^'\\'*everyByte, 1) | bytesBelow(word, ' '); found != 0 {
					break
				}
			}
			i += bits.TrailingZeros64(found) / 8
			if c = byteAt(line, i); c == '"' && (!escaped || json.Valid([]byte(line[start:i+1]))) {
				return i + 1, escaped
			}
			if escaped = true; c != '\\' {
				return -1, false
			}
		}
	case c > '9':
		for _, word := range [...]string{"null", "true", "false"} {
			if strings.HasPrefix(line[i:], word) {
				return i + len(word), false
			}
		}
	case c == '-':
		i++
	}
	whole := i
	for n := 8; n == 8; i += n {
		n = leadingDigits(wordAt(line, i) ^ zeroDigits)
	}
	if i == whole || i > whole+1 && line[whole] == '0' {
		return -1, false
	}
	if byteAt(line, i) == '.' && isDigit(byteAt(line, i+1)) {
		i++
		for n := 8; n == 8; i += n {
			n = leadingDigits(wordAt(line, i) ^ zeroDigits)
		}
	}
	if byteAt(line, i)|0x20 == 'e' {
		i += exponentAt(line, i)
	}
	return i, false
}
