package table

import (
	"encoding/json"
	"strconv"
	"strings"
)

// An outline is the tree of keys that the first lines of JSON hold. With it, a line
// is checked and cut into cells in one pass that builds no paths.
type outline struct {
	path   string
	column int // or -1

	key     string   // as written, with its quotes
	follows *outline // the member that came next when this one was first seen
	first   *outline
	members map[string]*outline // by key
	items   []*outline
}

// An outliner walks a line along an outline.
type outliner struct {
	line  string
	cells []string

	// While the outline is being made:
	place map[string]int
	room  int // for more nodes
}

// outlineOf outlines lines, given the column of each path.
func outlineOf(lines []string, place map[string]int) *outline {
	w := outliner{cells: make([]string, len(place)), place: place, room: 1 << 12}
	root := w.newNode("")
	for _, w.line = range lines {
		w.value(root, 0)
	}
	return root
}

// read fills in cells as eachLeaf would, unless the line is not valid or has a new key.
func (o *outline) read(line string, cells []string) bool {
	w := outliner{line: line, cells: cells}
	end := w.value(o, 0)
	return end >= 0 && pastGaps(line, end) == len(line)
}

func (w *outliner) newNode(path string) *outline {
	w.room--
	if column, known := w.place[path]; known {
		return &outline{path: path, column: column}
	}
	return &outline{path: path, column: -1}
}

// newChild returns nil if no more can be added.
func (w *outliner) newChild(parent *outline, name string) *outline {
	if w.room <= 0 || len(parent.path)+len(name) >= longestPath {
		return nil
	}
	if parent.path != "" {
		name = parent.path + "." + name
	}
	return w.newNode(name)
}

// value reads the value at i. Like the functions below it returns the end, or -1.
func (w *outliner) value(o *outline, i int) int {
	line := w.line
	if i = pastGaps(line, i); i == len(line) {
		return -1
	}
	var cell string
	var end int
	switch line[i] {
	case '{':
		return w.object(o, i+1)
	case '[':
		return w.array(o, i+1)
	case '"':
		var escaped bool
		if end, escaped = endOfString(line, i); end < 0 {
			return -1
		}
		if cell = line[i+1 : end-1]; escaped {
			cell, _ = cutString(line[i:])
		}
		if !isBare(cell) {
			cell = strings.TrimSpace(cell)
		}
	default:
		if end = endOfLiteral(line, i); end < 0 {
			return -1
		}
		cell = line[i:end]
	}
	if o.column >= 0 {
		w.cells[o.column] = cell
	}
	return end
}

func (w *outliner) object(o *outline, i int) int {
	line := w.line
	if i = pastGaps(line, i); byteAt(line, i) == '}' {
		return i + 1
	}
	for expected := &o.first; ; i = pastGaps(line, i+1) {
		member := *expected
		if member == nil || !strings.HasPrefix(line[i:], member.key) {
			if member = w.member(o, i); member == nil {
				return -1
			}
			if w.place != nil && *expected == nil {
				*expected = member
			}
		}
		if i = pastGaps(line, i+len(member.key)); byteAt(line, i) != ':' {
			return -1
		}
		if i = w.value(member, i+1); i < 0 {
			return -1
		}
		if i, expected = pastGaps(line, i), &member.follows; byteAt(line, i) == '}' {
			return i + 1
		} else if byteAt(line, i) != ',' {
			return -1
		}
	}
}

// member looks up the key at i.
func (w *outliner) member(o *outline, i int) *outline {
	if byteAt(w.line, i) != '"' {
		return nil
	}
	end, _ := endOfString(w.line, i)
	if end < 0 {
		return nil
	}
	key := w.line[i:end]
	member := o.members[key]
	if member == nil && w.place != nil {
		name, _ := cutString(key)
		if member = w.newChild(o, name); member != nil {
			if o.members == nil {
				o.members = map[string]*outline{}
			}
			member.key, o.members[key] = key, member
		}
	}
	return member
}

func (w *outliner) array(o *outline, i int) int {
	if i = pastGaps(w.line, i); byteAt(w.line, i) == ']' {
		return i + 1
	}
	for n := 0; ; n, i = n+1, i+1 {
		if n == len(o.items) {
			item := w.newChild(o, strconv.Itoa(n+1))
			if item == nil {
				return -1
			}
			o.items = append(o.items, item)
		}
		if i = w.value(o.items[n], i); i < 0 {
			return -1
		}
		if i = pastGaps(w.line, i); byteAt(w.line, i) == ']' {
			return i + 1
		} else if byteAt(w.line, i) != ',' {
			return -1
		}
	}
}

func byteAt(text string, i int) byte {
	if i < len(text) {
		return text[i]
	}
	return 0
}

func pastGaps(text string, i int) int {
	for i < len(text) && text[i] <= ' ' && isGap(text[i]) {
		i++
	}
	return i
}

func endOfString(line string, start int) (end int, escaped bool) {
	for i := start + 1; i < len(line); i++ {
		switch c := line[i]; {
		case c > '"' && c != '\\':
		case c == '"':
			if escaped && !json.Valid([]byte(line[start:i+1])) {
				return -1, true
			}
			return i + 1, escaped
		case c == '\\':
			i, escaped = i+1, true
		case c < ' ':
			return -1, escaped
		}
	}
	return -1, escaped
}

// endOfLiteral passes over a number, true, false or null.
func endOfLiteral(line string, i int) int {
	if line[i] > '9' {
		for _, word := range [...]string{"null", "true", "false"} {
			if strings.HasPrefix(line[i:], word) {
				return i + len(word)
			}
		}
		return -1
	}
	if line[i] == '-' {
		i++
	}
	digits := digitsAt(line, i)
	if digits == 0 || digits > 1 && line[i] == '0' {
		return -1
	}
	if i += digits; byteAt(line, i) == '.' {
		if digits = digitsAt(line, i+1); digits == 0 {
			return -1
		}
		i += 1 + digits
	}
	if byteAt(line, i)|0x20 == 'e' {
		i += exponentAt(line, i)
	}
	return i
}
